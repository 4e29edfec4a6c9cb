"""Gives a verdict on the one finding that a rule has on a point or dataset."""

import sqlalchemy as sa

from aed.correlations.correlation_set import CorrelationSet
from aed.databank.finding_verdicts import judge_finding
from aed.databank.selection import Filters
from aed.errors import NotFoundError
from aed.evaluation.audit.findings import Finding
from aed.evaluation.audit.rules import rule_module
from aed.evaluation.audit.running import audit
from aed.records.statements import Verdict
from aed.store import views
from aed.store.history import Change
from aed.store.schema.databank import point


def settle_finding(
    change: Change, record: Verdict, rule: str, point_id: int | None, dataset_id: int | None
) -> None:
    """A finding on several points may be named by any of them. The verdict goes to all."""
    rule_module(rule)
    connection, target = (
        change.connection,
        f"point {point_id}" if point_id else f"dataset {dataset_id}",
    )
    number = dataset_id or connection.scalar(sa.select(point.c.dataset_id).filter_by(id=point_id))
    code = connection.scalar(sa.select(views.datasets.c.short_code).filter_by(dataset_id=number))
    known, others = CorrelationSet(connection), dict[str, None]()

    def is_on_target(one: Finding) -> bool:
        if point_id:
            return point_id == one.point_id or point_id in one.point_ids
        return (one.dataset_id, one.point_id) == (dataset_id, None)

    # The work's whole audit joins findings with one cause. A narrower one may list them apart.
    for rules in ((), [rule]):
        for one in filter(is_on_target, audit(connection, known, Filters(code), rules)):
            if one.rule == rule:
                change.summary = f"judge the {rule} finding on {target} {record.status}"
                judge_finding(change, record, rule, number, one.point_ids)
                return
            others[one.rule] = None
    advice = (
        f"It has {', '.join(others)}." if others else "aed audit --doubtful lists all findings."
    )
    raise NotFoundError(f"The audit has no {rule} finding on {target}. {advice}")
