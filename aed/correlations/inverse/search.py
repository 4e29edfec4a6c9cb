"""Finds each concentration at which a property has a measured value."""

import math
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any

import numpy as np

from aed.correlations.answer import Answer
from aed.correlations.arguments import by_substance, in_unit, with_unit
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.inverse.roots import Root, ScannedCurve
from aed.correlations.inverse.unknown import SoughtSolute
from aed.correlations.recommend import Errors, Question
from aed.correlations.states import StateArguments
from aed.errors import InputError, RangeError, at, noting, warn

_SHARES = np.concatenate(
    [
        [0.0],
        np.geomspace(1e-9, 0.01, 141)[:-1],
        np.arange(20, 1981) / 2000,
        1 - np.geomspace(0.0095, 1e-6, 40),
    ]
)
# The slope gives the uncertainty only while the curve itself agrees with it within this factor.
_NEARLY_STRAIGHT = 1.5


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ConcentrationAnswer(Answer):
    """An answer whose value is the concentration of `solute`.

    `measured` is the answer for the measured property at that concentration. `at_jump` is true if
    no correlation gives the measured value, which lies between those of two that meet here.
    """

    solute: str
    measured: Answer
    at_jump: bool


def measured_property(known: CorrelationSet, given: Any) -> tuple[str, Any]:
    """Returns the name of the property that was measured, and its value as it was given."""
    entries = by_substance(given)
    if len(entries) != 1 or None in entries:
        raise InputError(
            'Give one measured value, as in --given density=1.1 or given={"density": 1.1}.'
        )
    ((typed, value),) = entries.items()
    name = str(typed).strip()
    if ":" in name or known.properties.get(name):
        return name, value
    with at(name):
        meant = known.properties.meant_by(name, with_unit(value)[1] or None)
    if len(meant) > 1:
        choices = " or ".join(one.name for one in meant)
        raise InputError(f'"{name}" may be {choices}. Say which, or give the unit.')
    return (meant[0].name if meant else name), value


def concentrations(
    known: CorrelationSet,
    system: str,
    name: str,
    value: Any,
    state: StateArguments,
    unit: Any,
    correlation: str | None,
) -> list[Answer]:
    """Returns an answer for each concentration at which the property `name` has this value."""
    others = by_substance(state.molality).values()
    if any(
        np.ndim(with_unit(one)[0]) for one in (value, state.temperature, state.pressure, *others)
    ):
        raise InputError("A concentration is found for one state at a time. Give no arrays.")
    sought = SoughtSolute(known, system, state, unit)
    with noting() as notes:
        answers = _Search(known, sought, name, value, correlation).answers()
    for note in dict.fromkeys(notes):
        warn(note)
    return answers


