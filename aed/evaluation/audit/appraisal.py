"""Holds a dataset's suspect points against all else that is known, and words their findings.

That is the other properties of the same rows, the recommended correlation, and other sources.
"""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from aed.evaluation.audit.agreement import by_others
from aed.evaluation.audit.confidence import confidence_of
from aed.evaluation.audit.diagnosis import Explanation, Suspect, likeliest
from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Confidence
from aed.evaluation.audit.layout import state_keys
from aed.evaluation.audit.suspects import SUSPECT_FROM
from aed.evaluation.dataset_arrays import calculated, recommended

# A slip in the state is so much likelier if another property of the same rows has the corrected
# state, and if it is off in the same row in the same way.
_SIBLING_ODDS = 30.0
_SHARED_ODDS = 5.0
_SUPPORT = 1.0
_DENIAL = -4.0


class Appraisal(NamedTuple):
    """`remarks` are sentences on the further evidence. `causes` are as a `Finding` has them."""

    suspect: Suspect
    best: Explanation
    confidence: Confidence
    remarks: str
    causes: tuple[Hashable, ...]


def appraisals(examined: ExaminedDataset) -> Iterator[Appraisal]:
    """Yields the suspects that are worth a finding, and are not in a series that is off."""
    explained = {
        row for one in examined.off_series if one.confidence != "doubtful" for row in one.rows
    }
    for suspect in (one for one in examined.suspects if one.row not in explained):
        best = likeliest(suspect.explanations)
        is_far = examined.screening.far[:, suspect.row].any()
        is_odd = best.axis is not None and best.odds > 2 and best.effect > 2
        if not (suspect.signs.miss > SUSPECT_FROM or is_odd or is_far):
            continue
        explanations, shared = _with_siblings(examined, suspect)
        best = likeliest(explanations)
        support, remarks = _from_outside(examined, suspect)
        confidence = confidence_of(suspect.signs, best, support)
        causes: list[Hashable] = [
            state_cause(examined, suspect.row, one.axis, one.number)
            for one in explanations
            if one.axis is not None and one.fits
        ]
        if best.axis is None:
            # Two wrong values in one row are two slips, if each has its own simple correction.
            is_own = best.fits
            about = examined.dataset.about
            state = int(examined.state_keys[suspect.row])
            row = (about.citation_id, about.system, state, None if shared and not is_own else about)
            causes.insert(0, row)
        if shared:
            remarks += (
                f" Its {' and '.join(shared)} in that row {'are' if shared[1:] else 'is'} off too."
            )
        yield Appraisal(suspect, best, confidence, remarks, tuple(causes))


def state_cause(examined: ExaminedDataset, row: int, axis: int, number: float) -> Hashable:
    """Names the cause that one work prints a state in place of `number`, in whichever table."""
    printed, about = examined.numbers, examined.dataset.about
    return about.citation_id, printed.columns[axis].name, float(printed.x[row, axis]), float(number)


def _with_siblings(
    examined: ExaminedDataset, suspect: Suspect
) -> tuple[list[Explanation], list[str]]:
    """Weighs slips in the state anew. Also returns the other properties that are off in the row."""
    state = examined.numbers.x[suspect.row]
    explanations, shared = list(suspect.explanations), []
    factors = np.ones(len(explanations))
    for other in examined.siblings:
        rows = np.flatnonzero(other.state_keys == examined.state_keys[suspect.row]).tolist()
        theirs = next((one for one in other.suspects if one.row in rows), None) if rows else None
        if theirs and theirs.signs.miss > SUSPECT_FROM:
            shared.append(other.dataset.property.title)
        for place, one in enumerate(explanations):
            if one.axis is None:
                continue
            meant = np.where(np.arange(len(state)) == one.axis, one.number, state)[None]
            if theirs:
                meant_there = [(e.axis, e.number) for e in theirs.explanations if e.fits]
                factors[place] *= _SHARED_ODDS if (one.axis, one.number) in meant_there else 1
            elif not _lacks(examined, meant) or _lacks(other, meant):
                factors[place] *= 0.3 if rows else 1
            elif len(rows) < (examined.state_keys == examined.state_keys[suspect.row]).sum():
                factors[place] *= _SIBLING_ODDS
    factors = factors.clip(0.1, _SIBLING_ODDS).tolist()
    weighed = [
        one._replace(odds=one.odds * n) for one, n in zip(explanations, factors, strict=True)
    ]
    return sorted(weighed, key=lambda one: -one.odds), list(dict.fromkeys(shared))


def _lacks(examined: ExaminedDataset, state: Any) -> bool:
    return state_keys(state)[0] not in examined.state_keys


def _from_outside(examined: ExaminedDataset, suspect: Suspect) -> tuple[float, str]:
    """Returns what the recommended correlation or other sources add to the evidence, and in words.

    Each is taken with the offset that it has at the point's neighbours.
    """
    dataset, rows = examined.dataset, [suspect.row, *suspect.near[:4]]
    departure = (examined.numbers.y[suspect.row] - suspect.expected) * examined.numbers.scale
    if suspect.signs.miss <= SUSPECT_FROM:
        return 0.0, ""
    near, equations = dataset.only(rows), recommended(examined.known, dataset)
    if equations and ((found := calculated(near, equations)).chosen >= 0).all():
        name, expected = equations[found.chosen[0]].name, found.value
    else:
        name, expected = "other sources", by_others(near, examined.independent_peers).expected
    gaps = dataset.value[rows] - expected
    if not np.ptp(gaps[1:]) < 0.4 * abs(departure):
        return 0.0, ""
    share = (gaps[0] - np.median(gaps[1:])) / departure
    if abs(share) < 0.25:
        return _DENIAL, f" But the same bend is in {name}."
    return (_SUPPORT, f" It is as far from {name}.") if abs(share - 1) < 0.4 else (0.0, "")
