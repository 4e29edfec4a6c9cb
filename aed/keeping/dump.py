"""Writes the whole database as text."""

from pathlib import Path
from typing import NamedTuple

from aed.errors import StorageError, warn
from aed.formats.dumps import Manifest, write_manifest, write_table
from aed.keeping.dump_folder import dump_in, replacing
from aed.progress import counting
from aed.store import copying, integrity, revision
from aed.store.storage import Storage


class Dumped(NamedTuple):
    """How many of each a dump holds."""

    records: int
    points: int
    changes: int


def contents(manifest: Manifest) -> Dumped:
    tables = ("citation", "point", "change")
    return Dumped(*(sum(file.lines for file in manifest.files[table]) for table in tables))


def dump(storage: Storage, folder: Path) -> Dumped:
    """One transaction reads all, so others may go on writing."""
    has_earlier = dump_in(folder) is not None
    with replacing(folder) as draft, storage.reading() as connection:
        manifest = Manifest(revision.stored(connection), {})
        tables = copying.tables_at(connection, manifest.schema)
        # The server holds every writer to the references. SQLite holds only those who ask it to.
        is_file = connection.dialect.name == "sqlite"
        if is_file and (fault := next(integrity.loose_references(connection, tables), None)):
            cause = f"{storage.name} is damaged: {fault} No dump of it can be restored"
            if has_earlier:
                raise StorageError(f"{cause}, so the one in {folder} was kept. See aed check.")
            warn(f"{cause} as it is. See aed check.")
        for name, table in tables.items():
            rows = counting(copying.rows_of(connection, table), f"rows of {name} written", 20_000)
            manifest.files[name] = write_table(draft, name, list(copying.columns_of(table)), rows)
        write_manifest(draft, manifest)
        if others := copying.strangers(connection, tables.values()):
            warn(f"These tables are not aed's, and were left out: {', '.join(others)}.")
    return contents(manifest)
