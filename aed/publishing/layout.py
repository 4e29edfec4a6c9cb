"""The pieces of which text for the terminal is made."""

import io
import textwrap

from aed.formats.rows import shown, write_table
from aed.records.rows import Rows

WIDTH = 96


def wrapped(text: str, indent: str, hanging: str, width: int = WIDTH) -> list[str]:
    if len(indent) + len(text) <= width:
        return [indent + text]
    return textwrap.wrap(
        text,
        width,
        initial_indent=indent,
        subsequent_indent=hanging,
        break_long_words=False,
        break_on_hyphens=False,
    )


def field(name: str, text: str | None, margin: int = 15) -> list[str]:
    """A name with its text beside it; nothing if there is no text."""
    return wrapped(shown(text), f"{name} ".ljust(margin), " " * margin) if text else []


def table_lines(rows: Rows, *, right: bool = False) -> list[str]:
    out = io.StringIO()
    write_table(rows, out, all_right=right)
    return out.getvalue().splitlines()
