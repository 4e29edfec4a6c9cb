"""The numbers in a table's cells."""

import math
import re
from typing import NamedTuple

from aed.errors import InputError

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_CELL = re.compile(rf"({_NUMBER})(?:\s*(?:-|to)\s*({_NUMBER}))?\s*([*†‡§]*)", re.ASCII)
_DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("\xa0\u202f\u2009", " "))
_NOTHING = re.compile(r"-*|\.{3}|…|n/?a|n\.a\.", re.IGNORECASE)
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


class Cell(NamedTuple):
    """A number, or a range from `low` to `high`, with its footnote mark."""

    low: float
    high: float
    mark: str = ""

    @property
    def middle(self) -> float:
        return self.low if self.low == self.high else (self.low + self.high) / 2


def is_number(text: str) -> bool:
    return _CELL.fullmatch(text.translate(_DASHES).strip()) is not None


def shows_decimal_comma(text: str) -> bool:
    """Whether the cell holds a comma that cannot be a separator of thousands."""
    found = _CELL.fullmatch(text.translate(_DASHES).strip())
    return bool(found and "," in found[1] and not _MAYBE_THOUSANDS.fullmatch(found[1]))


def read_cell(text: str, *, decimal_comma: bool = False) -> Cell | None:
    """None for an empty cell or a dash."""
    plain = text.translate(_DASHES).strip()
    if _NOTHING.fullmatch(plain):
        return None
    found = _CELL.fullmatch(plain)
    if not found:
        raise InputError(f'"{text}" is not a number.')
    low, high = (_number(part, decimal_comma) for part in (found[1], found[2] or found[1]))
    if low > high:
        raise InputError(f'the range "{text}" runs backwards. A power of ten is written 1.2e-3.')
    return Cell(low, high, found[3])


def _number(text: str, decimal_comma: bool) -> float:
    if _MAYBE_THOUSANDS.fullmatch(text) and not decimal_comma:
        small, large = text.replace(",", "."), text.replace(",", "")
        raise InputError(f'"{text}" may be {small} or {large}. Write it without the comma.')
    if decimal_comma and "." in text and _MAYBE_THOUSANDS.fullmatch(text.replace(".", ",")):
        raise InputError(
            f'"{text}" may be thousands, since other cells have a decimal comma. '
            "Use one decimal sign throughout."
        )
    number = float(text.replace(",", "."))
    if not math.isfinite(number):
        raise InputError(f'"{text}" is too large a number.')
    return number
