"""The one path of every write. It logs who, when, and each record's rows before and after.

A record is a row of a main table with the rows that it owns in others. Writers hold the
database's one write lock, so numbers and short codes can be given out without a race.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from itertools import islice
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

import sqlalchemy as sa

from aed.store.schema import bibliography, correlations, databank, history, registry

Row = dict[str, Any]
Rows = Mapping[sa.Table, Sequence[Row]]
_Item = TypeVar("_Item")

BATCH_ROWS = 5000
_LAST_CHANGE = sa.select(sa.func.max(history.change.c.id))

# For each main table, the tables whose rows it owns, by their column that points to it.
OWNED: dict[sa.Table, list[sa.Column[Any]]] = {
    bibliography.descriptor: [bibliography.relation.c.descriptor_id],
    bibliography.citation: [
        bibliography.person.c.citation_id,
        bibliography.keyword.c.citation_id,
        bibliography.extra_field.c.citation_id,
        bibliography.posting.c.citation_id,
        bibliography.link.c.citation_id,
    ],
    bibliography.retired_code: [],
    registry.substance: [registry.substance_synonym.c.substance_id],
    registry.system: [registry.component.c.system_id],
    registry.property_: [registry.property_synonym.c.property_id],
    correlations.correlation: [
        correlations.constant.c.correlation_id,
        correlations.term.c.correlation_id,
        correlations.limit.c.correlation_id,
        correlations.call.c.correlation_id,
    ],
    databank.printed_table: [databank.comparison.c.table_id],
    databank.dataset: [],
    databank.judgement: [],
    databank.statement: [],
    history.seed: [],
}


class Stored(NamedTuple):
    """A record as rows. `owned` rows leave out the column that points to `row`."""

    label: str
    row: Row
    owned: Rows = MappingProxyType({})


def batches(items: Iterable[_Item], size: int = BATCH_ROWS) -> Iterator[list[_Item]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


def kind_of(table: sa.Table) -> str:
    return table.name.removeprefix("aed_")


def last_change(connection: sa.Connection) -> int:
    return connection.scalar(_LAST_CHANGE) or 0


class Change:
    """One transaction's writes. One that writes nothing leaves no trace."""

    def __init__(self, connection: sa.Connection, user: str, summary: str) -> None:
        self.connection = connection
        self.user = user
        self.summary = summary
        self._id: int | None = None
        self._entries = 0

    def new_ids(self, table: sa.Table, count: int) -> range:
        """Numbers that no row of the table has ever had."""
        if not count:
            return range(0)
        counter = history.counter
        this = counter.c.name == table.name
        last = self.connection.scalar(sa.select(counter.c.last_id).where(this))
        if last is None:
            last = 0
            self.connection.execute(counter.insert().values(name=table.name, last_id=count))
        else:
            self.connection.execute(counter.update().where(this).values(last_id=last + count))
        return range(last + 1, last + 1 + count)

    def new_id(self, table: sa.Table) -> int:
        return self.new_ids(table, 1)[0]

    def add(self, table: sa.Table, records: Sequence[Stored]) -> None:
        """Add records of one kind, which may refer to each other."""
        self._insert(table, (record.row for record in records))
        self._insert_owned(table, records)
        self._log(table, ((record, None, _snapshot(table, record)) for record in records))

    def replace(self, table: sa.Table, record: Stored) -> None:
        """Put new rows in the place of a record's."""
        record_id = record.row["id"]
        before = _snapshot(table, self._read(table, record_id))
        after = _snapshot(table, record)
        if before == after:
            return
        for column in OWNED[table]:
            self.connection.execute(column.table.delete().where(column == record_id))
        values = dict.fromkeys(table.c.keys()) | record.row
        self.connection.execute(table.update().where(table.c.id == record_id).values(values))
        self._insert_owned(table, [record])
        self._log(table, [(record, before, after)])

    def add_dataset(self, record: Stored, bulk: Mapping[sa.Table, Iterable[Row]]) -> None:
        """Add a dataset with its points, compositions and conditions, as one entry."""
        self.add(databank.dataset, [record])
        for table in (databank.point, databank.composition, databank.condition):
            self._insert(table, bulk.get(table, ()))

    def _read(self, table: sa.Table, record_id: int) -> Stored:
        def rows(column: sa.ColumnElement[Any], source: sa.Table) -> list[Row]:
            query = source.select().where(column == record_id).order_by(*source.primary_key)
            return [dict(row) for row in self.connection.execute(query).mappings()]

        owned = {column.table: rows(column, column.table) for column in OWNED[table]}
        return Stored("", rows(table.c.id, table)[0], owned)

    def _insert_owned(self, table: sa.Table, records: Sequence[Stored]) -> None:
        for column in OWNED[table]:
            self._insert(
                column.table,
                (
                    {**row, column.name: record.row["id"]}
                    for record in records
                    for row in record.owned.get(column.table, ())
                ),
            )

    def _insert(self, table: sa.Table, rows: Iterable[Row]) -> None:
        blank = dict.fromkeys(table.c.keys())
        for batch in batches(rows):
            self.connection.execute(table.insert(), [blank | row for row in batch])

    def _log(
        self, table: sa.Table, entries: Iterable[tuple[Stored, str | None, str | None]]
    ) -> None:
        for batch in batches(entries):
            change_id, first = self._change_id(), self._entries + 1
            self._entries += len(batch)
            rows = (
                {
                    "change_id": change_id,
                    "position": position,
                    "kind": kind_of(table),
                    "record_id": record.row["id"],
                    "label": record.label,
                    "before_rows": before,
                    "after_rows": after,
                }
                for position, (record, before, after) in enumerate(batch, first)
            )
            self._insert(history.entry, rows)

    def _change_id(self) -> int:
        if self._id is None:
            self._id = self.new_id(history.change)
            made_at = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
            row = {"id": self._id, "made_at": made_at, "made_by": self.user}
            self._insert(history.change, [row | {"summary": self.summary}])
        return self._id


def _snapshot(table: sa.Table, record: Stored) -> str:
    """The record's rows as JSON, the same text for the same rows. NULLs are left out."""
    rows: dict[str, list[Row]] = defaultdict(list)
    rows[kind_of(table)].append({k: v for k, v in record.row.items() if v is not None})
    for column in OWNED[table]:
        keys = [key.name for key in column.table.primary_key if key is not column]
        owned = record.owned.get(column.table, ())
        for row in sorted(owned, key=lambda row: [row[key] for key in keys]):
            filled = {k: v for k, v in row.items() if v is not None and k != column.name}
            rows[kind_of(column.table)].append(filled)
    return json.dumps(rows, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
