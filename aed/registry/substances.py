"""Substances, found by label, name, formula, CAS number or synonym."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import sqlalchemy as sa

from aed.errors import InputError, unknown
from aed.registry.spelling import folded
from aed.store.history import Change
from aed.store.records import Stored
from aed.store.schema.registry import substance, substance_synonym

if TYPE_CHECKING:
    from aed.records.vocabulary import Substance

WATER = "H2O"
SEAWATER = "seawater"


class KnownSubstance(NamedTuple):
    id: int
    label: str
    molar_mass: float | None


class Substances:
    """The substances of a database, read once."""

    def __init__(self, connection: sa.Connection) -> None:
        self.by_label: dict[str, KnownSubstance] = {}
        self._by_name: dict[str, set[KnownSubstance]] = defaultdict(set)
        synonyms = defaultdict(list)
        for synonym, owner in connection.execute(substance_synonym.select()):
            synonyms[owner].append(synonym)
        for row in connection.execute(substance.select()):
            known = self.by_label[row.label] = KnownSubstance(row.id, row.label, row.molar_mass)
            for name in filter(None, (row.label, row.name, row.formula, row.cas_number)):
                self._by_name[folded(name)].add(known)
            for name in synonyms[row.id]:
                self._by_name[folded(name)].add(known)

    def get(self, name: str) -> KnownSubstance | None:
        """Letter case counts only where it tells two apart, as CO from Co."""
        if exact := self.by_label.get(name.strip()):
            return exact
        found = sorted(self._by_name.get(folded(name), ()))
        if len(found) > 1:
            raise InputError(f'"{name}" may be {" or ".join(s.label for s in found)}. Say which.')
        return found[0] if found else None

    def find(self, name: str) -> KnownSubstance:
        if found := self.get(name):
            return found
        advice = "A new one is added as a [[substance]] with aed import."
        raise unknown("substance", name.strip(), self.by_label, advice)


def add_substances(change: Change, records: Sequence["Substance"]) -> None:
    ids = change.new_ids(substance, len(records))
    taken = set(change.connection.scalars(sa.select(substance_synonym.c.synonym)))
    numbers = {row.cas_number: row.label for row in change.connection.execute(substance.select())}
    stored = []
    for record_id, record in zip(ids, records, strict=True):
        if record.cas_number in numbers and record.cas_number:
            raise InputError(
                f'substance "{record.label}": CAS number {record.cas_number} is that of '
                f"{numbers[record.cas_number]}."
            )
        numbers[record.cas_number] = record.label
        if clash := taken.intersection(record.synonyms):
            raise InputError(f'substance "{record.label}": "{min(clash)}" names another already.')
        taken.update(record.synonyms)
        row = record.model_dump(exclude={"synonyms"}) | {"id": record_id}
        synonyms = [{"synonym": name} for name in set(record.synonyms)]
        stored.append(Stored(record.label, row, {substance_synonym: synonyms}))
    change.add(substance, stored)
