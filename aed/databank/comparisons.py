"""Printed tables of deviations, each row tied to the measurement that it repeats."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from aed.databank.readings import Reading
from aed.errors import refuse_all
from aed.store.schema.databank import dataset, point

# A report may copy a state a little differently from one table to the next.
STATE_TOLERANCE = 0.01
TEMPERATURE_TOLERANCE_K = 0.5


def tie_comparisons(
    connection: sa.Connection,
    name: str,
    readings: Sequence[Reading],
    compared_table_id: int,
    property_id: int,
) -> list[dict[str, Any]]:
    """Rows for the table of comparisons. Closest pairs are tied first, each point once."""
    query = (
        sa.select(point, dataset.c.citation_id)
        .join(dataset)
        .where(dataset.c.table_id == compared_table_id, dataset.c.property_id == property_id)
    )
    points = connection.execute(query).all()
    cells: dict[int, dict[str, Reading]] = defaultdict(dict)
    for reading in readings:
        cells[reading.row][reading.column.role] = reading
    firsts = {row: next(iter(roles.values())) for row, roles in cells.items()}
    pairs = sorted(
        (distance, abs(cells[row]["measured"].value - candidate.value), row, candidate.id)
        for row, first in firsts.items()
        if {"measured", "calculated"} <= cells[row].keys()
        for candidate in points
        if (distance := _distance(first, candidate)) is not None
    )
    tied: dict[int, int] = {}
    used: set[int] = set()
    for *_, row, point_id in pairs:
        if row not in tied and point_id not in used:
            tied[row] = point_id
            used.add(point_id)
    refuse_all(
        [
            f"{name}, line {first.line}: needs a calculated and a measured value, and a point of "
            f"its own at {first.state['printed_state']} from its source in the compared table."
            for row, first in firsts.items()
            if row not in tied
        ]
    )
    return [
        {
            "table_row": row,
            "point_id": tied[row],
            "temperature_c": firsts[row].state["temperature_c"],
            "molality": firsts[row].state.get("molality"),
            "calculated": roles["calculated"].value,
            "measured": roles["measured"].value,
            "deviation_percent": roles["deviation"].value if "deviation" in roles else None,
        }
        for row, roles in cells.items()
    ]


def _distance(reading: Reading, candidate: sa.Row[Any]) -> float | None:
    if reading.source_id not in (None, candidate.citation_id):
        return None
    low, high = candidate.temperature_min_c, candidate.temperature_max_c
    if low is None:
        low = high = candidate.temperature_c
    celsius = reading.state["temperature_c"]
    gaps = [max(low - celsius, celsius - high, 0) / TEMPERATURE_TOLERANCE_K]
    for variable in ("molality", "pressure_mpa"):
        ours, theirs = reading.state.get(variable), getattr(candidate, variable)
        if ours is not None and theirs is not None and ours != theirs:
            gaps.append(abs(ours - theirs) / max(ours, theirs) / STATE_TOLERANCE)
    return float(sum(gaps)) if max(gaps) <= 1 else None
