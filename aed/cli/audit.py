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
    format: FormatOption = None,
    out: OutOption = None,
) -> None:
    """Look for misprints, unit slips and disagreements. It changes nothing.

    Example: aed audit --source Nissen80 --all
    """
    from aed.evaluation.audit.findings import Finding
    from aed.publishing.text.findings import finding_lines

    with connect(context.obj) as db:
        found = db.audit(
            source=source, system=system, property=property, rules=rule or (), judged=True
        )
    shown = [finding for finding in found if all_ or not finding.status]
    if chosen(format, out, "table") == "table":
        print_lines(finding_lines(shown), out)
    else:
        print_rows(Rows(Finding._fields, shown), format, out)
    hidden = len(found) - len(shown)
    more = f" Judged, and shown by --all: {hidden} more." if hidden else ""
    say(f"{counted(len(shown), 'finding')}.{more}")
