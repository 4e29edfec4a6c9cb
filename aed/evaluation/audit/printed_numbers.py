"""A dataset's numbers as they were printed, since a slip is made in those."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from aed.evaluation.dataset_arrays import DatasetArrays
from aed.formats.sheets.cells import last_place
from aed.quantities.units import ZERO_CELSIUS_K

# A number that begins a part of a printed state, or follows a name: "25 °C; frequency = 1 MHz".
_CELL = re.compile(
    r"(?:^|(?<=; )|(?<= = ))([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?)(?=[ ;]|$)"
)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")
_DECIMALS = re.compile(r"[.,](\d*)")


class StateColumn(NamedTuple):
    """A variable of state. `kelvin` is what makes a temperature absolute, and None for others."""

    name: str
    unit: str = ""
    kelvin: float | None = None


class PrintedNumbers(NamedTuple):
    """The variables that vary, with a column of `x` for each, and the values `y`.

    `steps` has the size of each value's last digit. `state_text` gives the cell of a row and a
    column, and `value_texts` has the values' cells, or is None if `y` is not what they say.
    `scale` turns `y` into the common unit. It is NaN if they are not in proportion.
    """

    columns: list[StateColumn]
    x: Any
    y: Any
    steps: Any
    state_text: Callable[[int, int], str]
    value_texts: Sequence[str] | None
    scale: float = 1.0

    def value_decimals(self, row: int) -> int:
        """Returns the decimals of the values around a row, since a cell may lose its last zeros."""
        texts = () if self.value_texts is None else self.value_texts[max(row - 3, 0) : row + 4]
        counts = sorted(len(found[1]) if (found := _DECIMALS.search(t)) else 0 for t in texts)
        return counts[len(counts) * 2 // 3] if counts else 0

    def value_in_words(self, value: float, row: int, common_unit: str) -> str:
        """Returns a value as that row would print it."""
        if self.value_texts is None:
            return f"{value:.5g} {common_unit}"
        if "e" in self.value_texts[row].lower() or (decimals := self.value_decimals(row)) > 8:
            return f"{value:.5g}"
        return f"{value:.{decimals}f}"

    def state_in_words(self, row: int, axis: int) -> tuple[str, str]:
        """Returns the name of a variable, and its cell in that row with the unit."""
        column = self.columns[axis]
        return column.name, f"{self.state_text(row, axis)} {column.unit}".rstrip()


def printed_numbers(dataset: DatasetArrays, states: Sequence[str | None]) -> PrintedNumbers:
    """`states` has each point's printed state. Where they cannot be read, the stored ones serve."""
    stored = {name: v for name, v in _stored_variables(dataset).items() if np.ptp(v) > 0}
    read = _read(dataset, states)
    if read is None or (dataset.about.origin == "print" and len(read[0]) < len(stored)):
        x = np.array(list(stored.values())).reshape(-1, len(dataset)).T
        read = list(map(_stored_column, stored)), x, lambda row, n: f"{x[row, n]:.10g}"
    scale, texts = dataset.printed_scale(), dataset.printed
    if np.isfinite(scale) and scale:
        y, steps = dataset.value / scale, dataset.steps / abs(scale)
    elif all(map(_NUMBER.fullmatch, texts)):
        scale, y, steps = np.nan, texts.astype(float), np.array(list(map(last_place, texts)))
    else:
        scale, y, steps, texts = 1.0, dataset.value, dataset.steps, None
    # Values that were converted before they were printed have digits that mean nothing. If some
    # are equal, the least difference shows the step in which they were measured.
    gaps = np.diff(np.sort(y))
    if (steps < 1e-8 * abs(y)).mean() > 0.5 and 0.1 < (gaps == 0).mean() < 1:
        steps = np.maximum(steps, gaps[gaps > 0].min())
    return PrintedNumbers(read[0], read[1], y, steps, read[2], texts, scale)


def _read(
    dataset: DatasetArrays, states: Sequence[str | None]
) -> tuple[list[StateColumn], Any, Callable[[int, int], str]] | None:
    words = _CELL.split(states[0] or "")[::2]
    x = np.empty((len(states), len(words) - 1))
    for row, state in enumerate(states):
        parts = _CELL.split(state or "")
        if parts[::2] != words:
            return None
        x[row] = [float(text.replace(",", ".")) for text in parts[1::2]]
    columns, places = [], list[int]()
    for place, cells in enumerate(x.T):
        name = words[place].rpartition("; ")[2].removesuffix(" = ")
        is_new = np.ptp(cells) > 0 and not any(_in_step(cells, x[:, n]) for n in places)
        # A printed table's state also shows the raw readings from which a value was computed.
        is_state = dataset.about.origin != "print" or not name
        if is_new and (is_state or any(_in_step(cells, one) for one in _conditions(dataset))):
            columns.append(
                _column(dataset, cells, name, words[place + 1].partition(";")[0].strip())
            )
            places.append(place)
    return columns, x[:, places], lambda row, n: _CELL.findall(states[row] or "")[places[n]]


def _conditions(dataset: DatasetArrays) -> list[Any]:
    return [*dataset.others.values(), *dataset.amounts]


def _in_step(one: Any, other: Any) -> bool:
    """Tells whether one is a linear function of the other, as in another unit."""
    one, other = one - one[0], other - other[0]
    at = abs(one).argmax()
    return bool(other[at] and abs(one / one[at] - other / other[at]).max() < 1e-7)


def _column(dataset: DatasetArrays, cells: Any, name: str, unit: str) -> StateColumn:
    if name == "temperature" and unit == "K":
        return StateColumn(name, unit, 0.0)
    if name:
        return StateColumn(name, unit)
    if _in_step(cells, dataset.t):
        degree = np.ptp(cells) / np.ptp(dataset.t)
        return StateColumn("temperature", unit, (dataset.t[0] + ZERO_CELSIUS_K) * degree - cells[0])
    # A table's lowest pressure may stand for the vapour pressure, where that is higher.
    is_raised = cells > cells.min()
    if _in_step(cells, dataset.p) or (
        np.ptp(cells[is_raised]) and _in_step(cells[is_raised], dataset.p[is_raised])
    ):
        return StateColumn("pressure", unit)
    name = "molality" if unit.startswith("mol/kg") else "concentration"
    label = next((one for one in dataset.medium.labels if unit.endswith(f" {one}")), None)
    return StateColumn(f"{name} of {label}" if label else name, unit.removesuffix(f" {label}"))


def _stored_variables(dataset: DatasetArrays) -> dict[str, Any]:
    """Returns the variables of state, leaving out those that repeat another."""
    named = dataset.variables()
    if any(name.startswith("x(") for name in named):
        named = {k: v for k, v in named.items() if k not in dataset.medium.amount_names}
    # The last mole fraction of a melt follows from the others.
    named.pop(dataset.medium.amount_names[-1] if dataset.medium.kind == "melt" else "", None)
    return named


def _stored_column(name: str) -> StateColumn:
    if name.startswith("m_"):
        return StateColumn(f"molality of {name[2:]}", "mol/kg")
    if name.startswith(("x_", "x(")):
        return StateColumn(f"mole fraction of {name[2:].removesuffix(')')}")
    return {
        "t": StateColumn("temperature", "°C", ZERO_CELSIUS_K),
        "p": StateColumn("pressure", "MPa"),
        "S": StateColumn("salinity", "g/kg"),
    }.get(name, StateColumn(name))
