"""The audit's findings, laid out for people."""

from collections.abc import Iterator, Sequence

from aed.evaluation.audit.findings import Finding
from aed.publishing.text.lines import field, wrapped


def finding_lines(findings: Sequence[Finding]) -> Iterator[str]:
    for one in findings:
        more = len(one.point_ids) - 1 if one.point_id else 0
        heading = (
            one.rule,
            one.short_code,
            one.target and one.target + f" and {more} more" * (more > 0),
            one.confidence,
            one.status and f"(judged {one.status})",
        )
        yield "  ".join(filter(None, heading))
        yield from wrapped(one.message, "    ", "    ")
        yield from field("    Likely:", one.suggestion, 12)
