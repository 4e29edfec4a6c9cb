"""aed report"""

from pathlib import Path
from typing import Annotated

import typer

from aed.cli import state_options as options
from aed.cli.terminal import OutOption, destination, say
from aed.database import connect


def run(
    context: typer.Context,
    property: options.PropertyArgument,
    system: options.SystemArgument,
    correlation: options.Correlation = None,
    figures: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save each figure there too.")
    ] = None,
    figure_format: Annotated[str, typer.Option(help="svg, png or pdf.")] = "svg",
    out: OutOption = None,
) -> None:
    """Write the evaluation as one HTML document, with its figures.

    Example: aed report thermal_conductivity NaCl+H2O --out report.html
    """
    if out and out.suffix.lower() not in ("", ".html", ".htm"):
        raise typer.BadParameter("A report is HTML, which a browser can print. End it in .html.")
    with connect(context.obj) as db:
        db.report(
            property,
            system,
            destination(out, "html"),
            correlation=correlation,
            figures=figures,
            figure_format=figure_format,
        )
    if out:
        say(f"Open {out}.")
