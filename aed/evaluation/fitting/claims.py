"""What a fit of the user's own form may claim as a correlation: its range and its uncertainty."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from aed.correlations.models.model import summed
from aed.errors import InputError
from aed.evaluation.fitting.fit import Fit
from aed.evaluation.fitting.guards import doubt_in_words, misfit_in_words
from aed.evaluation.fitting.offsets import OffsetProblem
from aed.evaluation.fitting.pooling import PooledPoints, pooled, without_copies
from aed.evaluation.fitting.region import (
    CoveredRegion,
    covered_by_others,
    covered_region,
    states_within,
)
from aed.evaluation.fitting.uncertainty import (
    covariance_factor,
    fit_with_scatter,
    uncertainty_fields,
)
from aed.quantities.syntax import names_in

# The formula is written out once more for each independent error, so only the largest are kept.
_MOST_ERRORS = 10
_STEP = 1e-4
_SPARE_POINTS = 2
# Between the points, the standard error is allowed for up to this many times its largest at them.
_SWING = 3


def claimed_fields(fit: Fit) -> dict[str, Any]:
    """Returns the fields of the fit's record, or raises an InputError if it would claim too much.

    The constants stay as they were fitted. Their covariance is that of a robust fit with an offset
    for each source, and their distance from that fit is a further error.
    """
    points, _ = without_copies(pooled([part.dataset for part in fit.comparison.parts]))
    free = {c.name: float(c.value) for c in fit.constants if c.error is not None}
    constants = np.array(list(free.values()))
    own_errors = [c.error for c in fit.constants if c.error is not None]
    variables = points.variables()

    def region_of(rows: Any) -> CoveredRegion:
        return covered_region({name: values[rows] for name, values in variables.items()})

    with np.errstate(all="ignore"):
        values, region = fit._model(points.state, constants), region_of(slice(None))
        _refuse_false_claims(fit, points, values, region, constants)
        unit = points.size * points.usual_shares
        steps = np.maximum(_STEP * np.array(own_errors), 1e-7 * abs(constants)) + 1e-15
        slopes = [fit._model(points.state, constants + step) - values for step in np.diag(steps)]
        design = np.column_stack(slopes) / steps / unit[:, None]
        target = (points.value - values) / unit
        problem = OffsetProblem(design, target, points.source_numbers, points.stated_shares)
        found, scatter, _ = fit_with_scatter(problem, points, covered_by_others(points, region_of))
    errors = np.column_stack([covariance_factor(found.covariance), found.constants])
    _, sizes, directions = np.linalg.svd(design @ errors, full_matrices=False)
    kept = min(len(free), _MOST_ERRORS)
    errors = errors @ directions[:kept].T * math.sqrt(sum(sizes**2) / sum(sizes[:kept] ** 2))
    own = "fitted"
    while any(name.startswith(own) for name in names_in(fit.formula)):
        own += "_"
    terms = {own: fit.formula}
    for number, error in enumerate(errors.T, 1):
        moved = dict(zip(free, (constants + _STEP * error).tolist(), strict=True))
        terms[f"{own}{number}"] = f"({_with_numbers(fit.formula, moved)} - {own}) / {_STEP}"
    variance = summed(f"{name}^2" for name in terms if name != own)
    variances = ((design @ errors) ** 2).sum(axis=1)
    stated = uncertainty_fields(
        points, scatter, region, own, variance, variances, _SWING**2 * variances.max()
    )
    if doubt := doubt_in_words(points, stated["uncertainty"]):
        raise InputError(doubt[0].upper() + doubt[1:])
    return stated | {
        "formula": fit.formula,
        "unit": points.property.unit,
        "constants": {constant.name: float(constant.value) for constant in fit.constants},
        "terms": terms | stated["terms"],
    }


def _with_numbers(formula: str, numbers: Mapping[str, float]) -> str:
    def replaced(found: re.Match[str]) -> str:
        return f"({numbers[found[0]]!r})" if found[0] in numbers else found[0]

    # A quoted name, a function and the name of an argument are no constants.
    name = r"""(["']).*?\1|(?<![\w.])[^\W\d][^\W²³]*(?![^\W²³]|\s*[(=])"""
    return f"({re.sub(name, replaced, formula)})"


def _refuse_false_claims(
    fit: Fit, points: PooledPoints, values: Any, region: CoveredRegion, constants: Any
) -> None:
    if not fit.converged or any(constant.error == math.inf for constant in fit.constants):
        raise InputError(fit.problems[0])
    if not fit.comparison.parts[0].dataset.is_liquid():
        raise InputError("Correlations are for the liquid, and these points are not.")
    if fit.tied:
        raise InputError(
            f"The points vary in {' and '.join(fit.tied)} only together, so the formula cannot "
            "tell their effects apart. aed evaluate has physical forms that can."
        )
    if fit.unused:
        raise InputError(
            f"The formula does not depend on {' and '.join(fit.unused)}, in which the points vary. "
            "Take another form, or let aed evaluate choose one."
        )
    if len(points) < max(len(constants) + _SPARE_POINTS, 1.5 * len(constants)):
        raise InputError(
            f"{len(points)} different points are too few to test {len(constants)} constants. "
            "Take a simpler form."
        )
    if misfit := misfit_in_words(points, values):
        raise InputError(
            f"The formula does not describe the points: {misfit} Take another form, or let aed "
            "evaluate choose one."
        )
    within = fit._model(states_within(region, points), constants)
    low, high = points.value.min(), points.value.max()
    room = (high - low) / 2 + points.usual.tolerated * points.size.max()
    if not (is_sound := (within > low - room) & (within < high + room)).all():
        raise InputError(
            f"Between the points, which run from {low:.4g} to {high:.4g}, the formula gives "
            f"{within[~is_sound][0]:.4g}. Take a simpler form."
        )
