"""Citations into the database and out of it."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

import sqlalchemy as sa

from aed.bibliography.short_codes import assign_codes, bare_code, find_record
from aed.bibliography.thesaurus import Thesaurus
from aed.errors import InputError, at
from aed.records.citation import Citation, Link, Person
from aed.store.history import Change, Stored, batches
from aed.store.schema import bibliography as tables

_LISTS = ("indicators", "report_numbers")
_PLAIN = [
    column.name
    for column in tables.citation.c
    if column.name in Citation.model_fields and column.name not in (*_LISTS, "authors")
]


class Codes:
    """Finds works by the codes that one file uses, which may not be the codes that they got."""

    def __init__(self, connection: sa.Connection) -> None:
        self._connection = connection
        self._own: dict[str, int] = {}

    def remember(self, code: str, record_number: int) -> None:
        self._own.setdefault(code.lower(), record_number)

    def find(self, code: str) -> int:
        return self._own.get(code.lower()) or find_record(self._connection, code)


def add_citations(
    change: Change, works: Sequence[Citation], codes: Codes | None = None, *, insist: bool = True
) -> range:
    """Returns the record numbers. The works may link to each other. See `assign_codes`."""
    codes = codes or Codes(change.connection)
    given = assign_codes(change.connection, works, insist=insist)
    numbers = change.new_ids(tables.citation, len(works))
    for work, code, number in zip(works, given, numbers, strict=True):
        codes.remember(work.short_code or code, number)
    thesaurus = Thesaurus(change.connection)
    stored = []
    for work, code, number in zip(works, given, numbers, strict=True):
        with at(f"citation {work.short_code or bare_code(work)}"):
            stored.append(_as_rows(work, code, number, thesaurus, codes.find))
    change.add(tables.citation, stored)
    return numbers


def read_citation(connection: sa.Connection, record_number: int) -> Citation:
    return next(read_citations(connection, [record_number]))


def read_citations(
    connection: sa.Connection, record_numbers: Collection[int] | None = None
) -> Iterator[Citation]:
    """The named works, or all, in order of record number."""
    if record_numbers is None:
        record_numbers = connection.scalars(sa.select(tables.citation.c.id)).all()
    for numbers in batches(sorted(record_numbers), 2000):
        parts = _parts(connection, numbers)
        query = tables.citation.select().where(tables.citation.c.id.in_(numbers)).order_by("id")
        for row in connection.execute(query).mappings().all():
            own = parts[row["id"]]
            fields = {name: row[name] for name in _PLAIN}
            fields |= {name: tuple(row[name].split("; ")) if row[name] else () for name in _LISTS}
            fields |= {name: tuple(items) for name, items in own.items()}
            fields["extra"] = dict(own["extra"])
            yield Citation.model_construct(record_number=row["id"], **fields)


def _as_rows(
    work: Citation, code: str, number: int, thesaurus: Thesaurus, find: Callable[[str], int]
) -> Stored:
    row = {name: getattr(work, name) for name in _PLAIN}
    row |= {name: "; ".join(map(str, getattr(work, name))) or None for name in (*_LISTS, "authors")}
    row |= {"id": number, "short_code": code, "code_key": code.lower()}
    links = [
        {"kind": link.kind, "target_id": find(link.target), "number": link.number}
        for link in work.links
    ]
    if any(link["target_id"] == number for link in links):
        raise InputError("it links to itself.")
    postings = [
        {"descriptor_id": thesaurus.ids[term], "assigned_by": work.labelled_by}
        for term in dict.fromkeys(map(thesaurus.allowed, work.descriptors))
    ]
    owned = {
        tables.person: _numbered([vars(p) | {"role": "author"} for p in work.authors])
        + _numbered([vars(p) | {"role": "editor"} for p in work.editors]),
        tables.keyword: _numbered([{"keyword": keyword} for keyword in work.keywords]),
        tables.extra_field: _numbered([{"name": k, "value": v} for k, v in work.extra.items()]),
        tables.posting: _numbered(postings),
        tables.link: _numbered(links),
    }
    return Stored(code, row, owned)


def _numbered(rows: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    return [row | {"position": position} for position, row in enumerate(rows, 1)]


def _parts(connection: sa.Connection, numbers: list[int]) -> dict[int, dict[str, list[Any]]]:
    def rows(table: sa.Table, *joined: sa.Column[str]) -> Sequence[sa.Row[Any]]:
        query = sa.select(table, *joined).where(table.c.citation_id.in_(numbers))
        if table is tables.posting:
            query = query.join(tables.descriptor)
        elif table is tables.link:
            query = query.join(tables.citation, tables.citation.c.id == table.c.target_id)
        return connection.execute(query.order_by(table.c.position)).all()

    parts: dict[int, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for row in rows(tables.person):
        person = Person.model_construct(
            family=row.family, given=row.given, suffix=row.suffix, affiliation=row.affiliation
        )
        parts[row.citation_id][f"{row.role}s"].append(person)
    for row in rows(tables.keyword):
        parts[row.citation_id]["keywords"].append(row.keyword)
    for row in rows(tables.extra_field):
        parts[row.citation_id]["extra"].append((row.name, row.value))
    for row in rows(tables.posting, tables.descriptor.c.term):
        parts[row.citation_id]["descriptors"].append(row.term)
    for row in rows(tables.link, tables.citation.c.short_code):
        link = Link.model_construct(kind=row.kind, target=row.short_code, number=row.number)
        parts[row.citation_id]["links"].append(link)
    return parts
