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
    rule: Annotated[
        str | None, typer.Option(help="Settle only the finding of this rule, such as off-trend.")
    ] = None,
) -> None:
    """Record a verdict on a point, a dataset or a finding. The printed values stay.

    Example: aed judge suspect --point 29 --reason "Its molality is printed in two ways."
    """
    with connect(context.obj) as db:
        db.judge(status, reason, point=point, dataset=dataset, source=source, rule=rule)
    judged = f"Point {point}" if point else f"Dataset {dataset}"
    judged = f"The {rule} finding on {judged.lower()}" if rule else judged
    say(f"{judged} is judged {status.lower()}. For judged findings, see aed audit --all.")
