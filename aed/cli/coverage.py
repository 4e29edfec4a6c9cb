"""aed coverage"""

from pathlib import Path
from typing import Annotated

import typer

from aed.cli import state_options as options
from aed.cli.terminal import FormatOption, OutOption, print_rows, say
from aed.database import connect
from aed.records.rows import Rows


def run(
    context: typer.Context,
    property: options.PropertyArgument,
    system: options.SystemArgument,
    temperature: Annotated[
        str | None, typer.Option("--temperature", "-T", help="LOW:HIGH; by default 0:350.")
    ] = None,
    molality: Annotated[
        str | None, typer.Option("--molality", "-m", help="By default up to saturation.")
    ] = None,
    pressure: Annotated[
        str | None, typer.Option("--pressure", "-P", help="By default up to 50 MPa.")
    ] = None,
    figure: Annotated[Path | None, typer.Option(help="Save the map as .svg, .png or .pdf.")] = None,
    format: FormatOption = None,
    out: OutOption = None,
) -> None:
    """Name the gaps in the accepted measurements, within a region of interest.

    Example: aed coverage thermal_conductivity NaCl+H2O --figure coverage.png
    """
    from aed.evaluation.coverage import Gap

    with connect(context.obj) as db:
        gaps = db.coverage(
            property,
            system,
            temperature=temperature,
            molality=molality,
            pressure=pressure,
            figure=figure,
        )
    print_rows(Rows(Gap._fields, gaps), format, out)
    if figure:
        say(f"Saved {figure}.")
