"""Sets aside the points of a table that are off its trend or out of place in its layout."""

from typing import Any

import numpy as np

from aed.evaluation.audit.layout import StateLayout, state_keys
from aed.evaluation.audit.printed_numbers import PrintedNumbers
from aed.evaluation.audit.slips import Slips, slips_of
from aed.evaluation.audit.surface import LARGEST_TABLE, SurfaceFit, fit_surface
from aed.evaluation.audit.trends import Prediction, Trend

FEWEST_POINTS = 5
SUSPECT_FROM = 3.2
"""In standard uncertainties of the trend."""
_AT_A_GLANCE = 2.7
_STANDS_OUT = 12.0
_ROUNDS = 3
_OFF_THE_SURFACE = 5.5
_NEIGHBOURS_REDONE = 16
_FAR = 4.0
# The chance that a wrong cell is a copy of the one in another row.
_COPIED = 0.02
# A row's slips are tried if it is so much less probable than most. At these odds it is set aside.
_SURPRISE = 400.0
_MISPLACED_ODDS = 10.0


class Screening:
    """The trend of a table without its suspects, and what that predicts for every row.

    `along` has the predictions by the lines of each variable alone. Of the rows that were
    `set_aside`, `rows` are those that remain suspect.
    """

    def __init__(self, numbers: PrintedNumbers) -> None:
        x, y, count = numbers.x, numbers.y, len(numbers.y)
        self.numbers, self.layout = numbers, StateLayout(x)
        self.trend = trend = Trend(x, y, numbers.steps, [one.kelvin for one in numbers.columns])
        self.far = np.array([_far_outside(cells) for cells in x.T])
        self.predicted = Prediction(np.zeros(count), np.zeros(count))
        self.along = Prediction(np.zeros(x.T.shape), np.zeros(x.T.shape))
        self._slips: dict[tuple[int, int], tuple[Slips, Any]] = {}
        most = min(count // 4 + 1, count - FEWEST_POINTS + 1)
        kept = np.ones(count, bool)
        self._is_doubled = self._doubled()
        new = np.flatnonzero(self.far.any(axis=0) | self._is_doubled)[:most]
        everyone = trend.surroundings.in_tree_order()
        kept[new] = False
        trend.keep(kept)
        self._predict(everyone, glance=True)
        has_tried_states, for_state = False, new.tolist()
        for number in range(_ROUNDS):
            if room := most - (~kept).sum():
                worst = self._worst(kept, SUSPECT_FROM if number else _AT_A_GLANCE)
                # A wrong value makes its neighbours look vague, so states are tried after values.
                if not has_tried_states and (number or not len(worst)):
                    has_tried_states = True
                    for_state += (misplaced := self._misplaced())
                    worst += [row for row in misplaced if kept[row] and row not in worst]
                new = np.append(new, worst[:room]).astype(int)
            if not len(new):
                break
            kept[new] = False
            trend.keep(kept)
            near = trend.surroundings.nearest(x[new], new, _NEIGHBOURS_REDONE)
            self._predict(np.union1d(near, np.flatnonzero(~kept)), glance=False)
            new = new[:0]
        self.set_aside = rows = np.flatnonzero(~kept)
        if len(rows):
            gaps = abs(numbers.y - self.predicted.expected)
            is_off = (abs(self.misses[rows]) > 2.5) | (gaps[rows] > 9 * np.median(gaps[kept]))
            rows = rows[is_off | np.isin(rows, for_state)]
        self.rows = rows

    @property
    def misses(self) -> Any:
        """Each value's distance from the trend, in standard uncertainties."""
        misses = (self.numbers.y - self.predicted.expected) / self.predicted.error
        return np.where(np.isnan(misses), 0, misses)

    def state_slips(self, row: int, axis: int) -> tuple[Slips, Any]:
        """Returns the slips in a cell of the state, and the odds that the layout gives each."""
        if (row, axis) not in self._slips:
            slips = slips_of(self.numbers.state_text(row, axis), self.layout.columns[axis].decimals)
            if self._is_doubled[row]:
                slips = slips.with_vacant(self.layout.columns[axis].guesses(row), _COPIED)
            cells = np.append(slips.numbers, self.numbers.x[row, axis])
            chances = self.layout.chance(np.full(len(cells), row), axis, cells)
            if (kelvin := self.numbers.columns[axis].kelvin) is not None:
                chances[:-1] *= slips.numbers + kelvin > 0
            # Within the jitter of one isotherm there is nothing to correct.
            if (levels := self.trend.levels[axis]).has_jitter and levels.count < len(
                self.numbers.y
            ) / 3:
                level = levels.of(cells)
                chances[:-1] *= level[:-1] != level[-1]
            self._slips[row, axis] = slips, slips.chances * chances[:-1] / chances[-1]
        return self._slips[row, axis]

    def surface(self, kept: Any) -> SurfaceFit:
        numbers = self.numbers
        return fit_surface(numbers.x, numbers.y, kept, 0.5 * numbers.steps + 1e-150)

    def next_to(self, rows: Any) -> Any:
        """Returns the rows that lie next to each of these, whether they are set aside or not."""
        x = self.numbers.x
        return self.trend.surroundings.nearest(x[rows], rows, 2 * x.shape[1], among_all=True)

    def _doubled(self) -> Any:
        """Marks the rows with one state and different values, if the table has few of them."""
        x, y, is_repeated = self.numbers.x, self.numbers.y, self.layout.is_repeated
        marks = np.zeros(len(y), bool)
        if 0 < len(rows := np.flatnonzero(is_repeated)) <= 2 + len(y) // 50:
            keys = state_keys(np.column_stack([x[rows], y[rows]]))
            _, place, counts = np.unique(keys, return_inverse=True, return_counts=True)
            marks[rows] = counts[place] == 1
        return marks

    def _predict(self, rows: Any, *, glance: bool) -> None:
        found = self.trend.at_rows(rows, glance=glance)
        for whole, part in zip((self.predicted, self.along), found, strict=True):
            whole.expected[..., rows], whole.error[..., rows] = part

    def _worst(self, kept: Any, least: float) -> list[int]:
        """Returns the rows that are off, and farther off than their neighbours, the worst first.

        A row that is only a little off must also stand out from the scatter of the whole table.
        """
        misses, gaps = abs(self.misses) * kept, abs(self.numbers.y - self.predicted.expected)
        typical = np.sort(gaps[kept])[kept.sum() // 2]
        is_off = (misses > least) & (misses * gaps > _STANDS_OUT * typical)
        if least < SUSPECT_FROM and 8 <= len(kept) <= LARGEST_TABLE:
            # A glance may be vague where one polynomial through the whole table is not.
            whole = self.surface(kept).miss * kept
            is_off |= whole > _OFF_THE_SURFACE
            misses = np.maximum(misses, whole * (whole > _OFF_THE_SURFACE))
        if not len(rows := np.flatnonzero(is_off)):
            return []
        near = self.trend.surroundings.nearest(self.numbers.x[rows], rows, 4)
        rows = rows[misses[rows] >= misses[near].max(axis=1)]
        return list(rows[np.argsort(-misses[rows], kind="stable")].tolist())

    def _misplaced(self) -> list[int]:
        """Returns the rows whose state would fit the layout far better after a slip."""
        x, layout = self.numbers.x, self.layout
        odds = np.zeros(len(x))
        # A point that has strayed from the others is predicted vaguely, or else badly.
        y, (expected, error) = self.numbers.y, self.predicted
        fit = density(y - expected, np.minimum(error, 2 * np.ptp(y) + 1e-300))
        gain = np.sort(fit)[len(x) * 2 // 3] / (fit + 1e-300)
        for axis in range(x.shape[1]):
            own = layout.own_chances(axis)
            surprise = gain * np.sort(own)[len(x) // 2] / own
            if surprise.max() <= _SURPRISE:
                continue
            rows = np.argsort(-surprise, kind="stable")[: 2 + len(x) // 40]
            for row in rows[surprise[rows] > _SURPRISE].tolist():
                best = self.state_slips(row, axis)[1].max(initial=0)
                odds[row] = max(odds[row], max(gain[row], 1) * best)
        rows = np.flatnonzero(odds > _MISPLACED_ODDS)
        return list(rows[np.argsort(-odds[rows], kind="stable")])


def density(misses: Any, errors: Any) -> Any:
    """Student's distribution with four degrees of freedom, since real scatter has long tails."""
    return np.nan_to_num(0.375 / errors * (1 + (misses / errors) ** 2 / 4) ** -2.5)


def _far_outside(cells: Any) -> Any:
    """Marks a lone cell that lies several times the others' range beyond them, on any scale."""
    low, lowest_but_one, highest_but_one, high = np.sort(cells)[[0, 1, -2, -1]]
    if lowest_but_one == highest_but_one:
        return np.zeros(len(cells), bool)
    is_high = high - highest_but_one > _FAR * (highest_but_one - low)
    is_high &= not (low > 0 and high / highest_but_one < highest_but_one / low)
    is_low = lowest_but_one - low > _FAR * (high - lowest_but_one) and low != 0
    return (cells == high) & is_high | (cells == low) & is_low
