"""The rows of a printed table, read cell by cell into common units."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from aed.databank.layout import STATE_UNITS, Column
from aed.errors import InputError, NotFoundError, refuse_all
from aed.formats.cells import Cell, read_cell
from aed.formats.delimited import Sheet, heading_of
from aed.quantities.units import SAME, ZERO_CELSIUS_K, tidy


class Reading(NamedTuple):
    """One number of a table, with the state at which it holds. `row` counts from 1."""

    row: int
    line: int
    column: Column
    section: str | None
    source_id: int | None
    state: dict[str, Any]
    value: float
    text: str
    mark: str


def read_rows(sheet: Sheet, columns: list[Column], follow: Callable[[str], int]) -> list[Reading]:
    """Refuses all bad cells together. `follow` gives the work that a source cell names."""
    readings: list[Reading] = []
    problems: list[str] = []
    follow = cache(follow)
    section = None
    for number, (line, row) in enumerate(zip(sheet.lines, sheet.rows, strict=True), 1):
        if heading := heading_of(row):
            section = heading
            continue
        if row == sheet.header:
            continue
        state: dict[str, Any] = {}
        values: list[tuple[Column, Cell]] = []
        source_id = None
        for column in columns:
            text = row[column.number]
            try:
                if column.role == "source":
                    if not text:
                        raise InputError("the source is missing.")
                    source_id = follow(text)
                elif column.role in STATE_UNITS:
                    state = _with_variable(state, column, text, sheet)
                elif column.role != "ignore" and (cell := _number(column, text, sheet)):
                    values.append((column, cell))
            except (InputError, NotFoundError) as error:
                problems.append(f'{sheet.name}, line {line}, column "{column.header}": {error}')
        for column, cell in values:
            own = state
            if column.across:
                own = _with_variable(state, column.across, column.header, sheet)
            text = row[column.number]
            readings.append(
                Reading(number, line, column, section, source_id, own, cell.low, text, cell.mark)
            )
    refuse_all(problems)
    if not readings:
        raise InputError(f"{sheet.name} holds no values.")
    return readings


def _number(column: Column, text: str, sheet: Sheet) -> Cell | None:
    cell = read_cell(text, decimal_comma=sheet.decimal_comma)
    if cell is None:
        return None
    if cell.low != cell.high and column.role != "temperature":
        raise InputError(f'"{text}" is a range, which only a temperature may be.')
    if column.convert == SAME:
        return cell
    # Kelvin less 273.15 leaves noise that is large beside the result, though not beside 273.15.
    digits = 10 if column.convert.offset else 300
    low, high = (tidy(round(column.convert(end), digits)) for end in (cell.low, cell.high))
    return Cell(low, high, cell.mark)


def _with_variable(
    state: dict[str, Any], column: Column, text: str, sheet: Sheet
) -> dict[str, Any]:
    cell = _number(column, text, sheet)
    if cell is None:
        raise InputError(f"the {column.role} is missing.")
    if cell.low < (-ZERO_CELSIUS_K if column.role == "temperature" else 0):
        raise InputError(f"a {column.role} of {text} {column.unit} is impossible.")
    printed = "; ".join(filter(None, (state.get("printed_state"), f"{text} {column.unit}")))
    state = state | {"printed_state": printed}
    if column.role == "molality":
        return state | {"molality": cell.low}
    if column.role == "pressure":
        return state | {"pressure_mpa": cell.low, "pressure_basis": "stated"}
    if cell.low != cell.high:
        state |= {"temperature_min_c": cell.low, "temperature_max_c": cell.high}
    return state | {"temperature_c": tidy(cell.middle)}
