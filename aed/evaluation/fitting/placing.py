"""Ranks an evaluation among the equations on record, by how each predicts sources left out."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from aed.correlations.batch import evaluate
from aed.correlations.choice import Choice
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import Equation
from aed.correlations.models import additive
from aed.evaluation.fitting.gathering import GatheredPoints
from aed.evaluation.fitting.offsets import FLOOR, clipped_rms
from aed.evaluation.fitting.pooling import PooledPoints
from aed.evaluation.fitting.region import CoveredRegion, states_within

LAST_RANK = 150
"""An evaluation that beats nothing comes here, or after all else if that is later."""
# It is better if it misses most sources by less, and on average by no more than this share.
_CLEARLY = 0.7
_FEWEST_SOURCES = 2
# The sources left out must show that for this share of the points at which both hold.
_SHOWN = 0.5
# It extends the others if they leave this share of its points, or of its region, unanswered.
_WORTH_ADDING = 0.05


class Placing(NamedTuple):
    """`reason` explains the rank in a sentence."""

    rank: int
    beats: bool
    extends: bool
    reason: str


def placing(
    known: CorrelationSet,
    gathered: GatheredPoints,
    points: PooledPoints,
    predicted: Any,
    region: CoveredRegion,
    own_name: str | None,
) -> Placing:
    """`predicted` has each point's value by a fit to the other sources, or NaN.

    An evaluation goes before an equation only if it beats that one and all after it.
    """
    offered = known.ranked(points.property, gathered.system)
    # An estimate from other salts stays the last resort.
    ranked = [e for e in offered if e.name != own_name and e.about.model != additive.NAME]
    rivals = [e for e in ranked if not e.is_evaluated]
    # Its own points say more of a mixture than a blend of its solutes' evaluations does.
    rank = max([LAST_RANK, *(e.about.rank + 1 for e in ranked if e in rivals or e.about.id)])
    # A later evaluation takes the place of an earlier one whose papers it has too.
    for earlier in (e for e in ranked if e.about.data_digest):
        papers = known.fitted_papers(earlier)
        if (
            papers
            and set(papers) <= set(gathered.dois.values())
            and earlier.about.rank >= LAST_RANK
        ):
            rank = min(rank, earlier.about.rank - 1)
    answered, beaten, kept = np.zeros(len(points), bool), list[str](), ""
    for rival in reversed(rivals):
        values = _values([rival], points.state)
        answered |= np.isfinite(values)
        if np.isfinite(values).any() and not kept:
            is_better, words = _contest(points, predicted, values)
            if is_better:
                rank, beaten = min(rank, rival.about.rank - 1), [f"{rival.name} ({words})", *beaten]
            else:
                kept = f"{rival.name} ({words})"
    within = _values(rivals, states_within(region, points)) if rivals else np.array([np.nan])
    extends = bool(max(1 - answered.mean(), np.isnan(within).mean() / 2) >= _WORTH_ADDING)
    if beaten:
        reason = f"It ranks before {', '.join(beaten)}" + f", but after {kept}" * bool(kept) + "."
    elif kept:
        use = "where nothing else holds" if extends else "by name, since others hold throughout"
        reason = f"It ranks after {kept}, and answers only {use}."
    else:
        reason = "No other equation holds at its points."
    return Placing(rank, bool(beaten), extends, reason)


def _values(equations: Sequence[Equation], state: Sequence[Any]) -> Any:
    return evaluate(Choice(equations), state[0], state[1], state[2:]).value


def _contest(points: PooledPoints, predicted: Any, theirs: Any) -> tuple[bool, str]:
    """Tells whether the predictions are clearly better than another equation's values, and why."""
    held = np.isfinite(theirs)
    both = held & np.isfinite(predicted)
    numbers = np.unique(points.source_numbers[both])
    if len(numbers) < _FEWEST_SOURCES or both.sum() < _SHOWN * held.sum():
        missed = 100 * clipped_rms(((theirs - points.value) / points.size)[held])
        return False, f"that one misses the points by {missed:.2g} %, but too few sources overlap"
    off = [(values - points.value) / points.size for values in (predicted, theirs)]
    sources = [both & (points.source_numbers == number) for number in numbers]
    least = FLOOR * np.array([points.usual_shares[own].mean() for own in sources])
    ours, rivals = (np.hypot([clipped_rms(x[own]) for own in sources], least) for x in off)
    mean, their_mean = np.exp(np.log([ours, rivals]).mean(axis=1))
    is_better = (ours < rivals).mean() > 0.5 and mean <= _CLEARLY * their_mean
    words = f"it misses {len(numbers)} sources left out by {100 * mean:.2g} %"
    return bool(is_better), f"{words}, and that one by {100 * their_mean:.2g} %"
