"""Holds a dataset's suspect points against all else that is known.

That is the other properties of the same rows, the recommended correlation, and other sources.
"""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from aed.evaluation.audit.agreement import by_others
from aed.evaluation.audit.confidence import confidence_of
from aed.evaluation.audit.diagnosis import Explanation, Suspect, likeliest
from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Confidence
from aed.evaluation.audit.layout import state_keys
from aed.evaluation.audit.suspects import SUSPECT_FROM
from aed.evaluation.dataset_arrays import calculated, recommended

DOUBTFUL_FROM = 4.0
"""The least departure that is worth a doubtful finding, in standard uncertainties."""
# A slip in the state is so much likelier if another property of the same rows has the corrected
# state, and if it is off in the same row in the same way.
_SIBLING_ODDS = 30.0
_SHARED_ODDS = 5.0
# What is added to the evidence if outside values bear the departure out, if they bend in the same
# way, and if the table is of smoothed values, which have no scatter.
_SUPPORT = 1.0
_DENIAL = -4.0
_SMOOTHED = 2.0
_FEWEST_IN_A_BAND = 4


class Appraisal(NamedTuple):
    """`remarks` are sentences on the further evidence. `causes` are as a `Finding` has them."""

    suspect: Suspect
    best: Explanation
    confidence: Confidence
    remarks: str
    causes: tuple[Hashable, ...]

    @property
    def is_of_value(self) -> bool:
        """Tells whether the value departs, and no slip in the state explains that."""
        departs = self.confidence != "doubtful" or self.suspect.signs.miss > DOUBTFUL_FROM
        return departs and self.best.axis is None


_KEPT: WeakKeyDictionary[ExaminedDataset, list[Appraisal]] = WeakKeyDictionary()


def appraisals(examined: ExaminedDataset) -> list[Appraisal]:
    """Returns those that `_appraisals` yields. Two rules ask, so they are kept with the dataset."""
    if examined not in _KEPT:
        _KEPT[examined] = list(_appraisals(examined))
    return _KEPT[examined]


def _appraisals(examined: ExaminedDataset) -> Iterator[Appraisal]:
    """Yields the suspects that are worth a finding, and are not in a series that is off."""
    explained = {
        row for one in examined.off_series if one.confidence != "doubtful" for row in one.rows
    }
    band = _band(examined)
    for suspect in (one for one in examined.suspects if one.row not in explained):
        best = likeliest(suspect.explanations)
        is_smoothed = examined.dataset.about.kind != "experimental"
        support, remarks = _SMOOTHED * is_smoothed, ""
        is_close = confidence_of(suspect.signs, best, support + _SUPPORT) != "doubtful"
        is_odd = best.axis is not None and best.odds > 2 and best.effect > 2
        is_far = examined.screening.far[:, suspect.row].any()
        if not (is_close or is_odd or is_far or suspect.signs.miss > DOUBTFUL_FROM):
            continue
        explanations, shared = _with_siblings(examined, suspect)
        best = likeliest(explanations)
        if is_close:
            more, remarks = _from_outside(examined, suspect)
            support += more
            if not best.fits and _is_like_repeats(examined, suspect):
                support, remarks = _DENIAL, " But repeated measurements differ nearly as much."
        confidence = confidence_of(suspect.signs, best, support)
        causes = _causes(examined, suspect, explanations, is_shared=bool(shared))
        if suspect.row in band:
            causes = (("band", examined.dataset.about.dataset_id), *causes)
            confidence = "doubtful"
            remarks += " Many points are off alike, as if they were a run of their own."
        if shared:
            verb = "are" if len(shared) > 1 else "is"
            remarks += f" Its {' and '.join(shared)} in that row {verb} off too."
        yield Appraisal(suspect, best, confidence, remarks, causes)


def _is_like_repeats(examined: ExaminedDataset, suspect: Suspect) -> bool:
    """Tells whether other values that share a state differ by half as much, as a share of them."""
    keys, y = examined.state_keys, examined.numbers.y
    rows = np.flatnonzero(examined.screening.layout.is_repeated & (keys != keys[suspect.row]))
    rows = rows[np.argsort(keys[rows], kind="stable")]
    shares = abs(y[rows[1:]] / y[rows[:-1]] - 1)[keys[rows[1:]] == keys[rows[:-1]]]
    return bool(
        len(shares)
        and 2 * np.median(shares) * abs(suspect.expected) > abs(y[suspect.row] - suspect.expected)
    )


def _band(examined: ExaminedDataset) -> set[int]:
    """Returns the rows, if there are many, that are all off by about the same share.

    They are a second run of measurements with an offset of its own, and not so many slips.
    """
    off = [one for one in examined.suspects if one.signs.miss > DOUBTFUL_FROM and one.expected]
    if len(off) < (fewest := max(_FEWEST_IN_A_BAND, 0.06 * len(examined.dataset))):
        return set()
    rows = np.array([one.row for one in off])
    shares = examined.numbers.y[rows] / [one.expected for one in off] - 1
    ratios = shares / np.median(shares)
    rows = rows[(ratios > 1 / 3) & (ratios < 3)]
    return set(rows.tolist()) if len(rows) >= fewest else set()


def _causes(
    examined: ExaminedDataset, suspect: Suspect, explanations: list[Explanation], *, is_shared: bool
) -> tuple[Hashable, ...]:
    best, dataset, row = likeliest(explanations), examined.dataset, suspect.row
    in_state = (
        state_cause(examined, row, one.axis, one.number)
        for one in (best, *explanations)
        if one.axis is not None and one.fits
    )
    if best.axis is not None:
        return tuple(in_state)
    # Two wrong values in one row are two slips, if each has its own simple correction.
    if is_shared and not best.fits:
        state = int(examined.state_keys[row])
        return (dataset.about.citation_id, dataset.about.system, state), *in_state
    # A work may repeat one value, such as that of its solvent, in several tables.
    value = dataset.property.name, dataset.printed[row], f"{dataset.t[row]:.2f}"
    return (dataset.about.citation_id, *value), *in_state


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
