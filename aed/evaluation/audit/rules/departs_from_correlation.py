"""Finds a dataset that departs from the recommended correlation."""

from collections.abc import Iterator

import numpy as np

from aed.evaluation.audit.agreement import DEPARTS, CorrelationCheck, against_others, misfit
from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Confidence, Finding, finding
from aed.evaluation.audit.slips import likely_slip
from aed.evaluation.audit.suspects import FEWEST_POINTS
from aed.evaluation.comparing import deviation
from aed.evaluation.dataset_arrays import DatasetArrays
from aed.evaluation.dataset_loading import is_converted

TAKES_COMMON_VALUES = True
# In combined uncertainties.
_LIKELY_FROM = 1.5
_FAR_FROM = 6.0


def find(examined: ExaminedDataset) -> Iterator[Finding]:
    dataset, check = examined.dataset, examined.against_correlation
    if not check or examined.is_explained_by(check.unit_slip):
        return
    is_short = len(dataset) < FEWEST_POINTS and not is_converted(dataset.about)
    if is_short and (lone := _lone_point(dataset, check)):
        yield lone
        return
    if not check.departs:
        return
    found, held = check.calculated, check.calculated.chosen >= 0
    d, t = deviation(found.value, dataset.value)[held], dataset.t[held]
    names = " and ".join(check.equations[n].name for n in np.unique(found.chosen[held]))
    low, high = np.nanquantile(d, (0.02, 0.98) if len(d) > 50 else (0, 1))
    drift = ""
    if np.ptp(t) > 0 and len(d) > 3 and abs(np.corrcoef(t, np.nan_to_num(abs(d)))[0, 1]) > 0.85:
        drift = f" The gap drifts with temperature, from {t.min():g} to {t.max():g} °C."
    typical = np.median(misfit(dataset, found)[held])
    message = (
        f"{held.sum()} values lie {'above' if np.nanmedian(d) < 0 else 'below'} {names}, with "
        f"deviations from {low:.1f} to {high:.1f} %: typically {typical:.1f} times the "
        f"combined uncertainty.{drift}"
    )
    confidence: Confidence = "likely" if typical > _LIKELY_FROM else "doubtful"
    # The correlation may be the one at fault, unless other sources bear it out.
    if others := against_others(dataset, examined.independent_peers):
        message += f" They also differ from those of {others.sources}."
        is_far = min(typical, others.size) > _FAR_FROM and not is_converted(dataset.about)
        confidence = "sure" if is_far else "likely"
    yield finding(
        "departs-from-correlation", dataset, None, message, confidence=confidence, size=typical
    )


def _lone_point(dataset: DatasetArrays, check: CorrelationCheck) -> Finding | None:
    """Finds the one point that departs, in a dataset that is too short to show a trend."""
    found = check.calculated
    misfits = misfit(dataset, found)
    at, held = int(misfits.argmax()), found.chosen >= 0
    if held.sum() < 2 or misfits[at] < _FAR_FROM or (misfits > DEPARTS / 2).sum() > 1:
        return None
    held[at], scale = False, dataset.printed_scale()
    expected = found.value[at] * np.median((dataset.value / found.value)[held])
    allowed = abs(dataset.value[at] - found.value[at]) / misfits[at]
    slip = likely_slip(dataset.printed[at], expected / scale, allowed / abs(scale))
    message = (
        f"{dataset.printed[at]} at {dataset.state_in_words(at)} is {misfits[at]:.0f} times the "
        f"combined uncertainty from {check.equations[found.chosen[at]].name}, with which the other "
        "values agree."
    )
    return finding(
        "departs-from-correlation",
        dataset,
        at,
        message,
        slip,
        variable="value" if slip else None,
        size=misfits[at],
    )
