"""What Tab offers beyond commands and options: names that the database knows."""

from collections.abc import Callable
from contextlib import suppress

import typer

from aed.database import connect
from aed.errors import AedError, noting

_MOST = 500


def _offering(column: str, view: str) -> Callable[[typer.Context, str], list[str]]:
    def complete(context: typer.Context, incomplete: str) -> list[str]:
        query = (
            f"SELECT DISTINCT {column} FROM {view} AS known "
            f"WHERE substr({column}, 1, :length) = :start ORDER BY 1 LIMIT {_MOST}"
        )
        with (
            suppress(AedError),
            noting(),
            connect(context.find_root().params.get("db")) as db,
            db.rows(query, {"length": len(incomplete), "start": incomplete}) as (_, found),
        ):
            return [name for (name,) in found]
        return []

    return complete


_HELD = "(SELECT system, property FROM correlations UNION SELECT system, property FROM datasets)"
codes = _offering("short_code", "citations")
properties = _offering("property", _HELD)
systems = _offering("replace(system, ' + ', '+')", _HELD)
