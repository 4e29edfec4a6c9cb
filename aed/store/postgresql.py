"""What is peculiar to PostgreSQL: its driver, the write lock, and confining a user's query."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, cast

import sqlalchemy as sa

from aed.errors import InputError, StorageError
from aed.records.rows import Rows
from aed.store.views import hint

try:
    import psycopg
    from psycopg.types.numeric import FloatLoader
except ImportError:
    raise StorageError(
        'PostgreSQL needs its driver. In the aed checkout, run: pip install ".[postgresql]"'
    ) from None

_WRITE_LOCK = int.from_bytes(b"AED1")
_READ_ONLY = "SQL is read-only here: it cannot write, attach or load anything."
_QUOTED_OR_PARAMETER = re.compile(
    r"""'[^']*'|"[^"]*"|--[^\n]*|/\*.*?\*/|::|(?<!\w):([A-Za-z_]\w*)""", re.DOTALL
)
_FIRST_WORD = re.compile(r"(?:\s|\(|--[^\n]*\n|/\*.*?\*/)*+(\w*)", re.DOTALL)
# A read-only transaction still lets a superuser read and write the server's files, or run a text
# as SQL. PostgreSQL marks every function that can as volatile.
_VOLATILE = sa.text(
    "SELECT proname FROM pg_catalog.pg_proc WHERE provolatile = 'v' AND proname = ANY(:words) "
    "AND NOT 'internal'::regtype::oid = ANY(proargtypes::oid[]) ORDER BY 1"
)
_HARMLESS = {"random", "clock_timestamp", "gen_random_uuid", "pg_database_size"}


class PostgresqlServer:
    """A database on a server."""

    def __init__(self, url: sa.URL) -> None:
        self.url = url.set(drivername="postgresql+psycopg")
        shown = url.difference_update_query(["password", "sslpassword"])
        self.name = shown.render_as_string(hide_password=True).replace("%2F", "/")

    def may_exist(self) -> bool:
        return True

    def engine(self, *, writes: bool) -> sa.Engine:
        patience = {} if "connect_timeout" in self.url.query else {"connect_timeout": 10}
        arguments = {"client_encoding": "utf8", **patience}
        # No thread waits for another's connection, and one that the server has dropped is renewed.
        options = {"connect_args": arguments, "max_overflow": -1, "pool_pre_ping": True}
        if not writes:
            return sa.create_engine(
                self.url,
                **options,
                isolation_level="REPEATABLE READ",
                execution_options={"postgresql_readonly": True},
            )
        engine = sa.create_engine(self.url, **options, isolation_level="READ COMMITTED")
        lock = f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})"
        sa.event.listen(engine, "begin", lambda connection: connection.exec_driver_sql(lock))
        return engine

    def driver_error(self) -> type[Exception]:
        return psycopg.Error

    @contextmanager
    def query(
        self, connection: sa.Connection, sql: str, parameters: Mapping[str, Any]
    ) -> Iterator[Rows]:
        """Run one statement that may do nothing but read."""
        _refuse_side_effects(connection, sql)
        driver = cast("psycopg.Connection[Any]", connection.connection.driver_connection)
        try:
            # A named cursor streams, and the server takes only a single SELECT for one.
            with driver.cursor("aed_query") as cursor:
                cursor.itersize = 5000
                cursor.adapters.register_loader("numeric", FloatLoader)
                cursor.execute(_with_placeholders(sql, parameters).encode(), dict(parameters))
                yield Rows([column.name for column in cursor.description or ()], cursor)
        except psycopg.errors.ReadOnlySqlTransaction:
            raise InputError(_READ_ONLY) from None
        except psycopg.OperationalError:
            raise
        except psycopg.Error as error:
            cause = error.diag.message_primary or str(error)
            if "DECLARE CURSOR" in cause or "INTO is not allowed" in cause:
                raise InputError(_READ_ONLY) from None
            raise InputError(f"The query failed: {cause}.{hint(cause)}") from None


def _refuse_side_effects(connection: sa.Connection, sql: str) -> None:
    start = _FIRST_WORD.match(sql)
    if not start or start[1].upper() not in ("SELECT", "WITH", "VALUES", "TABLE"):
        raise InputError(f"{_READ_ONLY} Give one SELECT statement.")
    if re.search(r'(?i)u&"', sql):
        raise InputError(f'{_READ_ONLY} Write names plainly, not as U&"...".')
    # Words inside quotes count too: that refuses a few harmless queries, and misses no call.
    words = set(re.findall(r"[a-z_][a-z0-9_]*", sql.lower())) - _HARMLESS
    if function := connection.scalar(_VOLATILE, {"words": sorted(words)}):
        raise InputError(f"{_READ_ONLY} The function {function} has effects beyond its result.")


def _with_placeholders(sql: str, parameters: Mapping[str, Any]) -> str:
    def placeholder(found: re.Match[str]) -> str:
        if found[1] and found[1] not in parameters:
            raise InputError(f"The query failed: no value was given for :{found[1]}.")
        return f"%({found[1]})s" if found[1] else found[0]

    return _QUOTED_OR_PARAMETER.sub(placeholder, sql.replace("%", "%%"))
