"""Makes one finding of those that have one cause, and puts the clearest first."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from aed.evaluation.audit.findings import CONFIDENCES, Finding

TREND_RULES = ("mislabelled-series", "state-slip", "off-trend")
"""These explain the same departures in different ways, so a point has only one of them."""


def ranked(findings: Sequence[Finding]) -> list[Finding]:
    """Findings that rank alike stay in the order in which they are given."""
    return sorted(_one_a_target(_one_a_cause(sorted(findings, key=_rank))), key=_rank)


def _rank(one: Finding) -> tuple[int, float]:
    return CONFIDENCES.index(one.confidence), -one.size


def _one_a_cause(findings: Sequence[Finding]) -> list[Finding]:
    """A finding joins another whose likeliest cause is among its own.

    One on several points comes first as the head, since it has the better view of the cause.
    """
    heads: dict[Hashable, int] = {}
    groups: dict[int, list[Finding]] = {}
    order = sorted(
        enumerate(findings),
        key=lambda pair: (pair[1].confidence == "doubtful", len(pair[1].point_ids) < 2),
    )
    for place, one in order:
        head = next((heads[cause] for cause in one.causes if cause in heads), place)
        groups.setdefault(head, []).append(one)
        if head == place and one.causes:
            heads[one.causes[0]] = place
    return [_joined(*groups[head]) for head in sorted(groups)]


def _joined(head: Finding, *others: Finding) -> Finding:
    more = [n for one in others for n in one.point_ids if n not in head.point_ids]
    if not (more := list(dict.fromkeys(more))):
        return head
    are = "point of this work has" if len(more) == 1 else "points of this work have"
    return head._replace(
        message=f"{head.message} {len(more)} more {are} the same fault.",
        point_ids=(*head.point_ids, *more),
        confidence=min((one.confidence for one in (head, *others)), key=CONFIDENCES.index),
    )


def _one_a_target(findings: Sequence[Finding]) -> list[Finding]:
    """Leaves one finding of a rule on a point or dataset, so that a verdict can name it.

    A point that is impossible because of a slip gets only the finding that corrects it.
    """
    impossible = {one.point_id for one in findings if one.rule == "impossible-state"} - {None}
    corrected = {one.point_id for one in findings if one.rule in TREND_RULES and one.variable}
    groups = defaultdict(list)
    for place, one in enumerate(findings):
        if one.point_id in impossible and one.rule in (*TREND_RULES, "impossible-state"):
            if (one.rule in TREND_RULES) != (one.point_id in corrected):
                continue
            if one.rule in TREND_RULES:
                one = one._replace(confidence="sure")
        groups[(one.rule, one.dataset_id, one.point_id) if one.dataset_id else place].append(one)
    return [_with_messages(*group) for group in groups.values()]


def _with_messages(head: Finding, *others: Finding) -> Finding:
    for one in others:
        is_whole = not (head.point_ids and one.point_ids)
        head = head._replace(
            message=f"{head.message} Also, {one.message.partition(': ')[2]}",
            suggestion=head.suggestion or one.suggestion,
            variable=head.variable if head.suggestion else one.variable,
            point_ids=() if is_whole else tuple(dict.fromkeys(head.point_ids + one.point_ids)),
        )
    return head
