"""aed undo"""

from typing import Annotated

import typer

from aed.cli.terminal import say
from aed.database import connect


def run(
    context: typer.Context,
    change: Annotated[
        int | None,
        typer.Argument(help="Its number in aed history. By default the last, if it is yours."),
    ] = None,
) -> None:
    """Reverse a change, such as a whole import.

    To redo it, undo the undo by its number. Points that it removed must be imported again.

    Example: aed undo 7
    """
    with connect(context.obj) as db:
        number, summary = db.undo(change)
    say(f"Undid change {number}: {summary}.")
