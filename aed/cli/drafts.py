"""Keeps what a librarian has typed when it cannot be saved."""

from itertools import count
from pathlib import Path
from tempfile import gettempdir


def keep_draft(text: str, stem: str) -> Path:
    """In the current folder if it can be written, under a name that is free."""
    for folder in (Path(), Path(gettempdir())):
        paths = (folder / f"{stem}{(f'-{n}' if n > 1 else '')}.toml" for n in count(1))
        path = next(path for path in paths if not path.exists())
        try:
            path.write_text(text, encoding="utf-8")
            break
        except OSError:
            if folder != Path():
                raise
    return path
