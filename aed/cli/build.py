"""aed build"""

from pathlib import Path
from typing import Annotated

import typer

from aed.cli.terminal import counted, say
from aed.database import connect


def run(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to fill.")] = Path(
        "aed-site"
    ),
) -> None:
    """Publish the records, indexes, tables and CSV files as a folder of pages.

    Creates the database if there is none. Files that aed did not make are left alone.

    Example: aed build --out site
    """
    with connect(context.obj) as db:
        site = db.build(out)
    if site.created_database:
        say(f"Created {db.name}, with the shipped collection.")
    files = ", ".join(f"{what}.csv ({counted(count, 'row')})" for what, count in site.rows.items())
    say(
        f"Published {counted(site.records, 'record')}, {counted(site.indexes, 'index')}, "
        f"{counted(site.reports, 'report')} and "
        f"{counted(site.tables, 'printed table')} from {db.name},\nwith {files}.\n"
        f"Open {site.front_page.absolute()}"
    )
