"""aed sql"""

from typing import Annotated

import typer

from aed.cli.terminal import FormatOption, OutOption, print_rows
from aed.database import connect
from aed.formats.text import read_standard_input


def run(
    context: typer.Context,
    query: Annotated[str, typer.Argument(help="One SELECT, or - to read it from standard input.")],
    format: FormatOption = None,
    out: OutOption = None,
) -> None:
    """Run a query that can only read.

    Start with the views citations, citation_authors, citation_descriptors, measurements,
    smoothed_values, compositions, comparisons and correlations.

    Example: aed sql "SELECT short_code, title FROM citations WHERE year < 1960"
    """
    if query == "-":
        query = read_standard_input()
    with connect(context.obj) as db, db.rows(query) as rows:
        print_rows(rows, format, out)
