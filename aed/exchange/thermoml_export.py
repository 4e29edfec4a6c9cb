"""A selection of datasets as ThermoML: one file for each work."""

import json
import re
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TextIO

import sqlalchemy as sa

from aed.bibliography.citations import read_citation
from aed.correlations.medium import is_of_liquid
from aed.databank.selection import Filters, conditions
from aed.errors import InputError, warn
from aed.exchange.thermoml_import import RESTORED_OF_POINTS
from aed.exchange.thermoml_terms import EQUIVALENTS
from aed.formats.output.files import writing_bytes
from aed.formats.sheets.stored_cells import split_cells
from aed.formats.thermoml.blocks import (
    DIRECT,
    Block,
    BlockDescription,
    BlockDetails,
    BlockVariable,
    CompoundEntry,
)
from aed.formats.thermoml.writing import write_report
from aed.progress import counting
from aed.quantities.units import ZERO_CELSIUS_K
from aed.registry.substances import WATER, Substances
from aed.store import views
from aed.store.schema import databank

_METASTABLE = re.compile(r"(?i)metastable|supercooled|undercooled")
_OTHER_PHASES = ("Crystal", "Glass", "Gas")
_UNCERTAINTY_ELEMENTS = {"standard": "nStdUncertValue", "expanded": "nExpandUncertValue"}
_KEPT = ("kind", "method", "phase", "sample", "note", "printed_unit", "conversion", "component")


def write_thermoml(
    connection: sa.Connection, view: sa.TableClause, filters: Filters, out: Path | TextIO
) -> int:
    """To one file if there is one work; else `out` is a folder or a zip. Counts the values."""
    chosen = sa.select(view.c.dataset_id).where(*conditions(connection, view, filters))
    table = databank.printed_table
    query = (
        sa.select(
            views.datasets,
            databank.dataset.c.citation_id,
            *table.c["digest", "thermoml"],
            table.c.id,
        )
        .join_from(
            views.datasets, databank.dataset, databank.dataset.c.id == views.datasets.c.dataset_id
        )
        .join(table)
    )
    by_work = defaultdict(list)
    for row in connection.execute(
        query.where(views.datasets.c.dataset_id.in_(chosen)).order_by("dataset_id")
    ):
        by_work[row.citation_id].append(row)
    if not by_work:
        raise InputError("Nothing is selected, and a ThermoML file needs a work.")
    counts: Counter[str] = Counter()
    files = _files(connection, by_work, counts)
    if isinstance(out, Path) and out.suffix.lower() == ".zip":
        with (
            writing_bytes(out) as file,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive,
        ):
            for name, content in files:
                archive.writestr(name, content)
    elif isinstance(out, Path) and (out.is_dir() or not out.suffix):
        out.mkdir(parents=True, exist_ok=True)
        for name, content in files:
            with writing_bytes(out / name) as file:
                file.write(content)
    elif len(by_work) > 1:
        raise InputError(
            f"A ThermoML file holds one work, and these points are from {len(by_work)}. "
            "Give --out a folder or a .zip, or choose one with --source."
        )
    else:
        for _, content in files:
            if isinstance(out, Path):
                with writing_bytes(out) as file:
                    file.write(content)
            else:
                out.write(content.decode())
    written = counts.pop("", 0)
    for name, count in counts.items():
        warn(
            f"Left out {count:,} points of {name}, which ThermoML has no terms for. "
            "Export them as CSV."
        )
    return written


def _files(
    connection: sa.Connection, by_work: dict[int, list[Any]], counts: Counter[str]
) -> Iterator[tuple[str, bytes]]:
    substances = Substances(connection)
    for number, datasets in counting(by_work.items(), "files written", 10):
        blocks = []
        for dataset in datasets:
            block = (
                _as_imported(connection, dataset)
                if dataset.thermoml
                else _from_points(connection, dataset, substances)
            )
            counts["" if block else f"{dataset.property} of {dataset.system}"] += (
                dataset.point_count
            )
            if block:
                block.remainder["digest"] = dataset.digest
                block.remainder["judgements"] = _judgements(connection, dataset.dataset_id)
                blocks.append(block)
        if blocks:
            work = read_citation(connection, number)
            yield f"{work.short_code}.xml", write_report(work, blocks)


def _points(connection: sa.Connection, dataset_id: int) -> Sequence[Any]:
    return connection.execute(
        databank.point.select().filter_by(dataset_id=dataset_id).order_by("id")
    ).all()


def _remainder(dataset: Any, points: Sequence[Any]) -> dict[str, Any]:
    own = {name: getattr(dataset, name) for name in (*_KEPT, "uncertainty_kind")}
    # ThermoML has only standard and expanded uncertainties, so any other travels here alone.
    names = (*RESTORED_OF_POINTS, *["uncertainty"] * (dataset.uncertainty_kind == "unspecified"))
    return own | {name: [getattr(point, name) for point in points] for name in names}


