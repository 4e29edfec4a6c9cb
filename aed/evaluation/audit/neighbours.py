"""Finds the neighbours of any state in a table: along each variable's lines, and all around."""

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

# Values of a variable are one level, such as an isotherm, if they lie within these shares of its
# range from the next one and from all.
_LEVEL_GAP = 0.008
_LEVEL_WIDTH = 0.04
_FEWEST_ON_A_LINE = 4
_MIXER = 1_000_003


class Levels:
    """The levels of one variable. Values that are all but equal share one."""

    def __init__(self, column: Any) -> None:
        ordered = np.sort(column)
        self.values = values = ordered[np.append(True, np.diff(ordered) > 0)]
        # One wild value must not set the scale.
        cut = 1 + len(ordered) // 50 if len(values) > 3 else 0
        self.span = (ordered[-1 - cut] - ordered[cut]) or np.ptp(values) or 1.0
        gaps = np.diff(values)
        is_apart = (gaps > _LEVEL_GAP * self.span) | (gaps > 0.1 * abs(values[1:]))
        starts, ends = np.append(True, is_apart), np.append(is_apart, True)
        is_wide = (values[ends] - values[starts] > _LEVEL_WIDTH * self.span)[np.cumsum(starts) - 1]
        self._low, self._high = values[starts | is_wide], values[ends | is_wide]
        self._borders = (self._low[1:] + self._high[:-1]) / 2
        self.count = len(self._low)
        self._middles = (self._low + self._high) / 2
        self._ranks = np.arange(self.count) / max(self.count - 1, 1)
        self.has_jitter = self.count < len(values)

    def of(self, values: Any) -> Any:
        """Returns the number of each value's level, or -1 if it is on none."""
        level = np.searchsorted(self._borders, values)
        low, high = self._low[level], self._high[level]
        return np.where((values >= 2 * low - high) & (values <= 2 * high - low), level, -1)

    def position(self, values: Any) -> Any:
        """Returns a measure of distance, halfway between the values and the ranks of levels."""
        return np.interp(values, self._middles, self._ranks) + values / self.span


class Window(NamedTuple):
    """`rows` and the mask `used` have a row for each neighbour, and a column for each state."""

    rows: Any
    used: Any


class Lines:
    """The lines of a table along one variable, on each of which the variables `fixed` are level.

    A variable that changes together with this one, as a vapour pressure does with the temperature,
    is not among the fixed ones.
    """

    def __init__(self, x: Any, levels: list[Levels], axis: int) -> None:
        self.axis, self._levels = axis, levels
        others = (n for n in range(x.shape[1]) if n != axis)
        self.fixed = sorted(others, key=lambda n: levels[n].count)
        while True:
            self._keys, line, sizes = np.unique(
                self._key(x), return_inverse=True, return_counts=True
            )
            self.share = float(np.mean(sizes[line] >= _FEWEST_ON_A_LINE))
            is_free = self.fixed and levels[self.fixed[-1]].count > 0.6 * levels[axis].count
            if self.share >= 0.55 or not is_free or levels[axis].count < _FEWEST_ON_A_LINE:
                break
            self.fixed.pop()
        self.is_whole = self.share > 0.9 and len(self.fixed) == x.shape[1] - 1
        self._stride = len(levels[axis].values) + 1
        self._marks = line * self._stride + np.searchsorted(levels[axis].values, x[:, axis])
        self._order = np.argsort(self._marks, kind="stable")
        self.keep(np.ones(len(x), bool))

    def _key(self, x: Any) -> Any:
        key = np.zeros(len(x), np.int64)
        for other in self.fixed:
            key = key * _MIXER + self._levels[other].of(x[:, other]) + 1
        return key

    def keep(self, kept: Any) -> None:
        """From now on, only the rows of this mask are neighbours."""
        self._rows = self._order[kept[self._order]]
        self._sorted, self._place = self._marks[self._rows], np.full(len(kept), -1)
        self._place[self._rows] = np.arange(len(self._rows))

    def windows(self, at: Any, own: Any, shapes: list[tuple[int, int]]) -> list[Window]:
        """Returns the neighbours of the states `at`, without their `own` rows (-1 for none).

        A shape is a width, and a side: 0 for around the state, -1 for below it, 1 for above.
        """
        key = self._key(at)
        line = np.minimum(np.searchsorted(self._keys, key), len(self._keys) - 1)
        rank = np.searchsorted(self._levels[self.axis].values, at[:, self.axis])
        start, end, place = np.searchsorted(
            self._sorted, [line * self._stride + n for n in (0, self._stride, rank)]
        )
        is_own = (own >= 0) & (self._place[own] >= 0)
        below = np.where(is_own, self._place[own], place) - start
        count = (end - start - is_own) * (self._keys[line] == key)
        found = []
        for width, side in shapes:
            first = below - width * (1 - side) // 2
            moved = np.maximum(np.minimum(first, count - width), 0)
            places = moved + np.arange(width)[:, None]
            used = places < count
            if side:
                used &= (first == moved) & (below > 0) & (below < count)
            places += start + (places >= below) * is_own
            found.append(Window(self._rows[np.minimum(places, len(self._rows) - 1)], used))
        return found


class Surroundings:
    """Finds the nearest rows to a state, over all variables."""

    def __init__(self, x: Any, levels: list[Levels]) -> None:
        self._levels = levels
        self._positions = self._position(x)
        self.keep(np.ones(len(x), bool))
        self._whole = self._rows, self._tree

    def _position(self, x: Any) -> Any:
        return np.column_stack([one.position(x[:, n]) for n, one in enumerate(self._levels)])

    def keep(self, kept: Any) -> None:
        self._rows = np.flatnonzero(kept)
        self._tree = KDTree(self._positions[self._rows])

    def in_tree_order(self) -> Any:
        """Returns the kept rows with near ones together, so that a search stays in the cache."""
        return self._rows[self._tree.indices]

    def nearest(self, at: Any, own: Any, count: int, *, among_all: bool = False) -> Any:
        """Returns for each state the `count` nearest rows but its own, or as many as there are."""
        rows, tree = self._whole if among_all else (self._rows, self._tree)
        count = min(count + 1, len(rows))
        rows = rows[tree.query(self._position(at), count)[1].reshape(len(at), count)]
        is_past_own = np.cumsum(rows == own[:, None], axis=1)[:, :-1] > 0
        return np.where(is_past_own, rows[:, 1:], rows[:, :-1])
