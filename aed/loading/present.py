"""Whether a record of a file is in the database already, so that loading twice adds nothing."""

from typing import Any

import sqlalchemy as sa

from aed.bibliography.citations import read_citations
from aed.bibliography.short_codes import holder_of
from aed.bibliography.thesaurus import Thesaurus
from aed.records.citation import Citation
from aed.records.vocabulary import Descriptor, Property, Substance
from aed.store.schema.bibliography import citation
from aed.store.schema.registry import property_, property_synonym, substance, substance_synonym


def citation_held(connection: sa.Connection, work: Citation) -> int | None:
    """The record that says the same as this one in every field."""
    if work.short_code:
        numbers = list(filter(None, [holder_of(connection, work.short_code)]))
    else:
        query = sa.select(citation.c.id).filter_by(year=work.year, title=work.title)
        numbers = list(connection.scalars(query))
    if not numbers:
        return None
    thesaurus = Thesaurus(connection)

    def content(record: Citation) -> dict[str, Any]:
        terms = (term.upper() for term in record.descriptors)
        return record.model_dump(exclude={"record_number", "short_code"}) | {
            "descriptors": {thesaurus.use.get(term, term) for term in terms},
            "links": [(link.kind, link.target.lower(), link.number) for link in record.links],
        }

    same = (held for held in read_citations(connection, numbers) if content(held) == content(work))
    return next((held.record_number for held in same), None)


def vocabulary_differs(
    connection: sa.Connection, record: Descriptor | Substance | Property
) -> str | None:
    """The first field in which the record says something that the stored one does not."""
    stored: dict[str, Any]
    if isinstance(record, Descriptor):
        known, term = Thesaurus(connection), record.term
        stored = {
            "term": None if term in known.use else term,
            "broader": known.broader[term],
            "related": known.related[term],
            "used_for": {other for other, allowed in known.use.items() if allowed == term},
            "scope_note": known.scope_notes[term],
        }
    else:
        if isinstance(record, Substance):
            query, synonyms = substance.select().filter_by(label=record.label), substance_synonym
        else:
            query, synonyms = property_.select().filter_by(name=record.name), property_synonym
        stored = dict(connection.execute(query).mappings().one())
        synonym, owner = synonyms.c
        stored["synonyms"] = set(
            connection.scalars(sa.select(synonym).where(owner == stored["id"]))
        )
    for name, value in record.model_dump(exclude_defaults=True).items():
        if not (set(value) <= stored[name] if isinstance(value, tuple) else value == stored[name]):
            return name
    return None
