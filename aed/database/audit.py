"""The methods of `Database` for the audit and for verdicts."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from aed.database.arguments import texts

if TYPE_CHECKING:
    from aed.evaluation.audit.findings import Finding
    from aed.loading.access import DatabaseAccess


class AuditCalls:
    _access: DatabaseAccess

    def audit(
        self,
        *,
        source: str | None = None,
        system: str | None = None,
        property: str | None = None,
        rules: Collection[str] = (),
        judged: bool = False,
        doubtful: bool = False,
    ) -> list[Finding]:
        """Looks for likely errors in the data, and returns a list of findings, the clearest first.

        Each finding unpacks to `rule`, `short_code`, `dataset_id`, `point_id`, `message`,
        `suggestion` and `status`. The status is None until a verdict has settled the finding. It
        also has `confidence` ("sure", "likely" or "doubtful"), `variable` (what the suggestion
        would change, such as "value" or "temperature") and `point_ids` (all its points).

        Args:
            source: Selects the data that the work with this short code measured or printed.
            system: Selects the data of this system.
            property: Selects the data of this property.
            rules: The name of a rule to run, such as "off-trend" or "unit-slip", or a list of them.
                By default all rules are run.
            judged: If true, the findings that a verdict has settled are returned too.
            doubtful: If true, the doubtful findings are returned too.

        Example:
            >>> (finding,) = db.audit(source="Nissen80", rules="off-trend", judged=True)
            >>> finding.suggestion, finding.status
            ('99.0 (off by one in one place, with its carry)', 'suspect')
            >>> finding.confidence, finding.variable
            ('sure', 'value')
        """
        from aed.databank.held_systems import warn_of_near_systems
        from aed.databank.selection import Filters
        from aed.evaluation.audit.findings import without_doubtful
        from aed.evaluation.audit.running import audit

        known = self._access.correlation_set()
        with self._access.reading() as connection:
            filters = Filters(source, system, property)
            found = audit(connection, known, filters, texts(rules))
            warn_of_near_systems(connection, filters)
        found = found if doubtful else without_doubtful(found)
        return [finding for finding in found if judged or not finding.status]

    def judge(
        self,
        status: str,
        reason: str,
        *,
        point: int | None = None,
        dataset: int | None = None,
        source: str | None = None,
        rule: str | None = None,
    ) -> None:
        """Records a verdict on one point or one dataset, in place of any earlier verdict on it.

        A point counts by the stricter of its own verdict and that of its dataset. The verdict
        settles every finding on what it judges, unless `rule` names one of them.

        Args:
            status: "accepted", "suspect" or "rejected".
            reason: The reason for the verdict, which must not be empty.
            point: The `point_id` of the point. Give either this or `dataset`.
            dataset: The `dataset_id` of the dataset.
            source: The short code of the work that gave the verdict, if it is not your own.
            rule: Settles only the finding of this rule, and leaves the others. "accepted" dismisses
                it. "suspect" and "rejected" uphold it, and give that status to all its points.

        Example:
            >>> db.judge("suspect", "Its molality is printed in two ways.", point=49)
            >>> db.measurements().set_index("point_id").loc[49, "status"]
            'suspect'
        """
        from aed.databank.statements import checked_verdict, judge

        with self._access.writing("judge") as change:
            record = checked_verdict(change.connection, status, reason, point, dataset, source)
            if rule is None:
                judge(change, record, point, dataset)
            else:
                from aed.evaluation.audit.judging import settle_finding

                settle_finding(change, record, rule, point, dataset)
