"""aed restore"""

from pathlib import Path
from typing import Annotated

import typer

from aed.cli.dump import in_words
from aed.cli.terminal import say
from aed.database import connect


def run(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="As it was given to aed dump.")],
) -> None:
    """Create the database from a dump. One that holds records is refused.

    Example: aed --db restored.sqlite restore backup
    """
    with connect(context.obj) as db:
        say(f"Restored {in_words(db.restore(folder))} to {db.name}.")
