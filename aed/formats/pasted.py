"""Columns that are set apart by spaces, as text pasted from a PDF has them."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache

from aed.formats.cells import is_nothing, is_number
from aed.formats.grids import Line, lines_of

# A cell such as 0.594 ± 0.002 or 1.2 × 10^-3 has spaces of its own.
_CELL = re.compile(r"\S+(?:\s*(?:±|\+/-|[×·])\s*\S+|(?<=[±×])\s+\S+|\s+%)*")
_GAP = re.compile(r"\s{2,}")
_MAX_WORDS = 60


def is_pasted(text: str) -> bool:
    lines = [line for line in text[:20_000].split("\n")[:80] if re.search(r"\d\s*$|^\s*\d", line)]
    spaced = sum(
        len(cells := _CELL.findall(line)) > 1
        and sum(map(is_number, cells)) > 1
        and not re.search(r"[\t;|]|,(?!\d)|,\d*[.,]\d*,", line)
        for line in lines
    )
    return spaced >= max(len(lines) / 2, 1)


def pasted_rows(text: str, understood: Callable[[str], bool]) -> Iterator[Line]:
    """`understood` tells whether a text is one column's header, to part a line of them."""
    sample = (_cells(line) for line in text[:20_000].split("\n"))
    width = Counter(len(cells) for cells in sample if _is_data(cells)).most_common(1)[0][0]
    for number, line in enumerate(lines_of(text), 1):
        cells, gapped = _cells(line), _GAP.split(line.strip())
        if line.startswith("#") or not cells:
            yield number, [line.strip()]
        elif len(gapped) == width:
            yield number, gapped
        elif _is_data(cells) and len(cells) != width:
            # Which column is empty cannot be told, so the row is passed on whole, to be refused.
            yield number, [line.strip(), *["?"] * (width - 1)]
        else:
            yield number, cells if _is_data(cells) else _headers(line, width, understood)


def _cells(line: str) -> list[str]:
    """Words in a row, such as an author's name, are one cell."""
    cells: list[str] = []
    for cell in _CELL.findall(line):
        is_word = not (is_number(cell) or is_nothing(cell))
        if cells and is_word and not (is_number(cells[-1]) or is_nothing(cells[-1])):
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    return cells


def _is_data(cells: list[str]) -> bool:
    return len(cells) > 1 and sum(is_number(c) or is_nothing(c) for c in cells) > len(cells) / 2


def _headers(line: str, width: int, understood: Callable[[str], bool]) -> list[str]:
    words = line.split()

    @cache
    def best(start: int, count: int) -> tuple[float, tuple[str, ...]]:
        if not count or start == len(words):
            return (0, ()) if not count and start == len(words) else (-1e9, ())
        options = []
        for end in range(start + 1, min(start + 8, len(words)) + 1):
            score, rest = best(end, count - 1)
            text = " ".join(words[start:end])
            options.append((score + understood(text), (text, *rest)))
        return max(options)

    if len(words) == width and "=" not in words and not line.lower().startswith("table"):
        return words
    score, headers = best(0, width) if len(words) <= _MAX_WORDS else (0, ())
    return list(headers) if score >= max(width / 2, 2) else [line.strip()]
