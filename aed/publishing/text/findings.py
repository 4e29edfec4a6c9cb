"""The audit's findings, laid out for people."""

from collections.abc import Iterator, Sequence

from aed.evaluation.audit.findings import Finding
from aed.publishing.text.lines import field, wrapped


def finding_lines(findings: Sequence[Finding]) -> Iterator[str]:
    for one in findings:
        target = (
            f"point {one.point_id}"
            if one.point_id
            else f"dataset {one.dataset_id}"
            if one.dataset_id
            else ""
        )
        yield "  ".join(
            filter(
                None, (one.rule, one.short_code, target, one.status and f"(judged {one.status})")
            )
        )
        yield from wrapped(one.message, "    ", "    ")
        yield from field("    Likely:", one.suggestion, 12)
