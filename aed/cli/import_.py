"""aed import"""

from pathlib import Path
from typing import Annotated

import typer

from aed.cli.terminal import listed, say
from aed.database import connect


def run(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Records in TOML.")],
) -> None:
    """Add the records of each file, all or none."""
    with connect(context.obj) as db:
        for file in files:
            loaded = db.import_file(file)
            present = f" Already present: {listed(loaded.present)}." if loaded.present else ""
            say(f"{file}: added {listed(loaded.added) or 'nothing'}.{present}")
