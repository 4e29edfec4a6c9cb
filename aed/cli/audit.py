"""aed audit"""

from typing import Annotated

import typer

from aed.cli.terminal import (
    FormatOption,
    OutOption,
    PropertyOption,
    SourceOption,
    SystemOption,
    chosen,
    counted,
    print_lines,
    print_rows,
    say,
)
from aed.database import connect
from aed.records.rows import Rows


def run(
    context: typer.Context,
    source: SourceOption = None,
    system: SystemOption = None,
    property: PropertyOption = None,
    rule: Annotated[
        list[str] | None, typer.Option(help="Only this rule, such as off-trend.")
    ] = None,
    all_: Annotated[
        bool, typer.Option("--all", "--judged", help="Also findings that were judged.")
    ] = False,
    doubtful: Annotated[bool, typer.Option("--doubtful", help="Also doubtful findings.")] = False,
    format: FormatOption = None,
    out: OutOption = None,
) -> None:
    """Look for misprints, unit slips and disagreements, the clearest first. It changes nothing.

    Example: aed audit --source Nissen80 --all
    """
    from aed.evaluation.audit.findings import COLUMNS, without_doubtful
    from aed.publishing.text.findings import finding_lines

    with connect(context.obj) as db:
        found = db.audit(
            source=source,
            system=system,
            property=property,
            rules=rule or (),
            judged=True,
            doubtful=True,
        )
    waiting = [finding for finding in found if all_ or not finding.status]
    found = found if doubtful else without_doubtful(found)
    shown = [finding for finding in found if all_ or not finding.status]
    if chosen(format, out, "table") == "table":
        print_lines(finding_lines(shown), out)
    else:
        print_rows(Rows(COLUMNS, [finding.row() for finding in shown]), format, out)
    hidden = len(found) - len(shown)
    more = f" Judged, and shown by --all: {hidden} more." if hidden else ""
    if doubts := len(waiting) - len(shown):
        more += f" Doubtful, and shown by --doubtful: {doubts} more."
    say(f"{counted(len(shown), 'finding')}.{more}")
