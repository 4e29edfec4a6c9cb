"""Stores what is said of works and their numbers: judgements, facts and notes."""

from collections.abc import Mapping
from typing import Any, Literal

import sqlalchemy as sa

from aed.bibliography.citations import FileCodes, read_citation
from aed.bibliography.references import names
from aed.databank.datasets import find_table
from aed.errors import InputError, NotFoundError, warn
from aed.records.statements import Judgement, Statement, Target, Verdict
from aed.registry.properties import Properties
from aed.registry.substances import Substances
from aed.registry.systems import read_system, selected_systems, system_id, usual_system
from aed.store.history import Change
from aed.store.records import StoredRecord, from_snapshot, kind_of
from aed.store.schema import history
from aed.store.schema.databank import dataset, judgement, point, statement
from aed.store.schema.registry import system
from aed.store.undo import undone_by


def add_judgement(change: Change, record: Judgement, codes: FileCodes) -> bool:
    """Replaces the standing verdict, and returns whether anything changed.

    The standing one stays if it once replaced this very verdict, since the file is then an old one.
    """
    connection = change.connection
    dataset_id, point_id = locate(connection, record.on, codes)
    standing = standing_verdict(connection, dataset_id, point_id)
    source_id = codes.find(record.source) if record.source else None
    is_other = standing and not _agrees(standing, record, source_id)
    if is_other and _was_replaced(connection, standing["id"], record, source_id):
        warn(
            f"The verdict {record.status} on {_in_words(dataset_id, point_id)} has since been "
            f"replaced: it stays {standing['status']}. To change that, use aed judge."
        )
        return False
    return _record(change, record, dataset_id, point_id, codes, standing)


def _was_replaced(
    connection: sa.Connection, judgement_id: int, record: Verdict, source_id: int | None
) -> bool:
    """Tells whether this verdict was replaced, by a change that is no undo and is not undone."""
    entry = history.entry.c
    query = sa.select(*entry["label", "before_rows"]).join(history.change)
    query = query.where(
        entry.kind == kind_of(judgement),
        entry.record_id == judgement_id,
        entry.before_rows.is_not(None),
        entry.change_id.not_in(list(undone_by(connection))),
        history.change.c.undoes_id.is_(None),
    )
    earlier = (from_snapshot(judgement, *one).row for one in connection.execute(query).all())
    return any(_agrees(row, record, source_id) for row in earlier)


def _agrees(row: Mapping[str, Any], record: Verdict, source_id: int | None) -> bool:
    """Tells whether a stored verdict is this one. The author counts only if one is named."""
    stored = (row["status"], row["reason"], row.get("citation_id"), row["author"])
    return stored == (record.status, record.reason, source_id, record.author or row["author"])


def standing_verdict(
    connection: sa.Connection, dataset_id: int | None, point_id: int | None
) -> Any:
    query = judgement.select().filter_by(**_target(dataset_id, point_id))
    return connection.execute(query).mappings().one_or_none()


def _target(dataset_id: int | None, point_id: int | None) -> dict[str, Any]:
    return {"point_id": point_id} if point_id else {"dataset_id": dataset_id}


def _in_words(dataset_id: int | None, point_id: int | None) -> str:
    return f"point {point_id}" if point_id else f"dataset {dataset_id}"


def checked_verdict(
    connection: sa.Connection,
    status: str,
    reason: str,
    point_id: int | None,
    dataset_id: int | None,
    source: str | None,
) -> Verdict:
    """Returns the verdict, if it is one and is on one stored point or dataset."""
    if (point_id is None) == (dataset_id is None):
        raise InputError("Name what is judged, with --point or with --dataset.")
    table, number = (dataset, dataset_id or 0) if point_id is None else (point, point_id)
    if number < 0 or not connection.scalar(
        sa.select(table.c.id).filter_by(id=min(number, 2**31 - 1))
    ):
        raise NotFoundError(f"There is no {kind_of(table)} {number}.")
    try:
        return Verdict.model_validate(
            {"status": status.lower(), "reason": reason, "source": source}
        )
    except ValueError:
        raise InputError(
            "A verdict is accepted, suspect or rejected, and needs a reason."
        ) from None


