"""Datasets as arrays, for arithmetic."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from aed.correlations.batch import evaluate
from aed.correlations.choice import Choice, ChoiceResult
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import Equation
from aed.correlations.medium import Medium, is_of_liquid
from aed.correlations.models import additive
from aed.formats.sheets.cells import last_place, read_cell
from aed.registry.properties import KnownProperty
from aed.registry.systems import System

# The name of a condition that is a concentration in the phase itself.
_CONCENTRATION = re.compile(
    r"(?!.*\(gas\))(?:solvent:|molality|(?:mass|mole|volume) fraction|ratio of (?:amount|mass)"
    r"|(?:amount|mass) (?:concentration|ratio)).* of "
)


@dataclass
class DatasetArrays:
    """One dataset, with an array for each quantity. `about` is its row in the view datasets.

    `amounts` are the concentrations that its medium takes, and `others` its further variables.
    `uncertainty` is expanded to a coverage factor of 2, whatever kind the source states.
    """

    about: Any
    property: KnownProperty
    system: System
    medium: Medium
    ids: Any
    t: Any
    p: Any
    amounts: list[Any]
    others: dict[str, Any]
    value: Any
    uncertainty: Any
    printed: Any
    status: Any

    def __len__(self) -> int:
        return len(self.ids)

    def only(self, rows: Any) -> "DatasetArrays":
        arrays = ("ids", "t", "p", "value", "uncertainty", "printed", "status")
        return replace(
            self,
            amounts=[amount[rows] for amount in self.amounts],
            others={name: values[rows] for name, values in self.others.items()},
            **{name: getattr(self, name)[rows] for name in arrays},
        )

    def variables(self) -> dict[str, Any]:
        """Those that every point has, with the concentrations on the scales that were reported."""
        is_stated = any(map(_CONCENTRATION.match, self.others))
        if not (is_stated or is_concentration(self.property.name)):
            return self._complete(self._amounts_by_name() | self.others)
        return self._complete({k: v for k, v in self.others.items() if not k.startswith("x(")})

    def comparable_variables(self) -> dict[str, Any]:
        """Like `variables`, but with our own scale of concentration where the points have it."""
        if is_concentration(self.property.name) or not np.isfinite(self.amounts).all():
            return self.variables()
        others = {k: v for k, v in self.others.items() if not _CONCENTRATION.match(k)}
        return self._complete(self._amounts_by_name() | others)

    @cached_property
    def comparable_states(self) -> tuple[tuple[str, ...], Any]:
        """The sorted names of the comparable variables but the pressure, and a column for each.

        A last column has the pressure in MPa, which is 0.1 where none is given.
        """
        named = self.comparable_variables()
        names = tuple(sorted(named.keys() - {"p"}))
        columns = [*(named[name] for name in names), np.where(np.isnan(self.p), 0.1, self.p)]
        return names, np.column_stack(columns)

    def _amounts_by_name(self) -> dict[str, Any]:
        return dict(zip(self.medium.amount_names, self.amounts, strict=True))

    def _complete(self, named: dict[str, Any]) -> dict[str, Any]:
        every = {"t": self.t, "p": self.p} | named
        return {name: values for name, values in every.items() if np.isfinite(values).all()}

    def concentration(self) -> Any:
        """Returns each point's total molality or salinity, or a melt's first mole fraction."""
        if not self.amounts:
            return np.zeros(len(self))
        return self.amounts[0] if self.medium.kind == "melt" else sum(self.amounts)

    def is_liquid(self) -> bool:
        return is_of_liquid(self.property.name, self.about.phase)

    def state_in_words(self, at: int) -> str:
        amounts = [float(amount[at]) for amount in self.amounts]
        known = [] if any(np.isnan(amounts)) or self.property.name == "solubility" else amounts
        words = self.medium.in_words([float(self.t[at]), float(self.p[at]), *known])
        others = (f"{name} {values[at]:g}" for name, values in self.others.items())
        return ", ".join([*words.split(", ")[int(np.isnan(self.t[at])) :], *others]) or "its state"

    def printed_scale(self) -> float:
        """Returns the factor that turns a printed value into the common unit.

        It is NaN if the printed and the stored values are not in proportion.
        """
        return self._printed_scale

    @cached_property
    def _printed_scale(self) -> float:
        rows = np.flatnonzero(self.value)[:: max(len(self) // 5, 1)]
        cells = [read_cell(self.printed[n], "," if "," in self.printed[n] else ".") for n in rows]
        ratios = [self.value[n] / c.low for n, c in zip(rows, cells, strict=True) if c and c.low]
        return float(ratios[0]) if ratios and np.ptp(ratios) <= 1e-5 * abs(ratios[0]) else np.nan

    @cached_property
    def steps(self) -> Any:
        """The size of one step in each value's last printed digit, in the common unit."""
        plain = (t.replace(".", "", 1).lstrip("-").isdigit() for t in self.printed)
        own = np.array(
            [
                (10.0 ** (t.find(".") + 1 - len(t)) if "." in t else 1.0)
                if is_plain
                else last_place(t)
                for t, is_plain in zip(self.printed, plain, strict=True)
            ]
        )
        scale = self.printed_scale()
        own *= abs(scale) if np.isfinite(scale) else 0.0
        # Spreadsheets drop trailing zeros. If no value ends in one, 1.16 among 1.005 and 1.258 is
        # taken to be 1.160.
        if len(self) >= 8 and not any(t.endswith("0") and "." in t for t in self.printed[:500]):
            size = 10.0 ** np.floor(np.log10(np.maximum(abs(self.value), 1e-300)))
            own = np.minimum(own, np.maximum(np.median(own), size * np.median(own / size)))
        return own


def is_concentration(property_name: str) -> bool:
    """Tells whether the values are themselves concentrations, from which the amounts follow."""
    is_solubility = property_name == "solubility"
    return is_solubility or bool(_CONCENTRATION.match(f"{property_name.replace('_', ' ')} of "))


def calculated(
    dataset: DatasetArrays, equations: Sequence[Equation], *, extrapolate: bool = False
) -> ChoiceResult:
    """Calculates the value at each of a dataset's states, by the first equation that holds."""
    p = None
    if np.isfinite(dataset.p).any() and dataset.property.name != "vapor_pressure":
        p = dataset.medium.with_ambient(dataset.t, dataset.p)
    return evaluate(Choice(equations, extrapolate=extrapolate), dataset.t, p, dataset.amounts)


def recommended(known: CorrelationSet, dataset: DatasetArrays) -> list[Equation]:
    """Returns the recommended correlations that apply to a dataset's phase and sample history.

    Fits are left out: their scatter says nothing of how far another laboratory may lie from them.
    So is the estimate from other salts.
    """
    own = dataset.about.sample
    found = known.ranked(dataset.property, dataset.system) if dataset.is_liquid() else []
    found = [e for e in found if e.about.provenance != "fitted" and e.about.model != additive.NAME]
    return [e for e in found if not own or e.about.sample in (None, own)]
