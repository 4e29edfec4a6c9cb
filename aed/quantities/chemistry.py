"""Chemical formulas, read by molmass."""

import re
from functools import lru_cache
from typing import NamedTuple

MAX_FORMULA_CHARACTERS = 100

_FORMULA = re.compile(
    r"(?:[A-Z][a-z]?|[()\[\]]|(?<=[A-Za-z)\]])(?:[2-9]|[1-9]\d+)(?!\d)|[.·*]\d*)+"
)


class Compound(NamedTuple):
    """`atoms` is the same for NaCl and ClNa. `molar_mass` is in g/mol."""

    atoms: tuple[tuple[str, int], ...]
    molar_mass: float

    @property
    def is_organic(self) -> bool:
        """Then the formula does not tell which substance it is."""
        return {"C", "H"} <= dict(self.atoms).keys()


@lru_cache(maxsize=1 << 14)
def compound(formula: str) -> Compound | None:
    """None if the text is no formula."""
    if len(formula) > MAX_FORMULA_CHARACTERS or not _FORMULA.fullmatch(formula):
        return None
    from molmass import Formula

    try:
        read = Formula(re.sub("[·*]", ".", formula), parse_groups=False, parse_oligos=False)
        atoms = tuple(sorted((symbol, item.count) for symbol, item in read.composition().items()))
        return Compound(atoms, round(float(read.mass), 4)) if atoms else None
    except (ValueError, KeyError):
        return None


def atomic_weight(symbol: str) -> float | None:
    found = compound(symbol)
    return found.molar_mass if found and found.atoms == ((symbol, 1),) else None
