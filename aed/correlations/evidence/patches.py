"""Sums up the deviations from a correlation, paper by paper and region by region."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from aed.correlations.choice import Choice
from aed.correlations.equation import Equation
from aed.correlations.evidence.held import HeldPoint
from aed.correlations.medium import Medium
from aed.quantities.uncertainty import MEDIAN_TO_SIGMA

# What counts as one step of distance: in K, in the root of the mass fraction, and in MPa.
_STEP_K, _STEP_K_OF_A_MELT, _STEP_IN_ROOT, _STEP_MPA = 25.0, 100.0, 0.12, 30.0
_GRAMS_OF_A_USUAL_MOLE = 70.0


class CheckedPoint(NamedTuple):
    """A measurement with the correlation's value at its state."""

    held: HeldPoint
    calculated: float


class Patch(NamedTuple):
    """The points of one paper within a small region.

    `low` and `high` are the corners of their box, in steps of distance. The deviations are
    calculated minus measured, as a share of `size_of` the calculated value: `bias` is their median
    and `scatter` their rms about it. `stated` is the points' own expanded uncertainty.
    """

    paper: str
    points: int
    low: Sequence[float]
    high: Sequence[float]
    bias: float
    scatter: float
    stated: float

    def squared_distance(self, place: Sequence[Any]) -> Any:
        """It also takes arrays."""
        total: Any = 0.0
        for x, low, high in zip(place, self.low, self.high, strict=True):
            total = total + ((abs(x - low) + abs(x - high) - (high - low)) / 2) ** 2
        return total


def size_of(equation: Equation, value: Any) -> Any:
    """Deviations are relative, but for a property that may pass through zero."""
    return 1.0 if is_absolute(equation) else abs(value)


def is_absolute(equation: Equation) -> bool:
    return equation.property.signed and equation.property.name in _PASS_THROUGH_ZERO


_PASS_THROUGH_ZERO = ("boiling_point", "enthalpy", "excess_gibbs_energy",
                      "relative_enthalpy", "relative_heat_capacity")  # fmt: skip


def each_solute(medium: Medium, amounts: Sequence[Any]) -> list[Any]:
    """Returns the kg of each solute in a kg of water."""
    masses = (
        medium.molar_masses
        if medium.has_mass_fractions
        else [_GRAMS_OF_A_USUAL_MOLE] * len(amounts)
    )
    return [amount * (mass / 1000) for amount, mass in zip(amounts, masses, strict=True)]


def concentration_root(medium: Medium, amounts: Sequence[Any]) -> Any:
    """Returns the root of the kg of solutes in a kg of water. It also takes arrays.

    For a melt, its first mole fraction stands in.
    """
    if not amounts:
        return 0.0
    if medium.kind == "melt":
        return 0.6 * amounts[0]
    first, *others = (
        [amounts[0] / 1000] if medium.kind == "seawater" else each_solute(medium, amounts)
    )
    return sum(others, first) ** 0.5


def place_of(medium: Medium, t: Any, root: Any, p: Any) -> tuple[Any, Any, Any]:
    """Returns a state in steps of distance. It also takes arrays."""
    of_fraction = root / (1 + root**2) ** 0.5
    step = _STEP_K_OF_A_MELT if medium.kind == "melt" else _STEP_K
    return t / step, of_fraction / _STEP_IN_ROOT, p / _STEP_MPA


def mass_fraction_at(place: Sequence[Any]) -> Any:
    return (place[1] * _STEP_IN_ROOT) ** 2


def place_of_state(medium: Medium, state: Sequence[Any]) -> tuple[Any, Any, Any]:
    return place_of(medium, state[0], concentration_root(medium, state[2:]), state[1])


def checked_points(equation: Equation, points: Iterable[HeldPoint]) -> Iterator[CheckedPoint]:
    """Yields the points within the equation's range, and of its sample's history."""
    choice, own = Choice([equation]), equation.about.sample
    for one in points:
        if own and one.sample and one.sample != own:
            continue
        ambient = equation.medium.ambient_pressure(one.state[0])
        for option in choice.options:
            if (
                choice.within_spans(option, one.state, ambient)
                and option.equation.bounds_at(one.state)[0]
            ):
                value = option.equation.at(one.state)[0]
                if choice.is_possible(value) and size_of(equation, value):
                    yield CheckedPoint(one, value)
                break


def patches_of(equation: Equation, points: Iterable[CheckedPoint]) -> list[Patch]:
    """The figures are rounded as they are shipped, so that collecting a paper changes nothing."""
    groups = defaultdict(list)
    for held, calculated in points:
        place, size = place_of_state(equation.medium, held.state), size_of(equation, calculated)
        cell = (held.paper, place[0] // 2, place[1] // 1.5, place[2] // 2)
        groups[cell].append((*place, (calculated - held.value) / size, held.uncertainty / size))
    patches = []
    for (paper, *_), rows in sorted(groups.items()):
        *places, deviations, stated = zip(*rows, strict=True)
        bias = statistics.median(deviations)
        apart = [abs(x - bias) for x in deviations]
        # A misprint counts as no more than four times the scatter of the others.
        most = 4 * MEDIAN_TO_SIGMA * statistics.median(apart)
        scatter = math.sqrt(statistics.fmean(min(x, most) ** 2 for x in apart))
        low = [math.floor(10 * min(x)) / 10 for x in places]
        high = [math.ceil(10 * max(x)) / 10 for x in places]
        figures = (float(f"{x:.2g}") for x in (bias, scatter, statistics.median(stated)))
        patches.append(Patch(paper, len(rows), low, high, *figures))
    return patches
