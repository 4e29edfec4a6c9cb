"""What each column of a printed table means."""

import re
from typing import NamedTuple

from aed.errors import InputError, NotFoundError, refuse_all
from aed.formats.cells import is_number, read_cell
from aed.formats.delimited import Sheet
from aed.quantities.units import CELSIUS, MEGAPASCAL, MOLAL, SAME, Conversion, conversion
from aed.records.table import Table
from aed.registry.properties import KnownProperty, Properties
from aed.registry.spelling import folded

STATE_UNITS = {"temperature": CELSIUS, "pressure": MEGAPASCAL, "molality": MOLAL}
_WITH_UNIT = re.compile(r"(.*?)\s*(?:\[(.*)\]|\((.*)\))")


class Column(NamedTuple):
    """`role` is a state variable, value, source, ignore; or calculated, measured, deviation.

    In a grid, `across` is the variable that the header gives, and `header` its cell.
    """

    number: int
    header: str
    role: str
    unit: str = ""
    common_unit: str = ""
    convert: Conversion = SAME
    property: KnownProperty | None = None
    across: "Column | None" = None


def read_layout(table: Table, sheet: Sheet, properties: Properties) -> list[Column]:
    """Refuses, all together, the columns that it does not understand."""
    meanings = {folded(header): meaning for header, meaning in table.columns.items()}
    headers = {folded(header) for header in sheet.header}
    problems = [
        f'{sheet.name} has no column "{header}". Its columns: {"; ".join(sheet.header)}.'
        for header in table.columns
        if folded(header) not in headers
    ]
    columns = []
    for number, header in enumerate(sheet.header):
        try:
            if table.across and is_number(header):
                read_cell(header, decimal_comma=sheet.decimal_comma)
                across = _column(number, header, table.across, table, properties)
                if across.role not in STATE_UNITS:
                    raise InputError(f"across must be one of {', '.join(STATE_UNITS)}.")
                meaning = f"{table.property} [{table.unit}]"
                columns.append(
                    _column(number, header, meaning, table, properties)._replace(across=across)
                )
            else:
                meaning = meanings.get(folded(header), header)
                columns.append(_column(number, header, meaning, table, properties))
        except (InputError, NotFoundError) as error:
            name = f'"{header}"' if header else number + 1
            problems.append(f"{sheet.name}, column {name}: {error}")
    refuse_all(problems)
    _refuse_gaps_and_repeats(table, sheet, columns)
    return columns


def _column(number: int, header: str, meaning: str, table: Table, known: Properties) -> Column:
    found = _WITH_UNIT.fullmatch(meaning)
    name, unit = (found[1], found[2] or found[3] or "") if found else (meaning, "")
    role, property_ = folded(name), None
    if role in ("source", "reference", "ignore"):
        return Column(number, header, "ignore" if role == "ignore" else "source")
    if role in STATE_UNITS:
        common = STATE_UNITS[role]
    elif table.compares and role == "deviation":
        common = "%"
    elif table.compares and table.property and role in ("calculated", "measured"):
        common = known.find(table.property).unit
    elif not table.compares and (property_ := known.get(name)):
        role, common = "value", property_.unit
    else:
        raise InputError(
            "not understood. Say what it holds under columns, such as "
            '"temperature [°C]", "density [kg/m3]", "source" or "ignore".'
        )
    if not unit and common != "1":
        raise InputError(f'its unit is not given. Write it as in "{name} [{common}]".')
    return Column(number, header, role, unit or "1", common, conversion(unit, common), property_)


def _refuse_gaps_and_repeats(table: Table, sheet: Sheet, columns: list[Column]) -> None:
    roles = [column.role for column in columns]
    roles += {column.across.role for column in columns if column.across}
    for role in dict.fromkeys(roles):
        if role not in ("value", "ignore") and roles.count(role) > 1:
            raise InputError(f"{sheet.name} has more than one column of {role}.")
    for role in ("temperature", *(("calculated", "measured") if table.compares else ("value",))):
        if role not in roles:
            wanted = "a property's values" if role == "value" else role
            raise InputError(f"{sheet.name} has no column of {wanted}.")
