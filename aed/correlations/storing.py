"""Stores correlations, and replaces them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa

from aed.bibliography.citations import FileCodes, numbered
from aed.correlations.checking import checked_equation, system_of
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import Equation
from aed.correlations.narrowing import limit_rows, narrow_callers
from aed.errors import InputError, warn
from aed.records.correlation import Correlation
from aed.registry.substances import WATER
from aed.registry.systems import System, system_id, system_ids
from aed.store.history import Change
from aed.store.records import StoredRecord, alike, read_stored
from aed.store.schema import correlations as tables

RANK_STEP = 10
_MEANING = ("formula", "to_common_unit", "constants", "terms", "spans", "uncertainty",
            "uncertainty_unit", "coverage_factor", "boundaries", "recommended_spans")  # fmt: skip


class CheckedCorrelation(NamedTuple):
    """A record that is fit to be stored. `held` is the stored one of the same name, if any."""

    record: Correlation
    system: System
    equation: Equation
    citation_id: int
    held: Equation | None

    @classmethod
    def of(
        cls, record: Correlation, codes: FileCodes, known: CorrelationSet, *, tries_out: bool = True
    ) -> "CheckedCorrelation":
        system = system_of(record, known)
        equation = checked_equation(record, system, codes, known, tries_out=tries_out)
        offered = known.stored(equation.property, system)
        held = next((one for one in offered if one.name.lower() == equation.name.lower()), None)
        if held and any(other.about.id == held.about.id for other in equation.all_called()):
            raise InputError("it is circular: it calls a correlation that calls it.")
        return cls(record, system, equation, codes.find(record.source), held)

    def as_rows(self, change: Change, rank: int | None, points: Sequence[int] = ()) -> StoredRecord:
        """Returns its rows, under the number of the held one or else a new number."""
        number = self.held.about.id if self.held else change.new_id(tables.correlation)
        return self.numbered_rows(number, system_id(change, self.system), rank, points)

    def numbered_rows(
        self, number: int, system_number: int, rank: int | None, points: Sequence[int] = ()
    ) -> StoredRecord:
        record, equation = self.record, self.equation
        row: dict[str, Any] = record.model_dump(
            include={"provenance", "uncertainty_note", "sample", "note", "model", "family"}
        ) | {
            "id": number,
            "data_digest": record.data_digest,
            "name": (self.held or equation).name,
            "citation_id": self.citation_id,
            "system_id": system_number,
            "property_id": equation.property.id,
            "rank": rank if record.recommended else None,
            "formula": equation.formula,
            "unit": equation.unit,
            "scale": equation.to_common_unit.scale,
            "offset": equation.to_common_unit.offset,
            "ranges": equation.range_in_words(),
            "uncertainty": equation.uncertainty,
            "uncertainty_unit": equation.uncertainty_unit,
            "coverage_factor": equation.coverage_factor,
        }
        if equation.uncertainty or "uncertainty" in equation.terms:
            row["uncertainty_basis"] = record.uncertainty_basis
        owned: dict[sa.Table, list[dict[str, Any]]] = {
            tables.constant: numbered(
                [{"name": k, "value": v} for k, v in equation.constants.items()]
            ),
            tables.term: numbered([{"name": k, "formula": v} for k, v in equation.terms.items()]),
            tables.limit: limit_rows(equation.spans),
            tables.recommended_limit: numbered(limit_rows(equation.recommended_spans)),
            tables.boundary: numbered(
                [{"words": k, "formula": v} for k, v in equation.boundaries.items()]
            ),
            tables.fitted_point: [{"point_id": number} for number in points],
            tables.fitted_paper: [{"doi": doi} for doi in sorted(set(record.fitted_to))],
            tables.call: [{"called_id": number} for number in _called_ids(equation)],
        }
        return StoredRecord(equation.label, row, owned)


def _called_ids(equation: Equation) -> list[int]:
    """Returns the stored correlations that it needs. For a model's, those are its parts."""
    called = list(equation.calls.values())
    called += [part for other in called for _, part, _ in other.stored_parts()]
    return sorted({other.about.id for other in called} - {0})


def store_correlation(
    change: Change,
    record: Correlation,
    codes: FileCodes,
    known: CorrelationSet,
    *,
    may_replace: bool = False,
    points: Sequence[int] = (),
) -> bool:
    """Returns False if it is there already. A different one of its name is replaced or refused.

    `points` are those to which it was fitted.
    """
    checked = CheckedCorrelation.of(record, codes, known)
    _, system, equation, _, held = checked
    if held and not may_replace:
        if any(getattr(held, name) != getattr(equation, name) for name in _MEANING):
            raise InputError(
                f"{held.name} is there already, and differs. Replace it with --replace, or give "
                "this one another variant after the colon."
            )
        rank = held.about.rank
        if (rank is not None) != record.recommended or record.rank not in (None, rank):
            warn(f"{held.name} is there already, and keeps the rank that it has. See aed rank.")
        return False
    if held:
        rows = checked.as_rows(
            change, held.about.rank if record.rank is None else record.rank, points
        )
        if alike(rows, *read_stored(change.connection, tables.correlation, [held.about.id])):
            return False
        change.replace(tables.correlation, rows)
        known.forget()
        warn(f"Replaced {held.label}.")
        for caller, fault in narrow_callers(change, known):
            if any(other.about.id == held.about.id for other in caller.all_called()):
                raise InputError(f"{caller.label} calls it, and would be broken: {fault}")
        return True
    is_bare = equation.medium.kind == "melt" and len(system.substances) == 1
    if is_bare and not system.excludes_water and equation.spans.get("t", (100,))[0] < 100:
        warn(
            f"{equation.name} is taken to be for pure {system.name}. "
            f'For its solution, write the system as "{system.name} + {WATER}".'
        )
    # An equation that was made for this system is preferred to a general model.
    peers = [
        e for e in known.stored(equation.property, system) if record.model or not e.about.model
    ]
    last = max((other.about.rank or 0 for other in peers), default=0)
    rows = checked.as_rows(change, last + RANK_STEP if record.rank is None else record.rank, points)
    change.add(tables.correlation, [rows])
    known.added(rows.row["id"])
    return True


def add_correlations(change: Change, new: Sequence[CheckedCorrelation]) -> None:
    """Stores many correlations at once. Each must have its own rank, and a name that is free."""
    systems = system_ids(change, (one.system for one in new))
    numbers = change.new_ids(tables.correlation, len(new))
    rows = [
        one.numbered_rows(number, systems[one.system.name], one.record.rank)
        for one, number in zip(new, numbers, strict=True)
    ]
    change.add(tables.correlation, rows)
