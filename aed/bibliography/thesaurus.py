"""The controlled vocabulary: its terms, their hierarchy, and up-posting."""

import graphlib
from collections import defaultdict
from collections.abc import Sequence

import sqlalchemy as sa

from aed.errors import InputError, unknown
from aed.records.vocabulary import Descriptor
from aed.store.history import Change, Stored
from aed.store.schema.bibliography import descriptor, relation


class Thesaurus:
    """The thesaurus of a database, read once."""

    def __init__(self, connection: sa.Connection) -> None:
        self.ids: dict[str, int] = {}
        self.scope_notes: dict[str, str | None] = {}
        for record_id, term, scope_note in connection.execute(descriptor.select()):
            self.ids[term], self.scope_notes[term] = record_id, scope_note
        terms = {record_id: term for term, record_id in self.ids.items()}
        self.broader: dict[str, set[str]] = defaultdict(set)
        self.narrower: dict[str, set[str]] = defaultdict(set)
        self.related: dict[str, set[str]] = defaultdict(set)
        self.use: dict[str, str] = {}
        self._ancestors: dict[str, set[str]] = {}
        for one, kind, other in connection.execute(relation.select()):
            if kind == "use":
                self.use[terms[one]] = terms[other]
            elif kind == "broader":
                self.broader[terms[one]].add(terms[other])
                self.narrower[terms[other]].add(terms[one])
            else:
                self.related[terms[one]].add(terms[other])
                self.related[terms[other]].add(terms[one])

    def allowed(self, typed: str) -> str:
        """The descriptor for a typed term. A forbidden term gives the one to USE."""
        term = " ".join(typed.upper().split())
        if term not in self.ids:
            raise unknown("descriptor", typed, self.ids, "Free words go in keywords.")
        return self.use.get(term, term)

    def all_broader(self, term: str) -> set[str]:
        if term not in self._ancestors:
            found = self._ancestors[term] = set()
            waiting = [term]
            while waiting:
                new = self.broader[waiting.pop()] - found
                found |= new
                waiting += new
        return self._ancestors[term]

    def upposted(self, assigned: Sequence[str]) -> dict[str, str]:
        """The terms that are only broader than assigned ones, each with one that it covers."""
        found = {broad: term for term in reversed(assigned) for broad in self.all_broader(term)}
        return {broad: term for broad, term in found.items() if broad not in assigned}


def add_descriptors(change: Change, records: Sequence[Descriptor]) -> None:
    """Add new terms, which may refer to each other and to those already there."""
    known = Thesaurus(change.connection)
    use = dict(known.use)
    new = [record.term for record in records]
    for record in records:
        for term in dict.fromkeys(record.used_for):
            if term in known.ids or term in use or term in new:
                raise InputError(f"descriptor {record.term}: {term} is a term already.")
            use[term] = record.term
    forbidden = [term for term in use if term not in known.use]
    numbers = change.new_ids(descriptor, len(new) + len(forbidden))
    ids = known.ids | dict(zip(new + forbidden, numbers, strict=True))

    def stored(term: str, note: str | None, **others: Sequence[str]) -> Stored:
        rows = []
        for kind, terms in others.items():
            for other in dict.fromkeys(terms):
                if other not in ids:
                    raise unknown(f"{kind} term of {term},", other, ids)
                if other in use:
                    raise InputError(f"descriptor {term}: {other} is forbidden. USE {use[other]}.")
                rows.append({"kind": kind, "other_id": ids[other]})
        return Stored(term, {"id": ids[term], "term": term, "scope_note": note}, {relation: rows})

    rows = [stored(r.term, r.scope_note, broader=r.broader, related=r.related) for r in records]
    try:
        graphlib.TopologicalSorter({r.term: r.broader for r in records}).prepare()
    except graphlib.CycleError as error:
        raise InputError(f"Broader terms go in a circle: {' > '.join(error.args[1])}.") from None
    change.add(descriptor, rows + [stored(term, None, use=[use[term]]) for term in forbidden])
