"""aed value"""

from itertools import chain
from pathlib import Path
from typing import Annotated, Any

import typer

from aed.cli import state_options as options
from aed.cli.terminal import FormatOption, OutOption, RowFormat, chosen, print_lines, print_rows
from aed.database import connect
from aed.database.commands import needs_temperature, seeks_concentration, values_for_file
from aed.errors import warn
from aed.records.rows import Rows


def run(
    context: typer.Context,
    property: options.PropertyArgument,
    system: options.SystemArgument,
    temperature: options.Temperature = None,
    molality: options.Molality = None,
    pressure: options.Pressure = None,
    mole_fraction: options.MoleFraction = None,
    salinity: options.Salinity = None,
    ion: options.Ions = None,
    adjust: options.Adjust = None,
    given: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PROPERTY=VALUE",
            help="For the property concentration: the measured value, such as density=1.1.",
        ),
    ] = None,
    unit: options.Unit = None,
    correlation: options.Correlation = None,
    extrapolate: options.Extrapolate = False,
    all_: Annotated[bool, typer.Option("--all", help="Set all correlations side by side.")] = False,
    evidence: Annotated[
        bool, typer.Option("--evidence", "--nearest", help="List the nearest measurements.")
    ] = False,
    states: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Add the answer to each row of this CSV.")
    ] = None,
    skip_invalid: Annotated[
        bool, typer.Option("--skip-invalid", help="With --states: leave a bad row's answer empty.")
    ] = False,
    decimal: Annotated[
        str | None, typer.Option(help="With --states: the decimal sign, where it is in doubt.")
    ] = None,
    format: FormatOption = None,
    out: OutOption = None,
) -> None:
    """Give the recommended value of a property, with its uncertainty, range and source.

    Example: aed value viscosity NaCl+H2O -T 150 -m 2 -P 20
    """
    if all_ and (correlation or states):
        raise typer.BadParameter("--all goes with neither --correlation nor --states.")
    if evidence and (all_ or states):
        raise typer.BadParameter("--evidence goes with neither --all nor --states.")
    asked: dict[str, Any] = {
        "temperature": temperature,
        "molality": options.amounts(molality),
        "pressure": pressure,
        "unit": unit,
    }
    measured = options.amounts(given)
    with connect(context.obj) as db:
        if is_inverse := seeks_concentration(db, property, measured):
            unused: dict[str, Any] = {
                "--states": states,
                "--all": all_,
                "--evidence": evidence,
                "--extrapolate": extrapolate,
            }
            unused |= {"-x": mole_fraction, "--salinity": salinity}
            _refuse_for_a_concentration(unused | {"--ion": ion, "--adjust": adjust})
        else:
            asked |= {"mole_fraction": options.amounts(mole_fraction), "salinity": salinity}
            asked |= {"ions": options.amounts(ion), "adjust": adjust, "extrapolate": extrapolate}
        if temperature is None and not states and needs_temperature(db, property, measured):
            other = "" if is_inverse else ", or a file of --states"
            raise typer.BadParameter(f"Give the temperature, as in -T 25{other}.")
        if states:
            asked |= {"correlation": correlation, "errors": "mask" if skip_invalid else "raise"}
            rows = values_for_file(db, property, system, states, decimal, **asked)
            return print_rows(rows, RowFormat(chosen(format, out, "csv")), out)
        if is_inverse:
            answers = db.concentration(system, given=measured, correlation=correlation, **asked)
        elif all_:
            answers = db.all_values(property, system, **asked)
        else:
            answers = [db.value(property, system, correlation=correlation, **asked)]
    if chosen(format, out, "table") == "table":
        from aed.publishing.text.brines import analysis_lines, concentration_lines
        from aed.publishing.text.evidence import nearest_lines
        from aed.publishing.text.values import answer_lines, side_by_side_lines

        if is_inverse:
            return print_lines(concentration_lines(answers), out)
        lines = side_by_side_lines(answers) if all_ else answer_lines(answers[0])
        nearest = nearest_lines(answers[0]) if evidence else ()
        return print_lines(chain(lines, analysis_lines(answers[0]), nearest), out)
    if evidence:
        return print_rows(answers[0].nearest(), format, out)
    if answers[0].analysis:
        warn(answers[0].analysis.note())
    values = chain.from_iterable(answer.rows().values for answer in answers)
    return print_rows(Rows(answers[0].rows().columns, values), format, out)


def _refuse_for_a_concentration(unused: dict[str, Any]) -> None:
    if named := [option for option, value in unused.items() if value]:
        raise typer.BadParameter(
            f"The search for a concentration takes no {', '.join(named)}. It takes one measured "
            "value at one state, as in -T 20 --given density=1.1."
        )
