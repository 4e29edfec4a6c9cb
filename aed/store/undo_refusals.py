"""Words the refusal of an undo, with only such advice as can be followed."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from aed.errors import InputError
from aed.store.history import INIT, is_init
from aed.store.records import from_snapshot, kind_of
from aed.store.schema import databank, registry
from aed.store.schema.history import change, entry

# These records are made by whichever import first needs them, so an undo leaves them in place while
# other records use them, or once init has filled them in.
SHARED = (registry.system, registry.substance, registry.property_)
_BY_HAND = {
    "citation": "To set it by hand, use aed edit.",
    "correlation": "To set it by hand, use aed rank, aed retire or aed import --replace.",
    "descriptor": "To set it by hand, use aed thesaurus.",
}


def has_deleted_points(connection: sa.Connection, number: int) -> bool:
    """Tells whether a change deleted points or printed cells, which the history does not keep."""
    kinds = [kind_of(databank.dataset), kind_of(databank.printed_table)]
    query = sa.select(entry.c.position).filter_by(change_id=number, after_rows=None)
    return connection.scalar(query.where(entry.c.kind.in_(kinds)).limit(1)) is not None


@dataclass
class Refusals:
    """Makes the errors for one attempt to undo `target`. `undone` are the changes now undone."""

    connection: sa.Connection
    target: int
    undone: Collection[int]

    def __post_init__(self) -> None:
        query = sa.select(change, is_init().label("is_init")).where(change.c.id >= self.target)
        *self._later, self._own = self.connection.execute(query.order_by(change.c.id.desc()))

    def lost_points(self) -> InputError:
        if self._own.is_init:
            return InputError(
                f"Change {self.target} cannot be undone: it replaced or withdrew a shipped table, "
                "whose former points were not kept."
            )
        return InputError("The points that this undo removed were not kept. Import them again.")

    def blocked(self, later: Collection[int], how: str, by_hand: str = "") -> InputError:
        """Names the one among the `later` changes that stands in the way, and says `how`."""
        rows = [row for row in self._later if row.id in later] or self._later
        standing = [row for row in rows if row.id not in self.undone]
        # To undo an init for the sake of one edit would take back all its other corrections too.
        inits = [row for row in standing if row.is_init and row.id in later]
        if inits and not self._own.is_init:
            cause = f"aed init (change {inits[0].id}) {how}. {by_hand}"
            return InputError(f"Change {self.target} cannot be undone: {cause}".rstrip())
        row = next((row for row in standing if not row.undoes_id), (standing or rows)[0])
        advice = f"Undo that one first: aed undo {row.id}" if self._is_reversible(row) else by_hand
        return InputError(
            f"Change {self.target} cannot be undone: change {row.id} ({row.summary}, by "
            f"{row.made_by}) {how}. {advice}".rstrip()
        )

    def changed(
        self, later: Collection[int], kind: str, label: str, now: str | None, *, was_added: bool
    ) -> InputError:
        """Says that a record was changed. `now` is its snapshot, or None if it was deleted."""
        if now is None:
            return self.blocked(later, f"has removed {label} since")
        by_hand = _BY_HAND.get(kind, "")
        if was_added and kind == "correlation" and not self._own.is_init:
            by_hand = "To remove it, use aed delete --correlation or aed retire."
        if kind == kind_of(databank.judgement):
            row = from_snapshot(databank.judgement, label, now).row
            on = "point" if row.get("point_id") else "dataset"
            label = f"the verdict on what is now {on} {row[f'{on}_id']}"
            by_hand = f"To set it by hand, use aed judge with --{on} {row[f'{on}_id']}."
        if kind == kind_of(databank.finding_verdict):
            by_hand = "To set it by hand, use aed judge with --rule."
        return self.blocked(later, f"has changed {label} since", by_hand)

    def _is_reversible(self, row: sa.Row[Any]) -> bool:
        if row.id in self.undone or row.summary == INIT:
            return False
        inits = [one.id for one in self._later if one.is_init and one.id not in self.undone]
        later = entry.alias()
        same = (later.c.kind == entry.c.kind) & (later.c.record_id == entry.c.record_id)
        touched = sa.select(entry.c.position).join(later, same).where(entry.c.change_id == row.id)
        touched = touched.where(later.c.change_id > row.id, later.c.change_id.in_(inits))
        touched = touched.where(entry.c.kind.not_in([kind_of(table) for table in SHARED]))
        if not row.is_init and self.connection.scalar(touched.limit(1)):
            return False
        return not has_deleted_points(self.connection, row.id)
