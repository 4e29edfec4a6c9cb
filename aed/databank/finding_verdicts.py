"""Stores a verdict that settles one finding of the audit, and leaves the others."""

from collections.abc import Sequence
from typing import Any

from aed.bibliography.citations import FileCodes
from aed.databank.statements import standing_verdict, verdict_rows
from aed.records.statements import Verdict
from aed.store.history import Change
from aed.store.records import StoredRecord
from aed.store.schema.databank import finding_verdict, judgement

STATUSES = ("accepted", "suspect", "rejected")
"""From the mildest to the strictest."""
_SHARED = ("status", "reason", "author", "citation_id", "rule")


def judge_finding(
    change: Change, record: Verdict, rule: str, dataset_id: int, point_ids: Sequence[int]
) -> None:
    """Records the verdict for each of the finding's points, or for its dataset if it has none.

    What a finding is upheld against counts as suspect or rejected too, so that fits heed it.
    """
    codes = FileCodes(change.connection)
    targets: Sequence[int | None] = point_ids or [None]
    for point_id in targets:
        target: dict[str, Any] = {"point_id": point_id} if point_id else {"dataset_id": dataset_id}
        label, row, _ = verdict_rows(change, record, dataset_id, point_id, codes)
        query = finding_verdict.select().filter_by(**target)
        held = {one["rule"]: one for one in change.connection.execute(query).mappings()}
        verdict = StoredRecord(f"{label}, {rule}", row | {"rule": rule})
        _store(change, finding_verdict, verdict, held.get(rule))
        verdicts: list[Any] = [*(one for name, one in held.items() if name != rule), verdict.row]
        strictest = max(verdicts, key=_strictness)
        standing = standing_verdict(change.connection, dataset_id, point_id)
        is_general = standing and standing["rule"] is None
        if is_general and _strictness(standing) >= _strictness(strictest):
            continue
        if _strictness(strictest):
            own = target | {name: strictest[name] for name in _SHARED}
            # A verdict on the point itself has settled all its findings, and goes on doing so.
            own |= {"rule": None} if is_general else {}
            label = label.replace(record.status, strictest["status"], 1)
            _store(change, judgement, StoredRecord(label, own), standing)
        elif standing:
            change.delete(judgement, {standing["id"]: label})


def _strictness(row: Any) -> int:
    return STATUSES.index(row["status"])


def _store(change: Change, table: Any, record: StoredRecord, held: Any) -> None:
    if not held:
        change.add(table, [record.numbered(change.new_id(table))])
    elif any(held[name] != record.row[name] for name in _SHARED):
        change.replace(table, record.numbered(held["id"]))
