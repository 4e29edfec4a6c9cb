"""The uncertainty of an answer: the stated one, or what the measurements show if that is more.

It is worked out at the middle of a fine grid's cells, so that a million states take one table.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from aed.correlations.choice import ChoiceResult
from aed.correlations.evidence.check import EquationCheck, larger, smaller
from aed.correlations.evidence.patches import concentration_root, each_solute, place_of, size_of
from aed.correlations.models import ratios

# The cells in a K, in a unit of the concentration's root, and in a MPa.
_CELLS = (0.4, 50.0, 0.2)
_LOWEST_C = -300.0
# A solution counts as wholly mixed from about 5 % of a second solute.
_MIXED = 10.0
_CHUNK = 32768


def earned_at(check: EquationCheck, state: Sequence[float], value: float, stated: float) -> float:
    """Returns the expanded uncertainty at one state. NaN stands for an unknown one, also here."""
    medium = check.equation.medium
    scaled = (state[0] - _LOWEST_C, concentration_root(medium, state[2:]), state[1])
    cell = tuple(int(x * count) for x, count in zip(scaled, _CELLS, strict=True))
    share, wider = _with_parts(check, state[2:], lambda one: _in_cell(one, cell))
    earned = share * size_of(check.equation, value)
    return float(earned or math.nan) if math.isnan(stated) else float(max(earned, stated * wider))


def _in_cell(check: EquationCheck, cell: tuple[int, ...]) -> tuple[Any, Any]:
    if cell not in check.cells:
        check.cells[cell] = _in_cells(check, cell)
    return check.cells[cell]


def _in_cells(check: EquationCheck, cells: Sequence[Any]) -> tuple[Any, Any]:
    t, root, p = ((number + 0.5) / count for number, count in zip(cells, _CELLS, strict=True))
    return check.at(place_of(check.equation.medium, t + _LOWEST_C, root, p))


def _with_parts(
    check: EquationCheck, amounts: Sequence[Any], look_up: Callable[[EquationCheck], Sequence[Any]]
) -> tuple[Any, Any]:
    """A ratio is no surer than its factors together, nor a mixture than its solutes by mass."""
    share, wider = look_up(check)
    if not check.parts:
        return share, wider
    own = [_with_parts(part, amounts, look_up)[0] for part in check.parts]
    if check.equation.about.model == ratios.NAME:
        return larger(share, sum(x * x for x in own) ** 0.5), wider
    medium = check.equation.medium
    masses = dict(zip(medium.labels, each_solute(medium, amounts), strict=True))
    total = sum(masses.values(), 1e-150)
    weights = (masses[part.equation.medium.labels[0]] for part in check.parts)
    mean = sum(x * weight for x, weight in zip(own, weights, strict=True)) / total
    if not check.patches:
        # What is typical of mixtures does not hold for one salt with traces.
        unlike = abs(1 - sum(x * x for x in masses.values()) / total**2)
        share = share * smaller(_MIXED * unlike, 1.0)
    return larger(share, mean), wider


def earned_by_each(
    checks: Mapping[int, EquationCheck], found: ChoiceResult, state: Sequence[Any]
) -> Any:
    """Returns what `earned_at` gives for each state. `checks` are those of the chosen numbers."""
    import numpy as np

    chosen, beyond = found.chosen.reshape(-1), found.extrapolated.reshape(-1)
    value, stated, *flat = (np.reshape(x, -1) for x in (found.value, found.uncertainty, *state))
    earned = stated.copy()
    for number, check in checks.items():
        is_own = (chosen == number) & ~beyond
        own = slice(None) if is_own.all() else np.flatnonzero(is_own)
        if is_own.any():
            earned[own] = _on_arrays(check, [x[own] for x in flat], value[own], stated[own])
    return earned.reshape(found.chosen.shape)


def _on_arrays(check: EquationCheck, state: Sequence[Any], value: Any, stated: Any) -> Any:
    import numpy as np

    if not (check.patches or check.typical or check.parts):
        return stated
    found = np.empty(len(value))
    tables: dict[tuple[object, ...], Sequence[Any]] = {}
    for start in range(0, len(value), _CHUNK):
        part = slice(start, start + _CHUNK)
        t, p, *amounts = (variable[part] for variable in state)
        root = concentration_root(check.equation.medium, amounts) if amounts else np.zeros(len(t))
        cells = _Cells([t - _LOWEST_C, root, p], tables)
        share, wider = _with_parts(check, amounts, cells.look_up)
        np.fmax(share * size_of(check.equation, value[part]), stated[part] * wider, out=found[part])
    if np.isnan(stated[0]):
        found[(found == 0) & np.isnan(stated)] = np.nan
    return found


class _Cells:
    """The cells of some states. `tables` keeps what is known for a box of cells, for reuse."""

    def __init__(
        self, scaled: Sequence[Any], tables: dict[tuple[object, ...], Sequence[Any]]
    ) -> None:
        import numpy as np

        self._tables = tables
        self._ends = tuple(
            (int(x.min() * count), int(x.max() * count) + 1)
            for x, count in zip(scaled, _CELLS, strict=True)
        )
        self._cells = [
            (x * count).astype(np.intp) if high > low + 1 else low
            for x, count, (low, high) in zip(scaled, _CELLS, self._ends, strict=True)
        ]
        self._index: Any = None
        if math.prod(high - low for low, high in self._ends) <= 2 * len(scaled[0]):
            self._index, stride, first = 0, 1, 0
            for cell, (low, high) in zip(self._cells[::-1], self._ends[::-1], strict=True):
                if high > low + 1:
                    self._index = self._index + cell * stride if stride > 1 else cell
                    first, stride = first + low * stride, stride * (high - low)
            self._index = self._index - first

    def look_up(self, check: EquationCheck) -> tuple[Any, ...]:
        import numpy as np

        if self._index is None:
            return _in_cells(check, self._cells)
        if (key := (check, self._ends)) not in self._tables:
            grid = np.meshgrid(
                *(np.arange(*ends) for ends in self._ends), indexing="ij", sparse=True
            )
            shape = [high - low for low, high in self._ends]
            self._tables[key] = [
                np.broadcast_to(x, shape).ravel() if np.ndim(x) else x
                for x in _in_cells(check, grid)
            ]
        return tuple(
            x.take(self._index, mode="clip") if np.ndim(x) else x for x in self._tables[key]
        )