def judge(change: Change, record: Verdict, point_id: int | None, dataset_id: int | None) -> None:
    change.summary = f"judge {_in_words(dataset_id, point_id)} {record.status}"
    earlier = standing_verdict(change.connection, dataset_id, point_id)
    _record(change, record, dataset_id, point_id, FileCodes(change.connection), earlier)
    whole = sa.select(judgement.c.status).join(point, point.c.dataset_id == judgement.c.dataset_id)
    standing = change.connection.scalar(whole.where(point.c.id == (point_id or 0)))
    if standing not in (None, "accepted", record.status) and record.status != "rejected":
        warn(f"Point {point_id} still counts as {standing}, because its whole dataset is.")


def verdict_rows(
    change: Change, record: Verdict, dataset_id: int | None, point_id: int | None, codes: FileCodes
) -> StoredRecord:
    """Returns the row of a verdict on a point, or else on the dataset. It has no id yet."""
    source_id = codes.find(record.source) if record.source else None
    author = record.author or (source_id and names(read_citation(change.connection, source_id)))
    row = _target(dataset_id, point_id) | {
        "status": record.status,
        "reason": record.reason,
        "author": author or change.user,
        "citation_id": source_id,
    }
    return StoredRecord(f"{record.status}: {_in_words(dataset_id, point_id)}", row)


def _record(
    change: Change,
    record: Verdict,
    dataset_id: int | None,
    point_id: int | None,
    codes: FileCodes,
    standing: Any,
) -> bool:
    verdict = verdict_rows(change, record, dataset_id, point_id, codes)
    if standing and not standing["rule"] and _agrees(standing, record, verdict.row["citation_id"]):
        return False
    if standing:
        change.replace(judgement, verdict.numbered(standing["id"]))
    else:
        change.add(judgement, [verdict.numbered(change.new_id(judgement))])
    return True


def statement_rows(
    change: Change, kind: str, record: Statement, codes: FileCodes
) -> tuple[StoredRecord, sa.Row[Any] | None]:
    """Returns the row of a fact or note, with no id yet, and the stored one of its name, if any."""
    connection = change.connection
    row: dict[str, Any] = {
        "citation_id": codes.find(record.source),
        "kind": kind,
        "name": record.name,
    }
    held = connection.execute(statement.select().filter_by(**row)).first()
    row |= {"place": record.place, "text": record.text}
    if record.system:
        known = Substances(connection)
        row["system_id"] = system_id(change, usual_system(read_system(record.system, known), known))
    if record.property:
        row["property_id"] = Properties(connection).find(record.property).id
    if record.on:
        row["dataset_id"], row["point_id"] = locate(connection, record.on, codes)
    return StoredRecord(f"{record.source}: {record.name}", row), held


def add_statement(
    change: Change, kind: Literal["fact", "note"], record: Statement, codes: FileCodes
) -> bool:
    """Returns False if the work has this statement already."""
    rows, held = statement_rows(change, kind, record, codes)
    if not held:
        change.add(statement, [rows.numbered(change.new_id(statement))])
    elif held.text != record.text:
        raise InputError("it is there already, in other words. Give this one another name.")
    return not held


def locate(connection: sa.Connection, on: Target, codes: FileCodes) -> tuple[int, int | None]:
    """Returns the id of the dataset that is named, and of the point if a state is given."""
    table_id = find_table(connection, codes.find(on.printed_in), on.table)
    query = sa.select(dataset.c.id).where(dataset.c.table_id == table_id)
    if on.source:
        query = query.where(dataset.c.citation_id == codes.find(on.source))
    if on.sample:
        query = query.where(dataset.c.sample == on.sample)
    if on.property:
        query = query.where(dataset.c.property_id == Properties(connection).find(on.property).id)
    if on.system:
        names = [one.name for one in selected_systems(on.system, Substances(connection))]
        query = query.join(system).where(system.c.name.in_(names))
    state = on.model_dump(include={"temperature_c", "pressure_mpa", "molality"}, exclude_none=True)
    if state:
        query = query.add_columns(point.c.id.label("point_id")).join(
            point, point.c.dataset_id == dataset.c.id
        )
        query = query.where(*(point.c[variable] == value for variable, value in state.items()))
    found = connection.execute(query).all()
    if len(found) != 1:
        raise InputError(
            f"it must be on one {'point' if state else 'dataset'}, and {on.table} of "
            f"{on.printed_in} has {len(found)} that fit. Pick one by source, "
            "sample, property, system, temperature_c, pressure_mpa and molality."
        )
    return found[0].id, found[0].point_id if state else None
