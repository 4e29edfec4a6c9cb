"""Tells which findings a verdict has settled."""

from collections.abc import Sequence

import sqlalchemy as sa

from aed.databank.finding_verdicts import STATUSES
from aed.evaluation.audit.findings import Finding
from aed.evaluation.audit.ranking import TREND_RULES
from aed.store.schema.databank import finding_verdict, judgement


def with_verdicts(connection: sa.Connection, findings: Sequence[Finding]) -> list[Finding]:
    """Gives each finding the status of the verdict that settles it, if there is one.

    That is a verdict on the finding itself, or else on its point or dataset, or the rejection of
    its point's dataset. A finding on several points is settled once all of them are.
    """
    general = connection.execute(judgement.select().where(judgement.c.rule.is_(None)))
    verdicts = {
        (_family(row.rule), row.dataset_id, row.point_id): row.status
        for row in (*general, *connection.execute(finding_verdict.select()))
    }

    def verdict(one: Finding, dataset_id: int | None, point_id: int | None) -> str | None:
        own = verdicts.get((_family(one.rule), dataset_id, point_id))
        return own or verdicts.get((None, dataset_id, point_id))

    def status(one: Finding) -> str | None:
        whole = verdicts.get((None, one.dataset_id, None))
        of_points = [verdict(one, None, number) for number in one.point_ids] if verdicts else []
        if of_points and all(of_points):
            return max(map(str, of_points), key=STATUSES.index)
        if one.point_id is None:
            return verdict(one, one.dataset_id, None)
        return whole if whole == "rejected" else None

    return [one._replace(status=status(one)) for one in findings]


def _family(rule: str | None) -> str | None:
    """A narrower audit, or more data, may explain the same departure by another of these rules."""
    return TREND_RULES[0] if rule in TREND_RULES else rule
