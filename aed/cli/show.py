"""aed show"""

from typing import Annotated

import typer

from aed.database import connect


def run(
    context: typer.Context,
    code: Annotated[str, typer.Argument(help="A short code, such as Riedel51.")],
) -> None:
    """Print a work's record, its descriptors, who cites it, and its data."""
    with connect(context.obj) as db:
        print(db.show(code), end="")
