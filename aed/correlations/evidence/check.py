"""One correlation against the measurements, and what that says of its error at any place."""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import pairwise
from typing import Any, NamedTuple

from aed.correlations.equation import Equation
from aed.correlations.evidence.patches import CheckedPoint, Patch, is_absolute, mass_fraction_at
from aed.correlations.models.traces import SPREAD_BETWEEN_SOLUTES
from aed.correlations.scatter import UsualScatter, usual_scatter

NEAR = 0.5
"""A state is near the points within this many steps of distance."""
BAND_EDGES, _BAND_MIDDLES = (2.2, 4.2), (1.25, 3.2, 5.0)
"""A family has a figure for three bands of concentration, which meet at 7 and 25 wt %."""
# The family's figure counts as much as this many papers that lie at the state.
_PRIOR_PAPERS = 1.5
# Where there is none, the usual scatter counts as this many. A paper counts with so many points.
_PRIOR_OF_USUAL, _WHOLE_VOTE = 0.3, 3
# A paper far from the state keeps this weight.
_FAR_WEIGHT = 0.03
# Between a few papers, 95 % of the points take more than two standard deviations.
_COVERAGE = 2.4
# Far from all points the uncertainty is wider by this share, and by half of it at two steps.
_WIDER, _HALF_WIDER_AT = 0.4, 2.0
# A stray paper counts as no more than this many times the median one.
_MOST_STRAY = 4.0
# Of a deviation that the points' own uncertainty explains, this share may still be the equation's.
_LEAST_SHARE = 0.25


class Figures(NamedTuple):
    """The median deviation of all points, and the distance from it that holds two thirds."""

    points: int
    papers: int
    bias: float
    scatter: float