def _as_imported(connection: sa.Connection, dataset: Any) -> Block:
    cells = databank.printed_cells
    content = connection.scalar(sa.select(cells.c.content).filter_by(table_id=dataset.id))
    description = json.loads(dataset.thermoml)
    is_ours, details = description.pop("is_ours", False), description.pop("details", {})
    if dataset.uncertainty_kind == "unspecified":
        description["uncertainty"] = None
    remainder = (
        _remainder(dataset, _points(connection, dataset.dataset_id))
        if is_ours
        else {"kind": dataset.kind}
    )
    return Block(description, split_cells(str(content))[1:], remainder, details)


def _from_points(connection: sa.Connection, dataset: Any, known: Substances) -> Block | None:
    points = _points(connection, dataset.dataset_id)
    mine = (points[0].id, points[-1].id)
    has_conditions = databank.condition.select().where(databank.condition.c.point_id.between(*mine))
    phase = _phase(dataset)
    if dataset.property not in EQUIVALENTS or not phase or connection.scalar(has_conditions):
        return None
    equivalent = EQUIVALENTS[dataset.property]
    group, name, factor = equivalent.group, equivalent.name, equivalent.factor_to(dataset.unit)
    members = [known.by_label[label] for label in dataset.system.split(" + ")]
    in_water = members[-1].label == WATER
    shares: dict[int, dict[int, float]] = defaultdict(dict)
    for row in connection.execute(
        databank.composition.select().where(databank.composition.c.point_id.between(*mine))
    ):
        shares[row.substance_id][row.point_id] = row.molality if in_water else row.mole_fraction
    if in_water and len(members) == 2:
        shares[members[0].id] = {point.id: point.molality for point in points}

    def variable(element: str, name: str, of: int | None = None) -> BlockVariable:
        solvent = [len(members) - 1] if in_water and of is not None else []
        return BlockVariable(element=element, name=name, of=of, phase=phase, solvent=solvent)

    columns = [
        (
            variable("eTemperature", "Temperature, K"),
            [_text(p.temperature_c, 1, ZERO_CELSIUS_K) for p in points],
        ),
        (variable("ePressure", "Pressure, kPa"), [_text(p.pressure_mpa, 1000) for p in points]),
        *(
            (
                variable(
                    "eComponentComposition", "Molality, mol/kg" if in_water else "Mole fraction", at
                ),
                [_text(shares[member.id].get(p.id)) for p in points],
            )
            for at, member in enumerate(members[:-1])
        ),
    ]
    columns = [column for column in columns if any(column[1])]
    is_solubility = dataset.property == "solubility"
    description = BlockDescription(
        compounds=[
            CompoundEntry(
                name=s.name or s.label,
                formula=s.formula,
                cas_number=s.cas_number,
                inchi_key=s.inchi_key,
            )
            for s in members
        ],
        components=list(range(len(members))),
        phases=[(phase, None), *([("Crystal", 0)] if is_solubility else [])],
        variables=[own for own, _ in columns],
        group=group,
        name=name,
        of={"solubility": 0, "activity_coefficient": 0, "water_activity": len(members) - 1}.get(
            dataset.property
        ),
        phase=phase,
        method=("sMethodName", dataset.method) if dataset.method else None,
        kind=dataset.kind,
        presentation=DIRECT,
        reference=[],
        solvent=[],
        standard_state=None,
        limit=None,
        uncertainty=_UNCERTAINTY_ELEMENTS.get(dataset.uncertainty_kind),
        confidence=None,
    )
    rows = [
        [
            *(texts[at] for _, texts in columns),
            _text(p.value, 1 / factor),
            _text(p.uncertainty, 1 / factor),
        ]
        for at, p in enumerate(points)
    ]
    coverage = dataset.coverage_factor if dataset.uncertainty_kind == "expanded" else None
    details = BlockDetails(assessment=[("nCoverageFactor", _text(coverage))])
    return Block(description, rows, _remainder(dataset, points), details)


def _phase(dataset: Any) -> str | None:
    if is_of_liquid(dataset.property, dataset.phase):
        return "Metastable liquid" if _METASTABLE.match(dataset.phase or "") else "Liquid"
    phase = dataset.phase.capitalize()
    return phase if phase in _OTHER_PHASES and dataset.property != "solubility" else None


def _judgements(connection: sa.Connection, dataset_id: int) -> list[Any]:
    first = connection.scalar(sa.select(databank.dataset.c.first_point_id).filter_by(id=dataset_id))
    verdicts = connection.execute(views.judgements.select().filter_by(dataset_id=dataset_id))
    return [[v.point_id and v.point_id - first, v.status, v.reason, v.author] for v in verdicts]


def _text(value: float | None, scale: float = 1, offset: float = 0) -> str:
    return "" if value is None else f"{value * scale + offset:.14g}"
