"""The cells of a delimited text or of a workbook's sheet, as rows of text with their lines."""

import csv
import datetime
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from typing import Any

from aed.errors import InputError, unknown

Line = tuple[int, list[str]]
MAX_WORKBOOK_MIB = 500
MAX_CELL_CHARACTERS = 10_000_000

_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?\n')
csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_CHARACTERS))


def lines_of(text: str, start: int = 0) -> Iterator[str]:
    """With their ends. Piece by piece, since a copy of a large text would double the memory."""
    while start < len(text):
        end = text.find("\n", start + (1 << 20)) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="\n")
        start = end


def plain_lines(text: str) -> Iterator[str]:
    """The same, without their ends."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + (1 << 20)) + 1 or len(text)
        yield from text[start:end].removesuffix("\n").split("\n")
        start = end


def separator_of(text: str) -> str | None:
    """The one that cuts most of the first rows into the same number of cells."""
    if declared := _DECLARED.match(text):
        return declared[1]
    sample = "".join(line for line in lines_of(text[:200_000]) if not line.startswith("#"))

    def evenness(separator: str) -> int:
        widths: Counter[int] = Counter()
        try:
            for row in csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True):
                widths[len(row)] += 1
                if widths.total() >= 60:
                    break
        except csv.Error:
            pass
        return max((count for width, count in widths.items() if width > 1), default=0)

    best = max(_SEPARATORS, key=evenness)
    return best if evenness(best) else None


def delimited_rows(text: str, name: str, separator: str | None = None) -> Iterator[Line]:
    declared = _DECLARED.match(text)
    lines = lines_of(text, declared.end() if declared else 0)
    separator = separator or separator_of(text) or ","
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")
    first = line = following = 2 if declared else 1
    last: list[str] = []
    try:
        for row in reader:
            if last:
                yield line, last
                line = following
            last, following = row or [""], first + reader.line_num
    except csv.Error as error:
        raise InputError(f"{name}, line {line}: {error}. Is a quotation mark left open?") from None
    # The reader ends an open quotation at the end of the file without a word.
    if last and last[-1].count("\n") and not text.rstrip().endswith('"'):
        raise InputError(f"{name}, line {line}: a quotation mark is never closed.")
    if last:
        yield line, last


def is_workbook(content: bytes) -> bool:
    if content.startswith(b"PK\x03\x04"):
        return b"xl/workbook" in content or b"opendocument.spreadsheet" in content[:200]
    return content.startswith(b"\xd0\xcf\x11\xe0")


def workbook_sheets(content: bytes, name: str, sheet: str | None) -> dict[str, list[Line]]:
    """The named sheet, or all that hold anything. A sheet may be named by its number, from 1."""
    from python_calamine import CalamineError, CalamineWorkbook

    from aed.formats.percent_cells import with_percents

    try:
        if content.startswith(b"PK"):
            unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).filelist)
            if unpacked > MAX_WORKBOOK_MIB << 20:
                raise InputError(f"{name} unpacks to over {MAX_WORKBOOK_MIB} MiB. Save it as CSV.")
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = workbook.sheet_names
        if sheet is not None:
            named = {str(n): one for n, one in enumerate(names, 1)} | {n.lower(): n for n in names}
            if sheet.lower() not in named:
                raise unknown("sheet", sheet, (), f"{name} has {', '.join(names)}.")
            names = [named[sheet.lower()]]
        sheets = {n: workbook.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}
    except (CalamineError, zipfile.BadZipFile, OSError) as error:
        raise InputError(f"{name} cannot be read as a workbook: {error}.") from None
    stored = {
        title: [(line, list(map(_cell, row))) for line, row in enumerate(rows, 1)]
        for title, rows in sheets.items()
        if any(cell != "" for row in rows for cell in row)
    }
    return with_percents(stored, content, name)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return value.isoformat() if isinstance(value, datetime.date) else str(value)
