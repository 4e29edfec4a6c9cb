"""Robust least squares in which each source has an offset of its own.

All sizes here are in units of the property's usual scatter between laboratories.
"""

from typing import Any, NamedTuple

import numpy as np

from aed.quantities.uncertainty import MEDIAN_TO_SIGMA

FLOOR = 0.1
"""No point is weighted as if it scattered by less than this."""
MOST_POINTS = 12
"""However long a source's tables are, they weigh no more than this many points."""
# A point's weight halves at this many of its source's standard deviations.
_HALF_WEIGHT_AT = 2.5
# A source's offset is taken to follow Student's distribution, with these degrees of freedom.
_FREEDOM = 3
_ROUNDS = 12


class Weights(NamedTuple):
    """The weight of each point, and that with which each source's offset is held to zero."""

    points: Any
    offsets: Any


class OffsetSolution(NamedTuple):
    """`residuals` are from the equation, and `scatter` from it and the source's offset."""

    constants: Any
    covariance: Any
    offsets: Any
    residuals: Any
    scatter: Any
    leverage: Any


class OffsetProblem(NamedTuple):
    """Seeks constants so that `design @ constants + offsets[source]` is near `target`.

    `stated` is each point's standard uncertainty, and `between` the offsets' standard deviation.
    """

    design: Any
    target: Any
    source: Any
    stated: Any
    between: float = 1.0

    def only(self, rows: Any) -> "OffsetProblem":
        source = np.unique(self.source[rows], return_inverse=True)[1]
        own = (self.design[rows], self.target[rows], source, self.stated[rows])
        return OffsetProblem(*own, self.between)

    def medians(self, values: Any) -> Any:
        """Returns the median of each source."""
        counts = np.bincount(self.source)
        ordered, starts = values[np.lexsort((values, self.source))], np.cumsum(counts) - counts
        return (ordered[starts + (counts - 1) // 2] + ordered[starts + counts // 2]) / 2

    def solved(self, weights: Weights) -> OffsetSolution:
        """The offsets are eliminated source by source, so the work does not grow with them."""
        w, source = weights.points, self.source
        sizes = column_sizes(self.design)
        both = np.column_stack([self.design / sizes, self.target])
        totals = np.bincount(source, w)
        means = np.column_stack([np.bincount(source, w * x) for x in both.T]) / totals[:, None]
        shares = totals / (totals + weights.offsets)
        within = both - means[source]
        normal = (within.T * w) @ within + (means.T * shares * weights.offsets) @ means
        ridge = 1e-13 * np.trace(normal[:-1, :-1]) * np.eye(len(sizes))
        inverse = np.linalg.inv(normal[:-1, :-1] + ridge)
        constants = inverse @ normal[:-1, -1] / sizes
        residuals = self.target - self.design @ constants
        offsets = shares * np.bincount(source, w * residuals) / totals
        free = (both - (means * shares[:, None])[source])[:, :-1]
        leverage = w * (((free @ inverse) * free).sum(axis=1) + (shares / totals)[source])
        covariance = inverse / np.outer(sizes, sizes)
        scatter = residuals - offsets[source]
        return OffsetSolution(constants, covariance, offsets, residuals, scatter, leverage)

    def weights(self, found: OffsetSolution | None = None) -> Weights:
        """Returns the weights that a solution implies, or those with which to begin."""
        counts = np.bincount(self.source)
        crowding = np.maximum(counts / MOST_POINTS, 1)[self.source]
        # A part of the stated uncertainty is shared by a source's points.
        shared = np.maximum(self.between**2, self.medians(self.stated) ** 2 / 4)
        if found is None:
            return Weights(1 / (1 + self.stated**2) / counts[self.source], 1 / shared)
        own = MEDIAN_TO_SIGMA * self.medians(abs(found.scatter))
        # A few points may fit well by chance.
        own = np.sqrt((counts * own**2 + 2 * np.median(own) ** 2) / (counts + 2))
        variance = FLOOR**2 + own[self.source] ** 2 + self.stated**2 / 8
        heed = 1 / (1 + found.scatter**2 / variance / _HALF_WEIGHT_AT**2)
        offsets = (_FREEDOM + 1) / (_FREEDOM * shared + found.offsets**2)
        return Weights(heed / variance / crowding, offsets)

    def robustly(self, start: Weights | None = None) -> tuple[OffsetSolution, Weights]:
        weights = start or self.weights()
        found = self.solved(weights)
        for _ in range(_ROUNDS):
            weights, before = self.weights(found), found.residuals
            found = self.solved(weights)
            if abs(found.residuals - before).max() < 0.1 * FLOOR:
                break
        return found, weights

    def without(self, number: int, weights: Weights) -> tuple["OffsetProblem", Weights]:
        """Returns the problem and the weights of all sources but one."""
        rest = self.source != number
        return self.only(rest), Weights(weights.points[rest], np.delete(weights.offsets, number))


def column_sizes(design: Any) -> Any:
    sizes = np.linalg.norm(design, axis=0)
    return np.where(sizes > 0, sizes, 1)


def clipped_rms(values: Any) -> float:
    """Returns an rms in which a stray value counts as no more than four times the usual one."""
    most = 4 * MEDIAN_TO_SIGMA * np.median(abs(values))
    return float(np.sqrt(np.mean(np.minimum(abs(values), most) ** 2)))
