"""Stores a printed table, with the datasets or comparisons that its cells give."""

from functools import partial

import sqlalchemy as sa

from aed.bibliography import references
from aed.bibliography.citations import Codes
from aed.correlations.adding import stored_correlation_name
from aed.correlations.catalogue import Catalogue
from aed.databank.comparisons import tie_comparisons
from aed.databank.datasets import add_dataset, group_readings
from aed.databank.layout import Column, read_layout
from aed.databank.readings import read_rows
from aed.errors import InputError, unknown
from aed.formats.delimited import Sheet, join_cells
from aed.records.table import Table
from aed.registry.properties import Properties
from aed.registry.substances import Substances
from aed.registry.systems import System, read_system
from aed.store.history import Change
from aed.store.records import Stored
from aed.store.schema.databank import comparison, printed_table


def add_table(change: Change, table: Table, sheet: Sheet, codes: Codes) -> bool:
    """False if the work's table of that label is there already, with the same cells."""
    connection = change.connection
    printed_in = codes.find(table.source)
    content = join_cells([sheet.header, *sheet.rows])
    same_place = (printed_table.c.citation_id == printed_in, printed_table.c.label == table.label)
    if held := connection.scalar(sa.select(printed_table.c.content).where(*same_place)):
        if held != content:
            raise InputError("it is there already, with other cells. Give this one another label.")
        return False
    properties = Properties(connection)
    columns = read_layout(table, sheet, properties)
    system = _system(table, columns, Substances(connection))
    follow = partial(references.follow, connection, printed_in, codes=codes)
    readings = read_rows(sheet, columns, follow)
    table_id = change.new_id(printed_table)
    row = table.model_dump(include={"label", "footnote", "across"}) | {
        "id": table_id,
        "citation_id": printed_in,
        "caption": table.caption or " ".join(sheet.above) or None,
        "content": content,
    }
    if table.calculated_from:
        name = stored_correlation_name(connection, table.calculated_from, codes)
        found = next(c.property for c in columns if c.property) if not table.property else None
        equation = Catalogue(connection).named(
            found or properties.find(str(table.property)), system, name
        )
        row["correlation_id"] = equation.about.id
    label = f"{table.source} {table.label}"
    if table.compares and table.property:
        compared = find_table(connection, printed_in, table.compares)
        property_id = properties.find(table.property).id
        rows = tie_comparisons(connection, sheet.name, readings, compared, property_id)
        change.add(printed_table, [Stored(label, row, {comparison: rows})])
        return True
    change.add(printed_table, [Stored(label, row)])
    for group, members in group_readings(table, printed_in, readings, follow).items():
        if group.details.pressure_basis == "stated" and "pressure_mpa" not in members[0].state:
            raise InputError("a stated pressure needs a column of pressures.")
        add_dataset(change, table_id, system, columns, group, members)
    return True


def find_table(connection: sa.Connection, printed_in: int, label: str) -> int:
    query = sa.select(*printed_table.c["label", "id"])
    rows = connection.execute(query.where(printed_table.c.citation_id == printed_in))
    ids: dict[str, int] = dict(rows.all())
    if label not in ids:
        raise unknown("table", label, ids)
    return ids[label]


def _system(table: Table, columns: list[Column], substances: Substances) -> System:
    system = read_system(table.system, substances)
    if any((column.across or column).role == "molality" for column in columns):
        system = system.in_water(substances)
        if len(system.solutes) != 1 or system.mole_fractions:
            raise InputError(f"a column of molality needs one solute in water, not {table.system}.")
        return system
    # A solubility is itself the composition.
    needed = any(column.property and column.property.name != "solubility" for column in columns)
    if needed and len(system.substances) > 1 and not system.mole_fractions:
        raise InputError(
            f"the composition of {system.name} is missing. Add a column of molality, or give "
            "mole fractions in the system, as in 0.5NaNO3-0.5KNO3."
        )
    return system
