"""aed history"""

from typing import Annotated

import typer

from aed.cli.terminal import FormatOption, OutOption, print_rows
from aed.database import connect
from aed.records.rows import Rows


def run(
    context: typer.Context,
    of: Annotated[
        str | None,
        typer.Argument(
            metavar="CHANGE|CODE", help="Show what one change did, or one record's past."
        ),
    ] = None,
    limit: Annotated[
        int | None, typer.Option(min=0, help="Only so many of the newest. 0 is all.")
    ] = None,
    format: FormatOption = None,
    out: OutOption = None,
) -> None:
    """List every change, the newest first.

    Example: aed history Riedel51
    """
    with connect(context.obj) as db:
        found = db.history(int(of) if of and of.isdecimal() else of, limit=limit or None)
    print_rows(Rows(list(found[0]), (list(row.values()) for row in found)), format, out)
