"""The variables of a system's state: which amounts it has, beside temperature and pressure."""

import math
import re
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from aed.errors import InputError
from aed.quantities import water
from aed.quantities.concentration import mass_fraction
from aed.registry.substances import SEAWATER
from aed.registry.systems import System

# A phase is liquid if one of these is among its first two words, as in "metastable liquid" or
# "liquid mixture 1".
_LIQUID_WORDS = frozenset(["liquid", "solution", "melt", "molten", "aqueous"])


class Medium(NamedTuple):
    """The kind of a system and its substances, which decide what its states hold.

    A state is (t, p, *amounts). The amounts are a molality for each solute, a salinity, or mole
    fractions.
    """

    name: str
    kind: Literal["solution", "seawater", "melt"]
    labels: tuple[str, ...]
    molar_masses: tuple[float, ...]

    @property
    def is_one_salt(self) -> bool:
        """Tells whether it is a solution of a single solute."""
        return self.kind == "solution" and len(self.labels) == 1

    @property
    def has_mass_fractions(self) -> bool:
        """Tells whether it is a solution of solutes whose molar masses are all known."""
        is_solution = self.kind == "solution" and bool(self.labels)
        return is_solution and not any(map(math.isnan, self.molar_masses))

    @property
    def symbols(self) -> list[str]:
        """The substances as they stand in a variable's name, such as m_NaCl."""
        return [re.sub(r"\W", "_", label) for label in self.labels]

    @property
    def amount_names(self) -> list[str]:
        if self.kind == "seawater":
            return ["S"]
        return [f"{'x' if self.kind == 'melt' else 'm'}_{symbol}" for symbol in self.symbols]

    @property
    def variables(self) -> list[str]:
        """The names of the variables that a correlation's range may limit."""
        totals = ["m", "w"] if self.kind == "solution" and self.labels else []
        return ["t", "p", *totals, *self.amount_names]

    def ambient_pressure(self, t: float) -> float:
        """Returns 1 atm or, except for a melt, water's vapor pressure if that is higher."""
        return water.ambient_pressure(0 if self.kind == "melt" else t)

    def ambient_pressures(self, t: Any) -> Any:
        """Returns `ambient_pressure` for each of an array of temperatures."""
        return water.ambient_pressures(t * 0 if self.kind == "melt" else t)

    def with_ambient(self, t: Any, p: Any) -> Any:
        """Returns the array of pressures, with the ambient pressure in place of each NaN."""
        import numpy as np

        return np.where(np.isnan(p), self.ambient_pressures(t), p)

    def variable(self, name: str, state: Sequence[Any]) -> Any:
        if name == "t":
            return state[0]
        if name == "p":
            return state[1]
        if name == "m":
            return state[2] if len(state) == 3 else sum(state[2:])
        if name == "w":
            return mass_fraction(state[2:], self.molar_masses)
        return state[2 + self.amount_names.index(name)]

    def need_molar_masses(self) -> None:
        for label, mass in zip(self.labels, self.molar_masses, strict=True):
            if math.isnan(mass):
                raise InputError(f"The molar mass of {label} is not on record.")

    def with_labels(self, words: str) -> str:
        """Returns a range in words, with Ca(OH)2 in place of its variable's Ca_OH_2."""
        labels = dict(zip(self.symbols, self.labels, strict=True))
        return re.sub(r"(?<=mol/kg )\w+|(?<=x\()\w+", lambda x: labels.get(x[0], x[0]), words)

    def in_words(self, state: Sequence[float]) -> str:
        t, p, *amounts = state
        shares = {"solution": "{1:.6g} mol/kg {0}", "seawater": "salinity {1:.6g} g/kg"}
        form = shares.get(self.kind, "x({0}) = {1:.6g}")
        listed = (form.format(*pair) for pair in zip(self.labels, amounts, strict=False))
        known = (f"{x:.6g} {unit}" for x, unit in ((t, "°C"), (p, "MPa")) if not math.isnan(x))
        return ", ".join([*known, *listed])


def is_of_liquid(property_name: str, phase: str | None) -> bool:
    """Tells whether correlations, which describe the liquid, apply to points of this phase."""
    phase = (phase or "liquid").lower()
    if "crystal" in phase or phase.startswith("solid solution"):
        return False
    is_over_liquid = property_name in ("vapor_pressure", "solubility")
    return is_over_liquid or not _LIQUID_WORDS.isdisjoint(re.findall(r"[a-z]+", phase)[:2])


def medium_of(system: System) -> Medium:
    kind: Literal["solution", "seawater", "melt"] = "solution" if system.is_aqueous else "melt"
    substances = system.solutes if system.is_aqueous else system.substances
    if [substance.label for substance in substances] == [SEAWATER]:
        kind = "seawater"
    masses = tuple(substance.molar_mass or math.nan for substance in substances)
    return Medium(system.name, kind, tuple(s.label for s in substances), masses)
