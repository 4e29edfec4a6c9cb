"""The slips of the pen or the scanner that could have given a printed number."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

_PARTS = re.compile(r"([-+−]?)(\d*[.,]?\d+)\.?([eE][-+]?\d{1,2}(?!\d))?")
_MOST_DIGITS = 20


class Slips(NamedTuple):
    """The numbers that may have been meant, each with its text and the kind of slip.

    `chances` has the probability that a slip in that number gives the printed one.
    """

    numbers: Any
    chances: Any
    texts: list[str]
    kinds: list[str]

    def in_words(self, at: int, unit: str = "") -> str:
        """Returns one of them as a suggestion, such as "300.65 K (one wrong digit)"."""
        digits, mark, exponent = self.texts[at].partition("e")
        return f"{Decimal(digits):f}{mark}{exponent} {unit}".rstrip() + f" ({self.kinds[at]})"

    def with_vacant(self, numbers: Any, chance: float) -> "Slips":
        """Adds numbers that a table lacks, for a cell that may have been copied from another."""
        numbers = np.setdiff1d(np.round(numbers, 10), self.numbers)
        return Slips(
            np.append(self.numbers, numbers),
            np.append(self.chances, np.full(len(numbers), chance)),
            [*self.texts, *(f"{number:.12g}" for number in numbers)],
            [*self.kinds, *["which the table lacks"] * len(numbers)],
        )


@lru_cache(maxsize=1000)
def slips_of(printed: str, decimals: int = 0) -> Slips:
    """`decimals` is the number of decimals in the table, since a cell may lose trailing zeros."""
    best: dict[float, tuple[float, str, str]] = {}
    found = _PARTS.match(printed.strip())
    if found and len(found[2]) <= _MOST_DIGITS:
        sign, digits = "-" * (found[1] in ("-", "−")), found[2].replace(",", ".")
        exponent = (found[3] or "").lower()
        options = [
            (chance, kind, f"{sign}{text}{exponent}")
            for chance, kind, text in _corrections(digits, 0 if exponent else decimals)
        ]
        other = f"{'-' * (not sign)}{digits}{exponent}"
        options.append((0.02, "a stray sign", other) if sign else (0.1, "a lost sign", other))
        for chance, kind, text in sorted(options, reverse=True):
            earlier, *named = best.get(number := float(text), (0.0, text, kind))
            best[number] = (earlier + chance, named[0], named[1])
        best.pop(float(f"{sign}{digits}{exponent}"), None)
    chances, texts, kinds = ([one[n] for one in best.values()] for n in range(3))
    return Slips(np.array(list(best)), np.array(chances), texts, kinds)  # type: ignore[arg-type]


def _corrections(digits: str, decimals: int) -> Iterator[tuple[float, str, str]]:
    """Yields a chance, a kind and a text. A kind's share of all slips is spread over its ways."""
    whole, _, fraction = digits.partition(".")
    for shift, chance in ((1, 0.05), (2, 0.015), (3, 0.008)):
        for way in (shift, -shift):
            yield chance, "a shifted decimal point", f"{Decimal(digits).scaleb(way):f}"
    decimals = min(max(decimals, len(fraction)), _MOST_DIGITS)
    bare = (whole or "0") + fraction.ljust(decimals, "0")
    count = max(len(bare.lstrip("0")), 2)

    def pointed(text: str) -> str:
        """Puts the decimal point back, and drops again the zeros that the cell had lost."""
        end = len(text) - decimals
        places = text[end:].rstrip("0").ljust(len(fraction), "0")
        return f"{text[:end]}.{places}" if places else text[:end]

    for at, own in enumerate(bare):
        for digit in "0123456789".replace(own, ""):
            yield 0.05 / count, "one wrong digit", pointed(bare[:at] + digit + bare[at + 1 :])
        if at:
            swapped = bare[: at - 1] + own + bare[at - 1] + bare[at + 1 :]
            yield 0.15 / count, "two digits swapped", pointed(swapped)
    for power in range(len(bare) + 1):
        for changed in (int(bare) + 10**power, int(bare) - 10**power):
            if changed >= 0 and (text := f"{changed:0{len(bare)}}"):
                yield 0.012 / count, "off by one in one place, with its carry", pointed(text)
    for at in range(len(digits) + 1):
        if at <= len(whole) or len(fraction) < decimals:
            for digit in "0123456789":
                longer = digits[:at] + digit + digits[at:]
                yield 0.008 / count, "a digit left out", longer
        if 0 < at < len(digits) and digits[at] == digits[at - 1]:
            yield 0.01 / count, "a digit doubled", digits[:at] + digits[at + 1 :]


def likely_slip(printed: str, expected: float, tolerance: float, decimals: int = 0) -> str | None:
    """Returns the correction that best explains a printed number, or None if none fits.

    An example is "99.0 (off by one in one place, with its carry)". The corrected number must be
    within `tolerance` of `expected`, both in the printed unit.
    """
    slips = slips_of(printed, decimals)
    misses = abs(slips.numbers - expected) / tolerance
    if not (misses <= 1).any():
        return None
    weights = np.where(misses <= 1, slips.chances * np.exp(-2 * np.minimum(misses, 1) ** 2), 0)
    return slips.in_words(int(weights.argmax()))
