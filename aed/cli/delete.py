"""aed delete"""

import typer

from aed.cli.terminal import CodeArgument, say
from aed.database import connect


def run(context: typer.Context, code: CodeArgument) -> None:
    """Delete a record on which no data depends.

    Example: aed delete Wylie60
    """
    with connect(context.obj) as db:
        db.delete_citation(code)
    say(f"Deleted {code}. aed undo brings it back.")
