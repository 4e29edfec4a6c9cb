"""aed show"""

import typer

from aed.cli.terminal import CodeArgument, OutOption, print_lines
from aed.database import connect
from aed.database.commands import record_text


def run(
    context: typer.Context,
    code: CodeArgument,
    out: OutOption = None,
) -> None:
    """Print a work's record, its descriptors, who cites it, and its data.

    Example: aed show Riedel51
    """
    with connect(context.obj) as db:
        print_lines(record_text(db, code).splitlines(), out)
