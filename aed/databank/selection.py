"""Selecting points by source, system and property."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import sqlalchemy as sa

from aed.bibliography.short_codes import code_of, find_record
from aed.errors import InputError
from aed.records.rows import Rows
from aed.records.runs import BATCH_ROWS
from aed.registry.properties import Properties
from aed.registry.substances import Substances
from aed.registry.systems import read_system, stored_name
from aed.store import views
from aed.store.schema.bibliography import citation
from aed.store.schema.databank import composition, condition
from aed.store.schema.registry import substance

FRACTION_TOLERANCE = 0.0005


class Filters(NamedTuple):
    """`source` is the work that measured the values, or the one whose table they came from."""

    source: str | None = None
    system: str | None = None
    property: str | None = None
    query: str | None = None


def conditions(
    connection: sa.Connection, view: sa.TableClause, filters: Filters
) -> list[sa.ColumnElement[bool]]:
    """For a view of points. An unknown name is refused, so that a slip is not an empty table."""
    for name, value in filters._asdict().items():
        if not isinstance(value, str | None):
            raise InputError(f"{name} takes one name, not a {type(value).__name__}.")
    found = []
    if filters.source is not None:
        code = code_of(connection, find_record(connection, filters.source))
        found.append(sa.or_(view.c.short_code == code, view.c.compiled_in == code))
    if filters.system is not None:
        found.append(view.c.system == stored_name(connection, filters.system))
        shares = views.compositions.c
        typed = read_system(filters.system, Substances(connection))
        for label, fraction in typed.mole_fractions.items():
            near = sa.func.abs(shares.mole_fraction - fraction) <= FRACTION_TOLERANCE
            holding = sa.select(shares.point_id).where(shares.substance == label, near)
            found.append(view.c.point_id.in_(holding))
    if filters.property is not None:
        found.append(view.c.property == Properties(connection).find(filters.property).name)
    if filters.query is not None:
        from aed.bibliography.search import hits

        codes = hits(connection, filters.query).with_only_columns(citation.c.short_code)
        found.append(view.c.short_code.in_(codes.order_by(None)))
    return found


def select_points(
    connection: sa.Connection, view: sa.TableClause, filters: Filters, limit: int | None = None
) -> Rows:
    """A stream of the view's rows, each with a mixture's composition added in words."""
    query = view.select().where(*conditions(connection, view, filters)).order_by(view.c.point_id)
    return with_compositions(connection, query.limit(limit))


def with_compositions(connection: sa.Connection, query: sa.Select[Any]) -> Rows:
    """`query` gives points in order of their number, which is its first column."""

    def stream() -> Iterator[tuple[Any, ...]]:
        with connection.execute(query.execution_options(yield_per=BATCH_ROWS)) as result:
            for batch in result.partitions():
                ends = batch[0][0], batch[-1][0]
                mixtures, others = _compositions(connection, *ends), _conditions(connection, *ends)
                yield from [(*row, mixtures.get(row[0]), others.get(row[0])) for row in batch]

    return Rows([*query.selected_columns.keys(), "composition", "conditions"], stream())


def _conditions(connection: sa.Connection, first: int, last: int) -> dict[int, str]:
    named: dict[int, dict[str, Any]] = defaultdict(dict)
    for row in connection.execute(
        condition.select().where(condition.c.point_id.between(first, last))
    ):
        named[row.point_id][row.quantity] = [row.value, row.unit]
    return {n: json.dumps(own, ensure_ascii=False, sort_keys=True) for n, own in named.items()}


def _compositions(connection: sa.Connection, first: int, last: int) -> dict[int, str]:
    query = (
        sa.select(*composition.c["point_id", "molality", "mole_fraction"], substance.c.label)
        .join(substance)
        .where(composition.c.point_id.between(first, last))
        .order_by(composition.c.point_id, composition.c.substance_id)
    )
    shares = defaultdict(list)
    for row in connection.execute(query):
        for share, unit in ((row.molality, "mol/kg"), (row.mole_fraction, "mol/mol")):
            if share is not None:
                shares[row.point_id].append(f"{row.label} {share:.14g} {unit}")
    return {point_id: "; ".join(parts) for point_id, parts in shares.items()}
