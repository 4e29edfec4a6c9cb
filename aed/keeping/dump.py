"""Writes the whole database as text."""

from pathlib import Path
from typing import NamedTuple

import sqlalchemy as sa

from aed.errors import InputError, StorageError, warn
from aed.formats.dumps import Manifest, read_manifest, read_table, write_manifest, write_table
from aed.keeping.dump_folder import dump_in, replacing
from aed.progress import counting
from aed.store import copying, integrity, revision
from aed.store.schema.history import change
from aed.store.storage import Storage


class Dumped(NamedTuple):
    """How many of each a dump holds."""

    records: int
    points: int
    changes: int


def contents(manifest: Manifest) -> Dumped:
    tables = ("citation", "point", "change")
    return Dumped(*(sum(file.lines for file in manifest.files[table]) for table in tables))


def dump(storage: Storage, folder: Path, *, replace: bool) -> Dumped:
    """One transaction reads all, so others may go on writing."""
    with replacing(folder) as draft, storage.reading() as connection:
        earlier = dump_in(folder)
        if earlier and not replace and not _leads_here(earlier, connection):
            raise InputError(
                f"The dump in {folder} has changes that {storage.name} lacks, so it was kept. "
                "Check the database's name, or choose another folder. --replace overwrites it."
            )
        manifest = Manifest(revision.stored(connection), {})
        tables = copying.tables_at(connection, manifest.schema)
        # The server holds every writer to the references. SQLite holds only those who ask it to.
        is_file = connection.dialect.name == "sqlite"
        if is_file and (fault := next(integrity.loose_references(connection, tables), None)):
            cause = f"{storage.name} is damaged: {fault} No dump of it can be restored"
            if earlier:
                raise StorageError(f"{cause}, so the one in {folder} was kept. See aed check.")
            warn(f"{cause} as it is. See aed check.")
        for name, table in tables.items():
            rows = counting(copying.rows_of(connection, table), f"rows of {name} written", 20_000)
            manifest.files[name] = write_table(draft, name, list(copying.columns_of(table)), rows)
        write_manifest(draft, manifest)
        if others := copying.strangers(connection, tables.values()):
            warn(f"These tables are not aed's, and were left out: {', '.join(others)}.")
    return contents(manifest)


def _leads_here(earlier: Path, connection: sa.Connection) -> bool:
    """Whether the dump's history is the start of the database's."""
    try:
        files = read_manifest(earlier).files["change"]
        dumped = {row[:4] for row in read_table(earlier, files, copying.columns_of(change))}
    except (InputError, KeyError) as error:
        raise InputError(
            f"The dump in {earlier} cannot be read, so it was kept. --replace overwrites it."
        ) from error
    return dumped <= {tuple(row[:4]) for row in copying.rows_of(connection, change)}
