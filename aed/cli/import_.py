"""aed import"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aed.cli.terminal import listed, say
from aed.database import connect
from aed.errors import MAX_PROBLEMS_LISTED, InputError, NotFoundError

if TYPE_CHECKING:
    from aed.loading.outcome import Loaded


def run(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what it would do.")] = False,
    skip_invalid: Annotated[
        bool, typer.Option("--skip-invalid", help="Take the good citations, and save the rest.")
    ] = False,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1250, if not UTF-8.")] = None,
    sheet: Annotated[str | None, typer.Option(help="Of a workbook: its name or number.")] = None,
) -> None:
    """Add what each file holds, all or nothing. The format is told from the content.

    Citations: RIS, Web of Science, BibTeX, CSL-JSON, Crossref, and CSV or xlsx worksheets.
    Also SKOS, and any kind of record in TOML.

    Example: aed import library.ris --dry-run
    """
    failed = False
    with connect(context.obj) as db:
        for file in files:
            try:
                loaded = db.import_file(
                    file, dry_run=dry_run, skip_invalid=skip_invalid, encoding=encoding, sheet=sheet
                )
                report(file, loaded, dry_run=dry_run)
            except (InputError, NotFoundError) as error:
                say(f"Error: {error}")
                failed = True
    raise typer.Exit(failed)


def report(file: Path, loaded: "Loaded", *, dry_run: bool) -> None:
    for problem in loaded.rejected[:MAX_PROBLEMS_LISTED]:
        say(f"Rejected: {problem}")
    if loaded.rejects_file:
        say(f"The rejected records are in {loaded.rejects_file}: mend them, and import that.")
    kinds = f" ({listed(loaded.added)})" if loaded.added.keys() - {"citation"} else ""
    say(
        f"{file}: {loaded.read} read, {loaded.added.total()} added{kinds}, "
        f"{loaded.present.total()} already present, {len(loaded.rejected)} rejected."
        + " Dry run: nothing was written."
        * dry_run
    )
