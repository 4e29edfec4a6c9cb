"""Loads the records of one TOML file: the one way in for seeds and for users' files."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from aed.bibliography.citations import Codes, add_citations
from aed.bibliography.thesaurus import Thesaurus, add_descriptors
from aed.correlations.adding import add_correlation
from aed.correlations.catalogue import Catalogue
from aed.databank.statements import add_judgement, add_statement
from aed.databank.tables import add_table
from aed.errors import InputError, at
from aed.formats.delimited import read_sheet
from aed.formats.text import read_text
from aed.loading.present import citation_held, vocabulary_differs
from aed.records.collection import Collection
from aed.registry.properties import Properties, add_properties
from aed.registry.substances import Substances, add_substances
from aed.store.history import Change


@dataclass
class Loaded:
    """How many records of each kind were added, and how many were there already."""

    added: Counter[str] = field(default_factory=Counter)
    present: Counter[str] = field(default_factory=Counter)

    def count(self, kind: str, added: bool) -> None:
        (self.added if added else self.present)[kind] += 1


def load_collection(
    change: Change, records: Collection, path: Path, codes: Codes, *, shipped: bool = False
) -> Loaded:
    """`shipped` records give way to what users have stored; a user's that clash are refused."""
    loaded = Loaded()
    with at(str(path)):
        _load_vocabulary(change, records, loaded, shipped)
        new = []
        for work in records.citation:
            held = None if shipped else citation_held(change.connection, work)
            if held is None:
                new.append(work)
            elif work.short_code:
                codes.remember(work.short_code, held)
            loaded.count("citation", held is None)
        add_citations(change, new, codes, insist=not shipped)
        catalogue = Catalogue(change.connection)
        for equation in records.correlation:
            with at(f"correlation {equation.source}, {equation.property} of {equation.system}"):
                added = add_correlation(change, equation, codes, catalogue, give_way=shipped)
                loaded.count("correlation", added)
        for table in records.table:
            with at(f"{table.label} of {table.source}"):
                file = path.parent / table.file
                sheet = read_sheet(read_text(file), str(file))
                loaded.count("table", add_table(change, table, sheet, codes))
        for number, verdict in enumerate(records.judgement, 1):
            with at(f"judgement {number}"):
                added = add_judgement(change, verdict, codes, overrule=not shipped)
                loaded.count("judgement", added)
        for kind in ("fact", "note"):
            for statement in getattr(records, kind):
                with at(f'{kind} "{statement.name}"'):
                    loaded.count(kind, add_statement(change, kind, statement, codes))
    return loaded


def _load_vocabulary(change: Change, records: Collection, loaded: Loaded, shipped: bool) -> None:
    connection = change.connection
    kinds: list[tuple[str, str, Callable[[], Any], Callable[[Change, Sequence[Any]], None]]] = [
        ("descriptor", "term", lambda: Thesaurus(connection).ids, add_descriptors),
        ("substance", "label", lambda: Substances(connection).by_label, add_substances),
        ("property", "name", lambda: Properties(connection).by_name, add_properties),
    ]
    for kind, key, read_known, add in kinds:
        if not getattr(records, kind):
            continue
        known = read_known()
        new: dict[str, Any] = {}
        for record in getattr(records, kind):
            name = getattr(record, key)
            if new.get(name, record) != record:
                raise InputError(f'{kind} "{name}" is defined twice, differently.')
            loaded.count(kind, name not in known and name not in new)
            if name not in known:
                new[name] = record
            elif not shipped and (difference := vocabulary_differs(connection, record)):
                raise InputError(f'{kind} "{name}" is there already, with another {difference}.')
        add(change, list(new.values()))
