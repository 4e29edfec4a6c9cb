"""aed judge"""

from typing import Annotated

import typer

from aed.cli.terminal import say
from aed.database import connect


def run(
    context: typer.Context,
    status: Annotated[str, typer.Argument(help="accepted, suspect or rejected.")],
    reason: Annotated[str, typer.Option(help="Why.")],
    point: Annotated[int | None, typer.Option(help="Its number, as aed audit gives it.")] = None,
    dataset: Annotated[int | None, typer.Option(help="Or a whole dataset's.")] = None,
    source: Annotated[
        str | None, typer.Option(metavar="CODE", help="The work that gave the verdict.")
    ] = None,
) -> None:
    """Record a verdict on a point or a dataset. The printed values stay as they are.

    Example: aed judge suspect --point 29 --reason "Its molality is printed in two ways."
    """
    with connect(context.obj) as db:
        db.judge(status, reason, point=point, dataset=dataset, source=source)
    judged = f"Point {point}" if point else f"Dataset {dataset}"
    say(f"{judged} is judged {status.lower()}. For judged findings, see aed audit --all.")