@dataclass(frozen=True, eq=False)
class EquationCheck:
    """`patches` are those of the papers held, and the shipped ones of the others.

    `typical` has the errors of the equation's family, in units of the usual scatter. `held` has the
    short code of each paper that is held, and `fitted_to` the papers of a fit.
    """

    equation: Equation
    patches: Sequence[Patch]
    typical: Sequence[float] | None
    points: Sequence[CheckedPoint] = ()
    held: Mapping[str, str] = field(default_factory=dict)
    fitted_to: Sequence[str] = ()
    is_thinned: bool = False
    parts: Sequence["EquationCheck"] = ()
    cells: dict[tuple[int, ...], tuple[float, float]] = field(default_factory=dict)
    """Keeps what `at` gave for single states."""

    @cached_property
    def figures(self) -> Figures | None:
        if not (patches := self.patches):
            return None
        bias = quantile([(one.bias, one.points) for one in patches], 0.5)
        apart = [(math.hypot(one.bias - bias, one.scatter), one.points) for one in patches]
        count = sum(one.points for one in patches)
        return Figures(count, len(self._by_paper), bias, quantile(apart, 0.68))

    @cached_property
    def usual(self) -> UsualScatter:
        return usual_scatter(self.equation.property.name, self.equation.medium)

    def paper_errors(self, band: int | None = None) -> dict[str, float]:
        """Returns what each paper shows of the equation's error, in units of the usual scatter.

        Points with a gross deviation show nothing.
        """
        errors = {
            paper: [
                (self._error(x), x.points)
                for x in own
                if band in (None, _band(x)) and abs(x.bias) < self._gross
            ]
            for paper, own in self._by_paper.items()
        }
        return {paper: quantile(own, 0.75) for paper, own in errors.items() if own}

    @cached_property
    def _gross(self) -> float:
        return math.inf if is_absolute(self.equation) else self.usual.gross

    @cached_property
    def _by_paper(self) -> dict[str, list[Patch]]:
        found = defaultdict(list)
        for patch in self.patches:
            found[patch.paper].append(patch)
        return found

    def _error(self, patch: Patch) -> float:
        square = min(patch.bias**2 + patch.scatter**2, self._gross**2)
        unexplained = max(square - (patch.stated / 2) ** 2, _LEAST_SHARE**2 * square)
        return math.sqrt(unexplained) / self.usual_in(patch)

    def usual_in(self, patch: Patch) -> float:
        middle = [(low + high) / 2 for low, high in zip(patch.low, patch.high, strict=True)]
        return float(self.usual.at(mass_fraction_at(middle)))

    @cached_property
    def _most_error(self) -> float:
        """One paper alone may be the faulty one, so the family's figure has a vote too."""
        votes = [*self.paper_errors().values(), *(self.typical or ())[1:2]]
        if len(votes) < 3:
            return math.inf
        return _MOST_STRAY * max(quantile([(x, 1) for x in votes], 0.5), 1.0)

    def squared_distance(self, place: Sequence[Any]) -> Any:
        """Returns that to the nearest points, in steps. It also takes arrays."""
        return reduce(smaller, (patch.squared_distance(place) for patch in self.patches))

    def at(self, place: Sequence[Any]) -> tuple[Any, Any]:
        """Returns the expanded uncertainty that is earned, and the factor that widens a stated one.

        The first is a share of the value's size, and 0 if nothing is known. Each paper has one
        vote, which is the more local the nearer it lies. It also takes arrays.
        """
        usual, typical = self.usual.at(mass_fraction_at(place)), self._typical_at(place[1])
        spread = SPREAD_BETWEEN_SOLUTES.get(self.equation.property.name)
        if self.typical and self.usual.per_fraction and spread:
            # However papers scatter, a dilute solution cannot differ much from water.
            most = self.usual.base + spread / 2 * mass_fraction_at(place) / _COVERAGE / (1 + _WIDER)
            typical = smaller(typical, most / usual)
        if not self.patches:
            return _COVERAGE * (1 + _WIDER) * typical * usual, 1.0
        votes: Any = _PRIOR_PAPERS if self.typical else _PRIOR_OF_USUAL
        total = votes * (typical if self.typical else 1.0)
        for own in self._by_paper.values():
            closeness = [1 / (1 + 4 * patch.squared_distance(place)) for patch in own]
            weights = [x * x * min(one.points, 5) for x, one in zip(closeness, own, strict=True)]
            errors = (min(self._error(patch), self._most_error) for patch in own)
            local = sum(w * x for w, x in zip(weights, errors, strict=True)) / sum(weights)
            vote = _FAR_WEIGHT + (1 - _FAR_WEIGHT) * reduce(larger, closeness)
            vote = vote * min(sum(patch.points for patch in own) / _WHOLE_VOTE, 1)
            total, votes = total + vote * local, votes + vote
        distance = self.squared_distance(place)
        wider = 1 + _WIDER * distance / (distance + _HALF_WIDER_AT**2)
        return _COVERAGE * wider * total / votes * usual, wider

    def _typical_at(self, concentration: Any) -> Any:
        """Runs straight from the middle of one band to that of the next."""
        if not self.typical:
            return 0.0
        found: Any = self.typical[0]
        for (low, high), (first, second) in zip(
            pairwise(_BAND_MIDDLES), pairwise(self.typical), strict=True
        ):
            passed = smaller(larger(concentration, low), high) - low
            found = found + passed * (second - first) / (high - low)
        return found


def _band(patch: Patch) -> int:
    return bisect(BAND_EDGES, (patch.low[1] + patch.high[1]) / 2)


def larger(one: Any, other: Any) -> Any:
    """Works alike on numbers and on arrays, without importing NumPy."""
    return (one + other + abs(one - other)) / 2


def smaller(one: Any, other: Any) -> Any:
    return (one + other - abs(one - other)) / 2


def quantile(weighted: Sequence[tuple[float, float]], share: float) -> float:
    """Returns the value that this share of the weights reaches, among pairs of value and weight."""
    wanted, passed = share * sum(weight for _, weight in weighted), 0.0
    for value, weight in sorted(weighted):
        if (passed := passed + weight) >= wanted:
            return value
    return math.nan
