"""What is peculiar to SQLite: opening a file safely, locking, and confining a user's query."""

import os
import sqlite3
import stat
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, cast

import sqlalchemy as sa

from aed.errors import InputError, StorageError
from aed.records.rows import Rows
from aed.store.revision import MARKER_TABLE
from aed.store.views import hint

APPLICATION_ID = int.from_bytes(b"AED1")
LOCK_WAIT_S = 600
WRITER_CACHE_MIB = 32

_HEADER_BYTES = 100
_READING = {sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_RECURSIVE}
_DESCRIBING = {"table_info", "table_xinfo", "table_list", "index_list", "foreign_key_list"}
_REACHING_OUT = {"load_extension", "fts3_tokenizer"}


class SqliteFile:
    """A database in one file."""

    def __init__(self, path: Path) -> None:
        self.name = str(path)
        self.path = path.expanduser().absolute()
        self._is_ours = False

    def may_exist(self) -> bool:
        """Whether there is a file to open. Refuses, without touching it, one that is not ours.

        Only SQLite may open the file. Closing any other handle of it would drop all the locks of
        this process, and another process would then delete the log under it.
        """
        try:
            status = self.path.stat()
        except FileNotFoundError:
            return False
        except OSError as error:
            raise StorageError(f"{self.name} cannot be opened: {error.strerror}.") from None
        if not (stat.S_ISREG(status.st_mode) and os.access(self.path, os.R_OK)):
            cause = "Permission denied" if stat.S_ISREG(status.st_mode) else "it is not a file"
            raise StorageError(f"{self.name} cannot be opened: {cause}.")
        if status.st_size and not self._is_ours:
            self._refuse_foreign(status.st_size)
        return True

    def _refuse_foreign(self, size: int) -> None:
        refusal = StorageError(f"{self.name} is not a database. It was left as it is.")
        if size < _HEADER_BYTES:
            raise refusal
        try:
            with closing(self._connect("mode=ro" if self._has_log() else "immutable=1")) as found:
                self._is_ours = found.execute("PRAGMA application_id").fetchone() == (
                    APPLICATION_ID,
                )
                # A copy made through SQL text has lost the application id, but has the tables.
                names = (
                    []
                    if self._is_ours
                    else found.execute("SELECT name FROM sqlite_master").fetchall()
                )
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
                raise refusal from None
            # A writer may be at work. The ordinary opening, which locks, will judge the file.
            return
        if names and (MARKER_TABLE,) not in names:
            raise StorageError(
                f"{self.name} is another program's SQLite database. It was left as it is."
            )

    def engine(self, *, writes: bool) -> sa.Engine:
        engine = sa.create_engine(
            "sqlite://",
            creator=self._open_writer if writes else self._open_reader,
            poolclass=sa.QueuePool,
            max_overflow=-1,
        )
        # Taking the write lock at once makes writers queue; asked for later, it can be refused.
        begin = "BEGIN IMMEDIATE" if writes else "BEGIN"
        sa.event.listen(engine, "begin", lambda connection: connection.exec_driver_sql(begin))
        return engine

    def driver_error(self) -> type[Exception]:
        return sqlite3.Error

    @contextmanager
    def query(
        self, connection: sa.Connection, sql: str, parameters: Mapping[str, Any]
    ) -> Iterator[Rows]:
        """Run one statement that may do nothing but read."""
        driver = cast(sqlite3.Connection, connection.connection.driver_connection)
        refused = False

        def authorize(action: int, first: str | None, second: str | None, *_: Any) -> int:
            nonlocal refused
            allowed = (
                action in _READING
                or (action == sqlite3.SQLITE_FUNCTION and second not in _REACHING_OUT)
                or (action == sqlite3.SQLITE_PRAGMA and str(first).lower() in _DESCRIBING)
                # Asked when json_each and the like declare their columns; nothing is updated.
                or (action == sqlite3.SQLITE_UPDATE and first == "sqlite_master")
            )
            refused |= not allowed
            return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY

        driver.set_authorizer(authorize)
        # Lets Ctrl-C through while SQLite works.
        driver.set_progress_handler(lambda: None, 100_000)
        try:
            with closing(driver.execute(sql, dict(parameters))) as cursor:
                if cursor.description is None:
                    raise InputError("That is no query. Give one SELECT statement.")
                yield Rows([column[0] for column in cursor.description], cursor)
        except (sqlite3.Error, OverflowError) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_INTERRUPT:
                raise KeyboardInterrupt from None
            if refused or "because it is a view" in str(error):
                raise InputError(
                    "SQL is read-only here: it cannot write, attach or load anything."
                ) from None
            raise InputError(
                f"The query failed: {str(error).rstrip('.')}.{hint(str(error))}"
            ) from None
        finally:
            driver.set_authorizer(None)
            driver.set_progress_handler(None, 0)

    def _open_reader(self) -> sqlite3.Connection:
        # A connection opened read-only could not clear the log files away when it closes.
        if os.access(self.path, os.W_OK) and os.access(self.path.parent, os.W_OK):
            mode = "mode=rw"
        else:
            mode = "mode=ro" if self._has_log() else "immutable=1"
        connection = self._connect(mode)
        connection.execute("PRAGMA query_only = ON")
        return connection

    def _open_writer(self) -> sqlite3.Connection:
        if not self.path.parent.is_dir():
            raise StorageError(f"{self.name} cannot be created: its folder does not exist.")
        connection = self._connect("mode=rwc")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute(f"PRAGMA cache_size = -{WRITER_CACHE_MIB << 10}")
        if connection.execute("PRAGMA page_count").fetchone() == (0,):
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            # With a write-ahead log, readers are served while a long import runs.
            connection.execute("PRAGMA journal_mode = WAL")
        return connection

    def _connect(self, mode: str) -> sqlite3.Connection:
        return sqlite3.connect(
            f"{self.path.as_uri()}?{mode}",
            uri=True,
            timeout=LOCK_WAIT_S,
            isolation_level=None,
            check_same_thread=False,
        )

    def _has_log(self) -> bool:
        return Path(f"{self.path.resolve()}-wal").exists()
