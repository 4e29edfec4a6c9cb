"""aed init"""

from typing import Annotated

import typer

from aed.cli.terminal import listed, say
from aed.database import connect


def run(
    context: typer.Context,
    empty: Annotated[
        bool, typer.Option("--empty", help="Load only the thesaurus, substances and properties.")
    ] = False,
) -> None:
    """Create or upgrade the database, and load the shipped collection.

    A second run changes nothing, and what you have changed is never overwritten.

    Example: aed --db brines.sqlite init --empty
    """
    with connect(context.obj) as db:
        was, added = db.init(empty=empty)
    done = {"empty": "Created {}.", "outdated": "Upgraded {}.", "current": "{} is up to date."}
    say(done[was].format(db.name) + (f" Added {listed(added)}." if added else ""))
