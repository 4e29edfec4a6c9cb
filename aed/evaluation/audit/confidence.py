"""Says how sure it is that a suspect point is an error.

The weights and the limit of "likely" were chosen on half A of the ThermoML sample, as
benchmarks/audit.py parts it: they tell planted errors from untouched points best. The limits of
"sure" come from reading findings.
"""

import math

from aed.evaluation.audit.diagnosis import Explanation, Signs
from aed.evaluation.audit.findings import Confidence

# The least departure, in standard uncertainties, and the least evidence that are shown by default.
_LEAST_MISS = 2.0
_LEAST_MISS_AT_LIMIT = 4.5
_LIKELY_FROM = 14.9
_LIKELY_STATE_ODDS = 10.0
_SURE_STATE_ODDS = 1e7


def evidence(signs: Signs) -> float:
    """Returns the logarithm of the odds that the point is off, up to a constant."""

    def log(size: float, low: float, high: float) -> float:
        return math.log(min(max(size, low), high))

    return (
        0.75 * log(signs.miss, 0.1, 1000)
        + 0.65 * log(signs.local, 0.5, 30)
        + 0.5 * log(signs.pooled, 0.5, 12)
        + 1.4 * log(signs.overall, 1, 12)
        + 0.85 * log(signs.surface, 1, 12)
        + 1.6 * log(signs.digits, 1, 30)
        + 0.5 * log(signs.stride, 0.03, 3)
        + 1.15 * log(signs.slip_gain, 1, 30)
        - 0.55 * min(signs.alike, 3)
        - 2.8 * signs.has_company
        + 0.4 * signs.is_inside
        + 0.8 * signs.is_bracketed
        - 1.5 * signs.is_limit
    )


def _is_sure(signs: Signs, best: Explanation, state_odds: float) -> bool:
    """At the end of a range a curve may bend, so there it takes a large and precise slip."""
    if signs.is_limit:
        return False
    if not (signs.is_inside and (signs.is_bracketed or signs.miss > 50)):
        is_precise = signs.miss > 100 if best.axis is not None else signs.slip_gain > 12
        return best.fits and is_precise and signs.miss > 18 and signs.surface > 6
    if best.axis is not None:
        return state_odds > 1e3 and signs.miss > 10 and signs.alike < 3
    if best.fits and signs.slip_gain > 3.5:
        return signs.miss > 10 and (signs.alike < 3 or signs.slip_gain > 8)
    return signs.miss > 40 and signs.alike < 3 and signs.surface > 6


def confidence_of(signs: Signs, best: Explanation, support: float = 0.0) -> Confidence:
    """`support` is what else is known, on the scale of `evidence`. It may be negative."""
    size = max(signs.miss, min(signs.local, signs.pooled) / 3)
    least = _LEAST_MISS_AT_LIMIT if signs.is_limit else _LEAST_MISS
    score = evidence(signs) + support if size > least else -math.inf
    # Neighbours that are off together are a transition, unless a slip explains this one well.
    is_own_slip = best.fits and best.effect > 15 and signs.slip_gain > 8 and signs.is_inside
    if signs.has_company and not is_own_slip:
        score = -math.inf
    # A state that is merely odd is no error, unless the value too belongs to the corrected one.
    is_of_state = best.axis is not None and best.fits
    odds = best.odds * min(best.effect / 8, 1) ** 4 if is_of_state else 0
    is_alone = not signs.has_company and signs.local > 8 and support >= 0
    is_clear = is_alone and signs.is_inside and signs.miss > 10 and not signs.is_limit
    if is_alone and _is_sure(signs, best, odds) and (is_clear or score > _LIKELY_FROM):
        return "sure"
    if odds > _SURE_STATE_ODDS and best.effect > 15 and signs.alike < 3:
        return "sure"
    is_likely = score > _LIKELY_FROM or is_clear or odds > _LIKELY_STATE_ODDS
    return "likely" if is_likely else "doubtful"
