"""The audit's queue, the history, and undo."""

import re
from typing import Annotated, Any, NamedTuple

from fastapi import APIRouter, Path, Query
from fastapi.responses import Response

from aed.errors import AedError, InputError, refuse_all
from aed.evaluation.audit.findings import without_doubtful
from aed.evaluation.audit.rules import RULES
from aed.web.addresses import address
from aed.web.editing.access import Editor, Form
from aed.web.paging import PageNumber, Paging
from aed.web.visit import Visit

router = APIRouter(prefix="/edit")
FINDINGS_A_PAGE = 20
CHANGES_A_PAGE = 50
ENTRIES_SHOWN = 100
Number = Annotated[int, Path(ge=1, lt=2**31)]


class VerdictRow(NamedTuple):
    """One finding's fields in the form. With a `scope`, the verdict settles only that finding."""

    target: str
    rule: str
    status: str
    reason: str
    scope: str


@router.get("/audit")
def queue(visit: Editor, page: PageNumber = 1) -> Response:
    return _queue(visit, page)


@router.post("/audit")
def judge(sent: Form, page: PageNumber = 1) -> Response:
    visit, typed = sent.visit, sent.typed
    rows = [
        VerdictRow(*(typed.get(f"{name}-{n}", "").strip() for name in VerdictRow._fields))
        for n in range(1, FINDINGS_A_PAGE + 1)
    ]
    rows = [row for row in rows if row.status or row.reason]
    waiting = {(row.target, row.rule): (row.status, row.reason, row.scope) for row in rows}
    try:
        _refuse_unclear(rows)
        for row in rows:
            kind, number = row.target.split()
            judged: dict[str, Any] = {kind: int(number), "rule": row.rule if row.scope else None}
            sent.db.judge(row.status, row.reason, **judged)
            what = f"The {row.rule} finding on {row.target}" if row.scope else row.target
            visit.tell(f"{what[0].upper()}{what[1:]} is judged {row.status}.")
            waiting.pop((row.target, row.rule), None)
    except AedError as error:
        return _queue(visit, page, 400, error=str(error), typed=waiting)
    return visit.redirect(address("edit/audit", **_view(visit), page=page))


def _refuse_unclear(rows: list[VerdictRow]) -> None:
    targets = [row.target for row in rows]
    if not (rows and all(re.fullmatch(r"(point|dataset) [0-9]{1,10}", one) for one in targets)):
        raise InputError("Choose a verdict for a finding, and give its reason.")
    problems = [
        f"The verdict on {row.target} needs a status and a reason."
        for row in rows
        if not (row.status and row.reason)
    ]
    twice = sorted({row.target for row in rows if not row.scope and targets.count(row.target) > 1})
    problems += [
        f"Give {target} one verdict, or let each settle only its own finding." for target in twice
    ]
    refuse_all(problems, "Nothing was saved.")


def _view(visit: Visit) -> dict[str, str]:
    return {name: visit.asked.get(name, "") for name in ("rule", "source", "judged", "doubtful")}


def _queue(visit: Visit, page: int, status: int = 200, **context: Any) -> Response:
    findings, is_current = visit.queries.findings()
    if findings is None:
        return visit.page("waiting.html", 202, title="The audit")
    rule, source, judged, doubtful = _view(visit).values()
    chosen = [
        one
        for one in findings
        if rule in ("", one.rule) and source.lower() in ("", one.short_code.lower())
    ]
    doubts = sum(one.confidence == "doubtful" for one in chosen if judged or not one.status)
    chosen = chosen if doubtful else without_doubtful(chosen)
    listed = [one for one in chosen if judged or not one.status]
    paging = Paging.of(page, FINDINGS_A_PAGE, len(listed))
    shown = listed[paging.rows]
    return visit.page(
        "audit.html",
        status,
        findings=[(f, visit.queries.point(f.point_id) if f.point_id else None) for f in shown],
        settled=sum(bool(one.status) for one in chosen),
        doubts=doubts,
        paging=paging,
        is_current=is_current,
        RULES=RULES,
        **{"typed": {}} | context,
    )


@router.get("/history")
def history(visit: Editor, before: Annotated[int | None, Query(ge=1, lt=2**31)] = None) -> Response:
    changes = visit.queries.changes(CHANGES_A_PAGE + 1, before)
    older = changes[-2]["change_id"] if len(changes) > CHANGES_A_PAGE else None
    return visit.page("history.html", changes=changes[:CHANGES_A_PAGE], older=older)


@router.get("/history/{number}")
def change(visit: Editor, number: Number) -> Response:
    return _change(visit, number)


@router.post("/history/{number}")
def undo(sent: Form, number: Number) -> Response:
    try:
        _, summary = sent.db.undo(number)
    except InputError as error:
        return _change(sent.visit, number, 409, error=str(error))
    return sent.visit.redirect("edit/history", f"Undid change {number}: {summary}.")


def _change(visit: Visit, number: int, status: int = 200, **context: Any) -> Response:
    entries = visit.db.history(number, limit=ENTRIES_SHOWN + 1)
    (about,) = visit.queries.changes(1, number + 1)
    return visit.page(
        "change.html",
        status,
        change=about,
        entries=entries[:ENTRIES_SHOWN],
        is_cut=len(entries) > ENTRIES_SHOWN,
        **context,
    )
