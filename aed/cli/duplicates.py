"""aed duplicates"""

import typer

from aed.cli.terminal import FormatOption, OutOption, counted, print_rows, say
from aed.database import connect
from aed.records.rows import Rows


def run(context: typer.Context, format: FormatOption = None, out: OutOption = None) -> None:
    """List the pairs of records that may be one work, with the reasons.

    Example: aed duplicates --out doubtful.csv
    """
    from aed.bibliography.duplicates import Pair

    with connect(context.obj) as db:
        pairs = db.duplicates()
    if pairs or out or format:
        print_rows(Rows(Pair._fields, pairs), format, out)
    advice = " aed merge KEEP OTHER joins one." if pairs else ""
    say(f"{counted(len(pairs), 'doubtful pair')}.{advice}")
