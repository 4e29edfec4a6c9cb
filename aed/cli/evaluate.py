"""aed evaluate"""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from aed.cli.terminal import (
    FormatOption,
    OutOption,
    RowFormat,
    chosen,
    print_lines,
    print_rows,
    say,
)
from aed.database import Database, connect
from aed.records.rows import Rows


def run(
    context: typer.Context,
    property: Annotated[str | None, typer.Argument(help="Such as density.")] = None,
    system: Annotated[str | None, typer.Argument(help="Such as NaCl+H2O.")] = None,
    all_: Annotated[
        bool, typer.Option("--all", help="Evaluate and save all that has enough data.")
    ] = False,
    save: Annotated[
        str | None,
        typer.Option(
            metavar="CODE[:VARIANT]",
            help="Keep it as a correlation of this work, or of a new one. --all uses Evaluated.",
        ),
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="With --save: take the place of the one so named.")
    ] = False,
    format: FormatOption = None,
    out: OutOption = None,
) -> None:
    """Choose and fit a recommended equation for the measurements, and explain the choices.

    Example: aed evaluate thermal_conductivity NaCl+H2O --save Mine26
    """
    from aed.publishing.text.evaluated import evaluation_lines

    if all_ and (property or replace):
        raise typer.BadParameter("--all takes no property, system or --replace.")
    if replace and not save:
        raise typer.BadParameter("--replace goes with --save.")
    if not all_ and not system:
        raise typer.BadParameter("Give a property and a system, as in density NaCl+H2O, or --all.")
    with connect(context.obj) as db:
        if not (property and system):
            return _run_all(db, save, format, out)
        found = db.evaluate(property, system, save=save, replace=replace)
    if chosen(format, out, "table") == "table":
        print_lines(evaluation_lines(found), out)
    else:
        header = ("name", "value", "standard_error", "form", "range", "rank")
        rows = ((*constant, found.form, found.range, found.rank) for constant in found.constants)
        print_rows(Rows(header, rows), format, out)
        say(" ".join(found.choices))
    kept = f"Saved as {found.saved_as}, with the rank {found.rank}."
    return say(kept if found.saved_as else "Not saved. --save CODE keeps it as a correlation.")


def _run_all(db: Database, save: str | None, format: RowFormat | None, out: Path | None) -> None:
    from aed.evaluation.fitting.writing import EvaluationOutcome
    from aed.publishing.text.evaluated import outcome_lines

    outcomes = db.evaluate_all(save=save)
    if chosen(format, out, "table") == "table":
        print_lines(outcome_lines(outcomes), out)
    else:
        print_rows(Rows(EvaluationOutcome._fields, outcomes), format, out)
    counts = Counter(one.outcome for one in outcomes)
    summary = ", ".join(f"{count:,} {outcome}" for outcome, count in sorted(counts.items()))
    has_changed = counts.keys() - {"skipped", "unchanged"}
    ending = "aed undo takes it all back." if has_changed else "Nothing was changed."
    say(f"{summary or 'There are no measurements'}. {ending}")
