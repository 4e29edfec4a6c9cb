"""Tables in CSV and its kin: a header, and rows of cells kept as text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from aed.errors import InputError
from aed.formats.cells import is_number, shows_decimal_comma

_SEPARATORS = "\t;|,"


class Sheet(NamedTuple):
    """`lines` has each row's line in the file. `above` is what stood over the header."""

    name: str
    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    above: list[str]
    decimal_comma: bool


def read_sheet(text: str, name: str) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _evenness(text, candidate))
    found = _split(text, separator, name)
    first_numbers = next((n for n, (_, row) in enumerate(found) if _is_numbers(row)), len(found))
    # A grid's header holds numbers too, so the header is the fullest row up to the first such.
    heads = [n for n in range(min(first_numbers + 1, len(found))) if _filled(found[n][1]) > 1]
    if not heads or len(found) < 2:
        raise InputError(f"{name} holds no table: it needs a header and rows, in two columns.")
    start = max(heads, key=lambda n: (not is_number(found[n][1][0]), _filled(found[n][1]), -n))
    width = max(len(row) for _, row in found[start:])
    used = [n for n in range(width) if any(n < len(row) and row[n] for _, row in found[start:])]
    header, *rows = ([row[n] if n < len(row) else "" for n in used] for _, row in found[start:])
    return Sheet(
        name,
        header,
        rows,
        lines=[line for line, _ in found[start + 1 :]],
        above=[" ".join(filter(None, row)) for _, row in found[:start]],
        decimal_comma=any(shows_decimal_comma(cell) for row in rows for cell in row if "," in cell),
    )


def heading_of(row: Sequence[str]) -> str | None:
    """The text of a row that holds words alone, such as a section's heading or a footnote."""
    if _filled(row) != 1:
        return None
    text = "".join(row)
    return None if is_number(text) or not re.search(r"[^\W\d]{2}", text) else text


def join_cells(rows: Iterable[Sequence[str]]) -> str:
    """The one plain CSV form in which printed tables are stored."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(rows)
    return out.getvalue()


def split_cells(content: str) -> list[list[str]]:
    return list(csv.reader(io.StringIO(content)))


def _split(text: str, separator: str, name: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    found, line = [], 1
    try:
        for row in reader:
            cells = [" ".join(cell.split()) for cell in row]
            if cells and cells[0].startswith("#") and cells[0] != "#":
                cells = [f"{separator} ".join(filter(None, cells))]
            if any(cells):
                found.append((line, cells))
            if any(cell.count("\n") > 1 and separator in cell for cell in row):
                raise InputError(f"{name}, line {line}: a quotation mark is never closed.")
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, line {line}: {error}. Is a quotation mark left open?") from None
    return found


def _evenness(text: str, separator: str) -> int:
    """How many of the first rows the separator cuts into the same number of cells."""
    try:
        rows = csv.reader(text[:50_000].split("\n")[:60], delimiter=separator)
        widths = Counter(len(row) for row in rows if len(row) > 1)
    except csv.Error:
        return 0
    return max(widths.values(), default=0)


def _filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _is_numbers(row: Sequence[str]) -> bool:
    return sum(map(is_number, row)) > 1