class _Search:
    def __init__(
        self,
        known: CorrelationSet,
        sought: SoughtSolute,
        name: str,
        value: Any,
        correlation: str | None,
    ) -> None:
        self._known, self._sought, self._name = known, sought, name
        self._correlation = correlation
        self._property = Question(known, name, sought.system, sought.state(0.01)).property
        if self._property.name == "solubility":
            raise InputError("A solubility does not depend on the concentration.")
        self._target = in_unit(value, self._property.unit, name)
        if not math.isfinite(self._target):
            raise InputError(f"The measured {self._property.title} is not a number.")
        self._curve = ScannedCurve(self._values, _SHARES, self._target)

    def _ask(self, name: str, share: Any, errors: Errors) -> Answer:
        given = self._sought.state(share)
        question = Question(self._known, name, self._sought.system, given, errors=errors)
        choice = question.choice(self._correlation if name == self._name else None)
        return question.answer(choice, question.state(given), warns=errors == "raise")

    def _values(self, shares: Any) -> tuple[Any, Any]:
        with noting():
            found = self._ask(self._name, shares, "mask")
        return np.where(found.mask, np.nan, found.value), found._chosen

    def _in_unit(self, shares: Any) -> Any:
        """Returns concentrations in the unit asked for, or NaN where that needs what is unknown."""
        with noting():
            found = self._ask(self._name, np.array(shares, float), "mask")
            if self._sought.needs_density and self._property.name != "density":
                found = self._ask("density", np.array(shares, float), "mask")
        return self._sought.in_unit(found, found.value if self._sought.needs_density else np.nan)

    def _words(self, *shares: float) -> str:
        """Returns a concentration, or a span of them, as text."""
        values, unit = self._in_unit(shares), self._sought.unit
        if np.isnan(values).any():
            values, unit = self._sought.in_base_unit(np.array(shares)), self._sought.base_unit
        return f"{' to '.join(f'{value:.4g}' for value in values)} {unit}"

    def _measure(self, *values: float) -> str:
        unit = "" if self._property.unit == "1" else f" {self._property.unit}"
        return " to ".join(f"{value:.6g}" for value in values) + unit

    def answers(self) -> list[Answer]:
        curve, title = self._curve, self._property.title
        if not (stretches := curve.stretches()):
            raise self._out_of_range()
        if curve.is_level():
            raise InputError(f"The {title} does not change with the concentration here.")
        if not (roots := curve.roots()):
            reached = ", and ".join(
                f"{self._measure(curve.y[part].min(), curve.y[part].max())} over "
                f"{self._words(*curve.x[part][[0, -1]])}"
                for part in stretches
            )
            raise RangeError(
                f"No concentration in range gives {self._sought.system} the {title} "
                f"{self._measure(self._target)}. At this state it spans {reached}."
            )
        answers = [self._answer(root) for root in roots]
        for jump in curve.jumps_back(roots):
            warn(
                f"Two correlations meet at {self._words(jump)} and overlap in value, so each gives "
                f"a concentration. The true {title} has no such step: prefer the less uncertain."
            )
        for below, above in pairwise(stretches):
            gap = self._words(curve.x[below.stop - 1], curve.x[above.start])
            warn(f"No correlation covers {gap}, so those concentrations were not searched.")
        last = stretches[-1].stop - 1
        # An electrolyte's conductivity passes through a maximum, and so may come down again.
        may_fall = self._property.name == "electrical_conductivity" and (
            curve.y[last] >= self._target * (1 - 1e-5)
        )
        if may_fall or curve.heads_back():
            warn(
                f"Concentrations beyond {self._words(curve.x[last])}, where the range ends, were "
                f"not searched. The {title} may have the same value again there."
            )
        return answers

    def _out_of_range(self) -> RangeError:
        lines = [f"No concentration of {self._sought.system} is in range at this state."]
        try:
            self._ask(self._name, 0.01, "raise")
        except RangeError as error:
            lines += [line for line in str(error).splitlines()[1:] if "--extrapolate" not in line]
        return RangeError("\n".join(lines))

    def _answer(self, root: Root) -> Answer:
        found, density = self._ask(self._name, root.x, "raise"), math.nan
        if self._sought.needs_density and self._property.name == "density":
            density = found.value
        elif self._sought.needs_density:
            with at("The density that gives a concentration per litre"):
                dense = self._ask("density", root.x, "raise")
            warn(f"The concentration per litre is with the density by {dense.correlation}.")
            density = dense.value
        if root.jump:
            warn(
                f"No correlation gives {self._measure(self._target)}: the {self._property.title} "
                f"jumps from {self._measure(*root.jump)} at {self._words(root.x)}, where two "
                "meet. The answer is the concentration of that jump."
            )
        own: dict[str, Any] = {
            "property": "salinity" if self._sought.is_salinity else "concentration",
            "value": float(self._sought.in_unit(found, density)),
            "unit": self._sought.unit,
            "uncertainty": self._uncertainty(root.x, found.uncertainty),
            "stated_uncertainty": None,
        }
        copied = {field.name: getattr(found, field.name) for field in fields(found) if field.init}
        return ConcentrationAnswer(
            **copied | own, solute=self._sought.label, measured=found, at_jump=bool(root.jump)
        )

    def _uncertainty(self, share: float, spread: float | None) -> float | None:
        """Returns the correlation's uncertainty over the slope, in the unit asked for.

        Near a maximum the slope tells nothing, and the answer is how far the concentration can move
        before the property departs by its uncertainty.
        """
        if not spread:
            return spread
        step = 1e-5 * max(min(share, 1 - share), 1e-3)
        near = share + step * np.array([-1.0, 0.0, 1.0])
        values, pieces = self._values(near)
        slopes = (np.diff(values) / step)[np.diff(pieces) == 0]
        # The smaller difference is the one that spans no jump of the density.
        stretch = np.fmin.reduce(abs(np.diff(self._in_unit(near)))) / step
        straight = spread / abs(slopes.mean()) if len(slopes) and slopes.mean() else math.inf
        low, high = self._curve.band(share, spread)
        if low is None and high is None:
            warn(
                f"The {self._property.title} hardly tells the concentration: the whole range "
                "agrees with it, within the correlation's uncertainty."
            )
            return None
        reach = max(abs(end - share) for end in (low, high) if end is not None)
        if not 1 / _NEARLY_STRAIGHT < straight / reach < _NEARLY_STRAIGHT:
            own = next(p for p in self._curve.stretches() if self._curve.x[p.stop - 1] >= share)
            first, last = self._curve.x[own][[0, -1]]
            ends = (first if low is None else low, last if high is None else high)
            warn(
                f"All of {self._words(*ends)} agrees with this {self._property.title}, within the "
                "correlation's uncertainty. The answer's uncertainty comes from that span."
            )
            here, *there = self._in_unit([share, *ends])
            if math.isfinite(farthest := float(np.max(abs(np.array(there) - here)))):
                return farthest
            straight = max(abs(end - share) for end in ends)
        return float(straight * stretch) if math.isfinite(stretch) else None
