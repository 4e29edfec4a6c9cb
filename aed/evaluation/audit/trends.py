"""Predicts the value at any state of a table from its neighbours, with no correlation.

Many small polynomials predict it: along each line on which one variable changes, from both sides
and from each side alone, and over all variables at once. They take each variable as it is, as its
root or logarithm or as 1/T, and the values as they are or as logarithms. Each counts by how well it
fits. Their disagreement is part of the uncertainty, so a kink, a jump, a steep curve or the end of
a range widens the allowance instead of raising a finding.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from aed.evaluation.audit.neighbours import Levels, Lines, Surroundings
from aed.evaluation.audit.polynomials import (
    LocalFits,
    fits_along_lines,
    fits_in_space,
    powers,
    slopes,
)

# The windows on a line, as widths and sides, with the lowest and highest degree fitted to them.
_WINDOWS = (([(4, 0), (4, -1), (4, 1)], 1, 2), ([(6, 0)], 2, 3), ([(12, 0)], 1, 4))
_AT_A_GLANCE = (([(4, 0)], 1, 2), ([(8, 0)], 1, 4))
_SMALL_GRID = 200
_CHUNK = 300
_DENSE_FROM = 20_000
# How many points' worth the best wide fit has in each fit's scatter; how strongly the precise fits
# are preferred; and how much of the next term's square counts as a fit's own error.
_PRIOR_POINTS = 2.0
_PREFERENCE = 1.5
_NEXT_TERM = 0.25
# A fit whose variance is smaller than that of a wide fit by this factor is not close by chance.
_BEYOND_CHANCE = 3000.0

Scale = Callable[[Any], Any]
_Plan = Sequence[tuple[list[tuple[int, int]], int, int]]


class Prediction(NamedTuple):
    """`error` is a standard uncertainty. It is infinite where the table can say nothing."""

    expected: Any
    error: Any


class _Opinions(NamedTuple):
    """What some fits predict, with a row for each fit. `axis` is that of their line, or -1."""

    expected: Any
    squares: Any
    freedom: Any
    leverage: Any
    next_term: Any
    is_logarithm: Any
    axis: Any


class Trend:
    """The trend of the values `y` over the states `x`, which has a column for each variable.

    `steps` has the size of each value's last printed digit. `kelvins` has, for each variable that
    is a temperature, what must be added to make it absolute, and None for the others.
    """

    def __init__(self, x: Any, y: Any, steps: Any, kelvins: Sequence[float | None]) -> None:
        self.x, self.y, self.kept = x, y, np.ones(len(y), bool)
        self.levels = [Levels(column) for column in x.T]
        lines = (Lines(x, self.levels, n) for n, one in enumerate(self.levels) if one.count > 2)
        self.lines = [one for one in lines if one.share > 0]
        self.series_axes = [
            one.axis
            for one in self.lines
            if x.shape[1] > 1 and 3 < len(self.levels[one.axis].values) <= len(y) / 2
        ]
        """The variables whose values each label a series of rows, as an isotherm's does."""
        self.surroundings = Surroundings(x, self.levels)
        is_dense = len(y) >= _DENSE_FROM
        self._scales = [
            _scales(one.values, kelvin)[: 1 if is_dense and one.count > 100 else None]
            for one, kelvin in zip(self.levels, kelvins, strict=True)
        ]
        self._scaled = [[scale(x[:, n]) for scale in own] for n, own in enumerate(self._scales)]
        self._sign = 1.0 if (y > 0).sum() >= (y < 0).sum() else -1.0
        self._values = y[None]
        sizes = self._sign * y
        if np.mean(sizes > 0) > 0.7 and sizes.max() > 1.3 * sizes[sizes > 0].min():
            self._values = np.array([y, np.log(np.where(sizes > 0, sizes, np.nan))])
        self._floor = np.maximum(0.3 * steps, 1e-6 * abs(y) + 1e-10 * np.median(abs(y)) + 1e-150)
        size = x.shape[1]
        # A cubic in three variables is dear, and adds little to whole lines.
        is_plain = is_dense or size > 3 or (size == 3 and any(n.is_whole for n in self.lines))
        degrees = [1, 2, 3][: 1 if size > 5 else 2 if is_plain else 3]
        self._widths = [int(1.6 * len(powers(size, n))) + 5 for n in degrees]

    def keep(self, kept: Any) -> None:
        """From now on, only the rows of this mask are used to predict."""
        if not np.array_equal(kept, self.kept):
            self.kept = kept.copy()
            self.surroundings.keep(kept)
            for lines in self.lines:
                lines.keep(kept)

    def at_rows(self, rows: Any, *, glance: bool = False) -> tuple[Prediction, Prediction]:
        """Predicts rows from the others: by all fits, and by those along each variable alone.

        A glance takes only a few of the fits. That is enough to tell which rows need them all.
        """
        expected, error = self._predict(self.x[rows], rows, by_axis=True, glance=glance)
        return Prediction(expected[0], error[0]), Prediction(expected[1:], error[1:])

    def at_states(self, at: Any) -> Prediction:
        expected, error = self._predict(at, np.full(len(at), -1), by_axis=False, glance=False)
        return Prediction(expected[0], error[0])

    def _predict(self, at: Any, own: Any, *, by_axis: bool, glance: bool) -> Any:
        size = at.shape[1]
        found = np.full((2, 1 + size * by_axis, len(at)), np.inf)
        # A glance at a whole grid needs only its lines, and at any table only the widest fit.
        is_grid = sum(lines.is_whole and lines.share == 1 for lines in self.lines) >= 2
        is_grid &= len(self.y) > _SMALL_GRID
        for start in range(0, len(at), _CHUNK):
            part = slice(start, start + _CHUNK)
            near = self.surroundings.nearest(at[part], own[part], self._widths[-1])
            plan = _AT_A_GLANCE if glance else _WINDOWS
            listed = list(self._along_lines(at[part], own[part], near, plan))
            if size > 1 and not (glance and is_grid):
                listed += self._around(at[part], near, glance=glance)
            if not listed:
                break
            opinions = _Opinions(*map(np.concatenate, zip(*listed, strict=True)))
            floor = np.sort(self._floor[near[:, :3]], axis=1)[:, near[:, :3].shape[1] // 2]
            self._undo_logarithms(opinions, abs(self.y[near[:, :4]]))
            found[:, 0, part] = _consensus(opinions, floor)
            for axis in self.series_axes if by_axis else ():
                along = _Opinions(*(one[opinions.axis == axis] for one in opinions))
                found[:, 1 + axis, part] = _consensus(along, floor)
        return found

    def _along_lines(self, at: Any, own: Any, near: Any, plan: _Plan) -> Iterator[_Opinions]:
        if not self.lines:
            return
        every = [shape for shapes, _, _ in plan for shape in shapes]
        windows = [lines.windows(at, own, every) for lines in self.lines]
        jittery = [[n for n in one.fixed if self.levels[n].has_jitter] for one in self.lines]
        if any(jittery):
            near = near[:, : self._widths[0]]
            apart = self.x.T[:, near] - at.T[:, :, None]
            tilts = np.array(
                [slopes(apart, one[near], np.isfinite(one[near])) for one in self._values]
            )
        centres = [
            [scale(at[:, one.axis]) for scale in self._scales[one.axis]] for one in self.lines
        ]
        for shapes, lowest, highest in plan:
            offsets, values, used, axes = [], [], [], []
            for lines, found, others, middles in zip(
                self.lines, windows, jittery, centres, strict=True
            ):
                for rows, mask in (found[every.index(shape)] for shape in shapes):
                    if not mask[2].any():
                        continue
                    level = self._values[:, rows]
                    # The points of an isotherm lie at slightly different temperatures.
                    for other in others:
                        level -= tilts[:, other, None] * (self.x[rows, other] - at[:, other])
                    for scaled, middle in zip(self._scaled[lines.axis], middles, strict=True):
                        offsets.append(scaled[rows] - middle)
                        values.append(level)
                        used.append(mask)
                        axes.append(lines.axis)
            if axes:
                x, y, mask = (np.concatenate(one, axis=-1) for one in (offsets, values, used))
                yield _opinions(fits_along_lines(x, y, mask, highest + 1), lowest, highest, axes)

    def _around(self, at: Any, near: Any, *, glance: bool) -> Iterator[_Opinions]:
        has_scales = any(len(own) > 1 for own in self._scales)
        choices = [1] if glance or not has_scales else [0, 1]
        offsets = np.array(
            [
                np.concatenate(
                    [
                        scaled[k][near] - scales[k](at[:, n])[:, None]
                        for k in (min(choice, len(scales) - 1) for choice in choices)
                    ]
                )
                for n, (scales, scaled) in enumerate(zip(self._scales, self._scaled, strict=True))
            ]
        )
        values = self._values[:, np.tile(near, (len(choices), 1))]
        degrees = {min(width, near.shape[1]): n for n, width in enumerate(self._widths, 1)}
        lowest = 1
        for width, degree in list(degrees.items())[-1 if glance else 0 :]:
            used = np.ones((values.shape[1], width), bool)
            fits = fits_in_space(offsets[:, :, :width], values[:, :, :width], used, degree)
            yield _opinions(fits, lowest, degree, [-1] * len(choices))
            lowest = degree

    def _undo_logarithms(self, opinions: _Opinions, sizes: Any) -> None:
        """Brings all fits to the unit of the values. `sizes` are those of the nearest values."""
        rows = opinions.is_logarithm
        opinions.expected[rows] = expected = self._sign * np.exp(opinions.expected[rows])
        # A fit in logarithms that predicts nearly nothing is not precise for that, and one that
        # runs away says nothing.
        size = np.maximum(abs(expected), 0.5 * sizes[:, 0]) ** 2
        size[size > (30 * sizes.max(axis=1)) ** 2] = np.nan
        opinions.squares[rows] *= size
        opinions.next_term[rows] *= size


def _opinions(fits: LocalFits, lowest: int, highest: int, axes: list[int]) -> _Opinions:
    """Lays out the fits of these degrees. They come in one run of states for each of `axes`."""
    degrees, kinds = slice(lowest, highest + 1), fits.expected.shape[1]
    shape = (highest + 1 - lowest, kinds, len(axes))
    # What one more degree would change is a measure of what this one misses.
    change = np.zeros_like(fits.expected)
    change[:-1] = np.where(fits.freedom[1:, None] >= 0, np.diff(fits.expected, axis=0) ** 2, 0)
    shared = (np.repeat(one[degrees, None], kinds, 1) for one in (fits.freedom, fits.leverage))
    arrays = (fits.expected[degrees], fits.squares[degrees], *shared, change[degrees])
    is_logarithm, axis = np.zeros(shape, bool), np.zeros(shape, int) + axes
    is_logarithm[:, 1:] = True
    rows = [one.reshape(axis.size, -1) for one in arrays]
    return _Opinions._make([*rows, is_logarithm.ravel(), axis.ravel()])


def _variances(opinions: _Opinions, floor: Any) -> Any:
    """Returns the variance of each fit's prediction. It is infinite if the fit is of no use."""
    expected, squares, freedom, leverage, next_term, *_ = opinions
    is_usable, own = (freedom > 0) & np.isfinite(expected + squares), squares / freedom
    # A fit with few spare points may be close by chance, so its scatter is drawn towards that of
    # the best fit with many.
    spare = np.where(is_usable, freedom, 0)
    most = spare.max(axis=0)
    has_many = is_usable & (spare >= np.maximum(np.minimum(most - 1, 4), np.minimum(most, 2)))
    noise = np.where(has_many, own, np.inf).min(axis=0)
    # But that one may reach across a jump.
    beyond_chance = _BEYOND_CHANCE * np.maximum(own, floor**2)
    noise = np.where(freedom >= 2, np.minimum(noise, beyond_chance), noise)
    scatter = np.maximum((squares + _PRIOR_POINTS * noise) / (freedom + _PRIOR_POINTS), floor**2)
    variance = scatter * (1 + leverage) * (1 + 2 / freedom) + _NEXT_TERM * next_term
    return np.where(is_usable & np.isfinite(variance), variance, np.inf)


def _consensus(opinions: _Opinions, floor: Any) -> tuple[Any, Any]:
    """Returns the weighted mean of the fits, and its error with their disagreement in it."""
    if not len(opinions.axis):
        return np.zeros(len(floor)), np.full(len(floor), np.inf)
    variance = _variances(opinions, floor)
    expected = np.where(variance < np.inf, opinions.expected, 0)
    least = variance.min(axis=0)
    weight = np.where(variance < np.inf, least / variance, 0) ** _PREFERENCE
    weight /= np.maximum(weight.sum(axis=0), 1)
    mean = (weight * expected).sum(axis=0)
    spread = np.where(weight > 0, weight * (variance + (expected - mean) ** 2), 0).sum(axis=0)
    return mean, np.where(least < np.inf, np.sqrt(spread), np.inf)


def _scales(values: Any, kelvin: float | None) -> list[Scale]:
    """Returns the scales on which a variable with these sorted values is worth taking."""
    scales: list[Scale] = [np.asarray]
    positive = values[values + (kelvin or 0) > 0] + (kelvin or 0)
    if len(positive) < 3 or len(positive) < len(values) - 2:
        return scales
    ratio = positive[-1] / positive[0]
    if kelvin is not None:
        scales += [lambda t: 1 / (t + kelvin)] * bool(1.1 < ratio < 5)
        return scales + [lambda t: np.log(t + kelvin)] * bool(ratio > 2)
    # Properties of dilute solutions go with the root of the concentration.
    scales += [np.sqrt] * bool(ratio > 2)
    return scales + [lambda c: np.log(np.where(c > 0, c, np.nan))] * bool(ratio > 5)
