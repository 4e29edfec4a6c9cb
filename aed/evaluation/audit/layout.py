"""How well a state fits the layout of its table, whatever value stands beside it.

Tables are regular. A cell repeats the one above, continues in equal steps, lies between its
neighbours, or repeats the cell one block earlier. Each column's own habits are learnt from it.
"""

from typing import Any

import numpy as np

_MOST_DECIMALS = 8
_LONGEST_BLOCK = 60
_LEARNT_FROM = 1500
_ROUNDS = 4


def decimals_of(numbers: Any) -> Any:
    """Returns how many decimals each number has, without trailing zeros."""
    shifted = np.multiply.outer(numbers, 10.0 ** np.arange(_MOST_DECIMALS))
    return (abs(shifted - np.rint(shifted)) > 1e-11 * abs(shifted)).sum(axis=-1)


class ColumnLayout:
    """Gives the probability of any number in any row of one column, from its other rows."""

    def __init__(self, cells: Any) -> None:
        self._cells, count = cells, len(cells)
        rows = np.arange(min(count, _LEARNT_FROM))
        self._sorted = ordered = np.sort(cells)
        low, self._middle, high = ordered[[count // 8, count // 2, -1 - count // 8]]
        self._width = (high - low) / 2 or abs(self._middle) / 10 or np.ptp(cells)
        decimals = decimals_of(cells[rows])
        self.decimals = int(np.sort(decimals)[len(rows) * 3 // 4])
        # A cell has as many decimals as the others, or fewer if its last ones are zeros.
        shares = np.bincount(decimals, minlength=_MOST_DECIMALS + 1) / len(rows)
        places = np.arange(_MOST_DECIMALS + 1)
        self._grains = np.cumsum(((shares + 0.02) * 10.0**-places)[::-1])[::-1]
        lags = np.arange(2, max(min(count // 2, _LONGEST_BLOCK), 2) + 1)[:, None]
        first = rows[: 3 * _LONGEST_BLOCK]
        misses = abs(cells[(first + lags) % count] - cells[first])
        self._block = int(lags[np.minimum(misses, self._width / 5).sum(axis=1).argmin(), 0])
        misses = abs(self._guesses(rows) - cells[rows])
        misses = np.sort(np.where(misses > 1e-9 * self._width, misses, np.nan), axis=1)
        typical = misses[np.arange(len(misses)), np.isfinite(misses).sum(axis=1) // 3]
        self._spreads = np.fmin(typical, self._width)[:, None]
        parts = self._parts(rows, cells[rows])
        self._weights = np.full(len(parts), 1 / len(parts))
        for _ in range(_ROUNDS):
            self._weights *= (parts / (self._weights @ parts)).sum(axis=1)
            self._weights = (self._weights + 0.05) / (len(rows) + 0.05 * len(parts))
        self._weights[-1] += 0.3 / len(rows)
        rest = np.arange(len(rows), count)
        later = [
            self.chance(part, cells[part])
            for part in np.array_split(rest, len(rest) // 50_000 + 1)
            if len(part)
        ]
        self.own_chances = np.concatenate([self._weights @ parts, *later])
        """The probability of each row's own cell."""

    def _guesses(self, rows: Any) -> Any:
        places = rows + np.array([-1, 1, -2, 2, -self._block, self._block])[:, None]
        is_inside = (places >= 0) & (places < len(self._cells))
        above, below, higher, lower, *blocks = np.where(
            is_inside, self._cells[places * is_inside], np.nan
        )
        steps = (above + below) / 2, 2 * above - higher, 2 * below - lower
        return np.array([above, below, *steps, *blocks])

    def _parts(self, rows: Any, numbers: Any) -> Any:
        """Returns the probability by each habit: a guess met, or nearly; a level; or anything."""
        misses = abs(self._guesses(rows) - numbers)
        grain, margin = self._grains[decimals_of(numbers)], 1e-9 * self._width
        near = grain / (2.2 * self._spreads) / (1 + (misses / self._spreads) ** 2 / 2) ** 1.5
        first, last = np.searchsorted(self._sorted, [numbers - margin, numbers + margin])
        alike = last - first - (abs(self._cells[rows] - numbers) <= margin)
        anywhere = (
            grain / (np.pi * self._width) / (1 + ((numbers - self._middle) / self._width) ** 2)
        )
        return np.vstack(
            [
                misses <= margin,
                np.fmin(np.fmax(near, 0), 1),
                alike / len(self._cells),
                anywhere + 1e-300,
            ]
        )

    def guesses(self, row: int) -> Any:
        """Returns what the column's habits would put in a row, and its levels if they are few."""
        levels = np.unique(self._cells[:_LEARNT_FROM])
        found = np.append(self._guesses(np.array([row])), levels[:_LONGEST_BLOCK])
        return found[np.isfinite(found) & (abs(found - self._cells[row]) > 1e-9 * self._width)]

    def chance(self, rows: Any, numbers: Any) -> Any:
        return self._weights @ self._parts(rows, numbers)


def state_keys(x: Any) -> Any:
    """Returns a number for each row of states, which equal states share."""
    keys = np.zeros(len(x), np.uint64)
    for column in x.T:
        bits = (column + 0.0).astype(np.float32).view(np.uint32).astype(np.uint64)
        keys = (keys ^ bits ^ (keys >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
    return keys


class StateLayout:
    """The layout of all columns. A state that another row has is rare, unless many are repeated."""

    def __init__(self, x: Any) -> None:
        self._x = x
        self.columns = [ColumnLayout(cells) for cells in x.T]
        self._keys = state_keys(x)
        self._sorted = np.sort(self._keys)
        self.is_repeated = self._others(np.arange(len(x)), self._keys) > 0
        self._repeat_chance = min(2 * (max(self.is_repeated.sum() - 2, 0) + 0.2) / len(x), 1)

    def _others(self, rows: Any, keys: Any) -> Any:
        first, last = (np.searchsorted(self._sorted, keys, side) for side in ("left", "right"))
        return last - first - (self._keys[rows] == keys)

    def own_chances(self, axis: int) -> Any:
        """Returns the probability of each row's own cell for one variable."""
        return self.columns[axis].own_chances * np.where(self.is_repeated, self._repeat_chance, 1)

    def changed(self, rows: Any, axis: int, numbers: Any) -> Any:
        """Returns the states of these rows, with the numbers in place of one variable."""
        states = self._x[rows]
        states[:, axis] = numbers
        return states

    def chance(self, rows: Any, axis: int, numbers: Any) -> Any:
        """Returns the probability that each row has that number for one variable."""
        is_repeat = self._others(rows, state_keys(self.changed(rows, axis, numbers))) > 0
        return self.columns[axis].chance(rows, numbers) * np.where(
            is_repeat, self._repeat_chance, 1
        )
