"""aed join"""

from typing import Annotated

import typer

from aed.cli.terminal import counted, say
from aed.database import connect


def run(
    context: typer.Context,
    kind: Annotated[str, typer.Argument(help="author or journal.")],
    heading: Annotated[str, typer.Argument(help="The spelling to file under.")],
    variants: Annotated[
        list[str] | None, typer.Argument(help="Others. With none, the heading stands alone again.")
    ] = None,
) -> None:
    """File variant spellings of an author or a journal under one heading of the indexes.

    Example: aed join journal "Zhurnal Fizicheskoi Khimii" "Zh. Fiz. Khim."
    """
    with connect(context.obj) as db:
        db.join_headings(kind, heading, *variants or ())
    say(
        f"Joined {counted(len(variants), 'spelling')} under {heading}."
        if variants
        else f"{heading} stands alone."
    )
