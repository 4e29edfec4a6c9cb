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
    ) -> list[Finding]:
        """Looks for likely errors in the data, and returns a list of findings.

        Each finding has `rule`, `short_code`, `dataset_id`, `point_id`, `message`, `suggestion` and
        `status`. The status is None until a verdict has settled the finding.

        Args:
            source: Selects the data that the work with this short code measured or printed.
            system: Selects the data of this system.
            property: Selects the data of this property.
            rules: The name of a rule to run, such as "off-trend" or "unit-slip", or a list of them.
                By default all rules are run.
            judged: If true, the findings that a verdict has settled are returned too.

        Example:
            >>> (finding,) = db.audit(source="Nissen80", rules="off-trend", judged=True)
            >>> finding.suggestion, finding.status
            ('99.0 (off by one in one place, with its carry)', 'suspect')
        """
        from aed.databank.held_systems import warn_of_near_systems
        from aed.databank.selection import Filters
        from aed.evaluation.audit.running import audit

        known = self._access.correlation_set()
        with self._access.reading() as connection:
            filters = Filters(source, system, property)
            found = audit(connection, known, filters, texts(rules))
            warn_of_near_systems(connection, filters)
        return [finding for finding in found if judged or not finding.status]

    def judge(
        self,
        status: str,
        reason: str,
        *,
        point: int | None = None,
        dataset: int | None = None,
        source: str | None = None,
    ) -> None:
        """Records a verdict on one point or one dataset, in place of any earlier verdict on it.

        A point counts by the stricter of its own verdict and that of its dataset.

        Args:
            status: "accepted", "suspect" or "rejected".
            reason: The reason for the verdict, which must not be empty.
            point: The `point_id` of the point. Give either this or `dataset`.
            dataset: The `dataset_id` of the dataset.
            source: The short code of the work that gave the verdict, if it is not your own.

        Example:
            >>> db.judge("suspect", "Its molality is printed in two ways.", point=49)
            >>> db.measurements().set_index("point_id").loc[49, "status"]
            'suspect'
        """
        from aed.databank.statements import judge

        with self._access.writing("judge") as change:
            judge(change, status, reason, point, dataset, source)
