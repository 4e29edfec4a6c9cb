"""Properties, found by name, title or synonym."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import sqlalchemy as sa

from aed.errors import InputError, unknown
from aed.registry.spelling import folded
from aed.store.history import Change
from aed.store.records import Stored
from aed.store.schema.registry import property_, property_synonym

if TYPE_CHECKING:
    from aed.records.vocabulary import Property


class KnownProperty(NamedTuple):
    id: int
    name: str
    unit: str
    title: str
    signed: bool


class Properties:
    """The properties of a database, read once."""

    def __init__(self, connection: sa.Connection) -> None:
        query = sa.select(*property_.c["id", "name", "unit", "title", "signed"])
        by_id = {row.id: KnownProperty(*row) for row in connection.execute(query)}
        self.by_name = {known.name: known for known in by_id.values()}
        synonyms = connection.execute(property_synonym.select())
        self._spellings = (
            {folded(synonym): by_id[owner] for synonym, owner in synonyms}
            | {folded(known.title): known for known in by_id.values()}
            | {folded(known.name): known for known in by_id.values()}
        )

    def get(self, name: str) -> KnownProperty | None:
        return self._spellings.get(folded(name))

    def find(self, name: str) -> KnownProperty:
        if found := self.get(name):
            return found
        raise unknown("property", name, self.by_name, 'See aed sql "SELECT * FROM properties".')


def add_properties(change: Change, records: Sequence["Property"]) -> None:
    ids = change.new_ids(property_, len(records))
    for record_id, record in zip(ids, records, strict=True):
        known = Properties(change.connection)
        title = record.title or record.name.replace("_", " ")
        for name in (record.name, title, *record.synonyms):
            if other := known.get(name):
                raise InputError(f'property "{record.name}": "{name}" means {other.name} already.')
        row = record.model_dump(exclude={"synonyms"}) | {"id": record_id, "title": title}
        synonyms = [{"synonym": name} for name in set(record.synonyms)]
        change.add(property_, [Stored(record.name, row, {property_synonym: synonyms})])
