"""Sorts a table's readings into datasets, and stores those with their points."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from aed.bibliography.short_codes import code_of
from aed.databank.layout import STATE_UNITS, Column
from aed.databank.readings import Reading
from aed.errors import InputError
from aed.quantities.units import SAME, tidy
from aed.records.table import Cells, Details, Table
from aed.registry.properties import KnownProperty
from aed.registry.spelling import folded
from aed.registry.systems import System, system_id
from aed.store.history import Change
from aed.store.records import Stored
from aed.store.schema.databank import composition, dataset, point


class Group(NamedTuple):
    """What the points of one dataset share."""

    source_id: int
    property: KnownProperty
    unit: str
    details: Details


def group_readings(
    table: Table, printed_in: int, readings: Sequence[Reading], follow: Callable[[str], int]
) -> dict[Group, list[Reading]]:
    """Applies the table's parts. One that picks out no value is a slip, and is refused."""
    details_of: dict[tuple[int, ...], Details] = {}
    picks = [part.where.source and follow(part.where.source) for part in table.parts]
    credits = [part.source and follow(part.source) for part in table.parts]
    groups = defaultdict(list)
    for reading in readings:
        source_id = reading.source_id or printed_in
        matching = []
        for number, part in enumerate(table.parts):
            if picks[number] in (None, source_id) and _matches(part.where, reading):
                matching.append(number)
                source_id = credits[number] or source_id
        key = tuple(matching)
        if key not in details_of:
            fields = {name: getattr(table, name) for name in Details.model_fields}
            for number in key:
                fields |= table.parts[number].model_dump(include=set(fields), exclude_unset=True)
            details_of[key] = Details(**fields)
        column = reading.column
        assert column.property
        groups[Group(source_id, column.property, column.unit, details_of[key])].append(reading)
    if idle := set(range(len(table.parts))).difference(*details_of):
        where = table.parts[min(idle)].where.model_dump(exclude_none=True)
        raise InputError(f"part {min(idle) + 1} picks out no value: nothing is at {where}.")
    return groups


def add_dataset(
    change: Change,
    table_id: int,
    system: System,
    columns: Sequence[Column],
    group: Group,
    readings: Sequence[Reading],
) -> None:
    dataset_id = change.new_id(dataset)
    point_ids = change.new_ids(point, len(readings))
    details = group.details
    row = details.model_dump(include={"kind", "method", "phase", "sample", "note"}) | {
        "id": dataset_id,
        "citation_id": group.source_id,
        "table_id": table_id,
        "system_id": system_id(change, system),
        "property_id": group.property.id,
        "printed_unit": group.unit,
        "conversion": _conversions(columns, readings[0].column),
        "uncertainty_kind": details.uncertainty_kind if details.uncertainty_percent else None,
        "first_point_id": point_ids[0],
        "point_count": len(readings),
    }
    points = (
        _point(reading, details) | {"id": point_id, "dataset_id": dataset_id}
        for point_id, reading in zip(point_ids, readings, strict=True)
    )
    shares = (
        {
            "point_id": point_id,
            "substance_id": s.id,
            "mole_fraction": system.mole_fractions[s.label],
        }
        for point_id in point_ids
        for s in system.substances
        if s.label in system.mole_fractions
    )
    label = f"{code_of(change.connection, group.source_id)}: {group.property.name} of {system.name}"
    change.add(dataset, [Stored(label, row)])
    change.add_points(
        {
            t: (t.c.keys(), (tuple(map(r.get, t.c.keys())) for r in rows))
            for t, rows in [(point, list(points))]
        }
    )
    change.add_points(
        {
            composition: (
                composition.c.keys(),
                [tuple(map(r.get, composition.c.keys())) for r in shares],
            )
        }
    )


def _matches(where: Cells, reading: Reading) -> bool:
    return (
        (where.column is None or folded(where.column) == folded(reading.column.header))
        and (where.section is None or folded(where.section) == folded(reading.section or ""))
        and (where.mark is None or where.mark == reading.mark)
    )


def _point(reading: Reading, details: Details) -> dict[str, Any]:
    percent = details.uncertainty_percent
    return {
        "pressure_basis": details.pressure_basis,
        **reading.state,
        "table_row": reading.row,
        "table_column": reading.column.number + 1,
        "value": reading.value,
        "printed_value": reading.text,
        "uncertainty": tidy(abs(reading.value) * percent / 100) if percent else None,
        "printed_uncertainty": f"{percent:g} %" if percent else None,
    }


def _conversions(columns: Sequence[Column], values: Column) -> str | None:
    steps = []
    for column in (*(c for c in columns if c.role in STATE_UNITS), values.across, values):
        if column and column.convert != SAME:
            scale, offset = column.convert
            step = f"{column.role} in {column.common_unit} = {scale:.10g} × value in {column.unit}"
            steps.append(f"{step} {offset:+.10g}" if offset else step)
    return "; ".join(steps) or None
