"""aed export"""

from enum import StrEnum
from typing import Annotated

import typer

from aed.cli.terminal import (
    Format,
    OutOption,
    PropertyOption,
    SourceOption,
    SystemOption,
    chosen,
    counted,
    destination,
    say,
)
from aed.database import connect


class What(StrEnum):
    measurements = "measurements"
    smoothed = "smoothed"
    citations = "citations"


def run(
    context: typer.Context,
    what: Annotated[
        What, typer.Argument(metavar="WHAT", case_sensitive=False, help=", ".join(What))
    ],
    source: SourceOption = None,
    system: SystemOption = None,
    property: PropertyOption = None,
    format: Annotated[
        Format | None,
        typer.Option(case_sensitive=False, help="By default as --out ends, else csv."),
    ] = None,
    out: OutOption = None,
) -> None:
    """Write points, with their units and sources, or citations."""
    name = chosen(format, out, "csv")
    with connect(context.obj) as db:
        count = db.export(
            what.value,
            destination(out, name),
            format=name,
            source=source,
            system=system,
            property=property,
        )
    if out or not count:
        say(f"Wrote {counted(count, 'row')}" + (f" to {out}." if out else "."))
