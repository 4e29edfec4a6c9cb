"""The uncertainty of a fitted equation, from its covariance and the scatter between its sources."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from aed.evaluation.fitting.offsets import OffsetProblem, OffsetSolution, clipped_rms
from aed.evaluation.fitting.pooling import PooledPoints
from aed.evaluation.fitting.region import CoveredRegion
from aed.quantities.uncertainty import COVERAGE_FACTOR

WIDER_IF_ALONE = 1.5
"""A source that no other checks is taken to be off by this many times the usual scatter."""
# The usual scatter counts as much as this many sources that others could check.
_PRIOR_SOURCES = 1.5
_LEAST_BETWEEN = 0.5
# Beyond the points' temperatures, the usual scatter is added for each of these K.
_DRIFT_K = 5
# Below their concentrations, it is added so many times for a unit in the root of the mass fraction.
# An apparent volume bends most there, and its usual scatter is the smallest.
_BELOW_THE_POINTS, _BELOW_THE_POINTS_OF_OTHERS = {"density": 50}, 10
# A prediction with a larger standard error than this rests on a constant that was left open.
_UNFIXED = 20


class SourceScatter(NamedTuple):
    """Standard deviations, in units of the usual scatter.

    `between` is that of whole sources, and `within` that of points about their source's offset.
    `checked` counts the sources that could be predicted from the others.
    """

    between: float
    within: float
    checked: int

    def in_words(self, points: PooledPoints) -> str:
        percent = 100 * float(np.median(points.usual_shares))
        if self.checked:
            return (
                f"from the covariance of the constants, and a scatter of about "
                f"{self.between * percent:.2g} % between {len(points.sources)} sources"
            )
        alone = "a single source cannot vouch for itself"
        if len(points.sources) > 1:
            alone = "the sources do not overlap, and none can vouch for itself"
        return (
            f"{alone}, so an offset of about {self.between * percent:.2g} % is allowed for, beside "
            "the covariance of the constants"
        )


def fit_with_scatter(
    problem: OffsetProblem, points: PooledPoints, covered: Any, least: float = 0.0
) -> tuple[OffsetSolution, SourceScatter, Any]:
    """Returns the fit, its scatter, and each point's residual from a fit to the other sources.

    That residual is NaN for a point that is not `covered` by them. The scatter between sources is
    taken to be `least` or more.
    """
    found, weights = problem.robustly()
    left_out = np.full(len(points), np.nan)
    for number in np.unique(problem.source[covered]).tolist():
        own = covered & (problem.source == number)
        other, design = problem.only(problem.source != number).robustly()[0], problem.design[own]
        is_fixed = ((design @ other.covariance) * design).sum(axis=1) < _UNFIXED**2
        left_out[own] = np.where(is_fixed, problem.target[own] - design @ other.constants, np.nan)
    scatter = _source_scatter(points, found, left_out)
    found = problem._replace(between=scatter.between).robustly(weights)[0]
    return found, scatter._replace(between=max(scatter.between, least)), left_out


def _source_scatter(points: PooledPoints, found: OffsetSolution, left_out: Any) -> SourceScatter:
    sources = [points.source_numbers == number for number in range(len(points.sources))]
    freedom = max(1 - len(found.constants) / len(points), 0.25)
    own = [clipped_rms(found.scatter[rows]) for rows in sources]
    shares = [min(rows.sum(), 10) for rows in sources]
    within = _mean_size(own, shares) / np.sqrt(freedom)
    is_checked = np.isfinite(left_out)
    missed = [clipped_rms(left_out[r & is_checked]) for r in sources if (r & is_checked).any()]
    # An offset that all points share is no larger than the uncertainty of the best of them.
    stated = float(np.quantile(points.stated_shares, 0.25))
    if not missed:
        return SourceScatter(max(WIDER_IF_ALONE, stated, _mean_size(found.offsets)), within, 0)
    # What a source is missed by also holds the others' error.
    seen = _mean_size(missed) ** 2 * (1 - 1 / len(sources))
    variance = (_PRIOR_SOURCES + len(missed) * seen) / (_PRIOR_SOURCES + len(missed))
    return SourceScatter(max(float(np.sqrt(variance)), _LEAST_BETWEEN), within, len(missed))


def _mean_size(sizes: Any, shares: Sequence[float] | None = None) -> float:
    """Returns the sources' rms. Among three or more, a stray one counts as thrice the median."""
    sizes = abs(np.asarray(sizes))
    most = 3 * np.median(sizes) if len(sizes) > 2 else np.inf
    return float(np.sqrt(np.average(np.minimum(sizes, most) ** 2, weights=shares)))


def uncertainty_fields(
    points: PooledPoints,
    scatter: SourceScatter,
    region: CoveredRegion,
    value: str,
    variance: str,
    variances: Any,
    widest: float,
) -> dict[str, Any]:
    """Returns the fields of a correlation's record that give its range and its uncertainty.

    `value` names the term with the value. `variance` is the formula of what the constants leave
    open, and `variances` has that at the points, in units of the usual scatter. `widest` is the
    most that it is within the region.
    """
    size = f"{points.size[0]:.3g}" if points.has_one_size else value
    scattered = scatter.between**2 + scatter.within**2
    squares, t = f"{scattered:.3g}", points.variables().get("t")
    if t is not None and region.spans["t"] != (t.min(), t.max()):
        squares = f"({squares} + (max(max({t.min():g} - t, t - {t.max():g}), 0) / {_DRIFT_K})^2)"
    amounts = [low for name, (low, _) in region.spans.items() if name[0] == "m"]
    if points.medium.has_mass_fractions and amounts and not any(amounts):
        lowest = float(np.sqrt(points.medium.variable("w", points.state).min()))
        slope = _BELOW_THE_POINTS.get(points.property.name, _BELOW_THE_POINTS_OF_OTHERS)
        squares = (
            f"({squares} + ({slope} * max({lowest:.3g} - sqrt(w), 0))^2)"
            if lowest > 0.05
            else squares
        )
    total = f"{squares} * ({points.usual.formula()} * {size})^2 + {variance}"
    shares = np.sqrt(scattered + variances) * points.usual_shares
    typical = 100 * COVERAGE_FACTOR * float(np.median(shares))
    # Within the region, the points may leave a hollow in which the constants say little.
    most = float(f"{max(100 * points.usual.gross, 2 * typical):.2g}")
    spread, boundaries = f"{COVERAGE_FACTOR:g} * sqrt({total})", region.boundaries()
    terms = {"uncertainty": spread}
    if 100 * COVERAGE_FACTOR * np.sqrt(scattered + widest) * points.usual_shares.max() > most:
        terms = {f"{value}_spread": spread, "uncertainty": f"{value}_spread"}
        test = f"{value}_spread <= {most / 100:g} * abs({size})"
        boundaries[f"where its uncertainty is under {most:g} %"] = test
    return {
        "range": region.spans,
        "boundaries": boundaries,
        "terms": terms,
        "uncertainty": float(f"{typical:.2g}"),
        "uncertainty_unit": "%",
        "coverage_factor": COVERAGE_FACTOR,
        "uncertainty_basis": "checked",
        "uncertainty_note": f"typically; {scatter.in_words(points)}",
    }


def covariance_factor(covariance: Any) -> Any:
    """Returns the lower triangle whose product with its transpose is the covariance."""
    sizes = np.sqrt(np.diag(covariance))
    scaled = (covariance + covariance.T) / 2 / np.outer(sizes, sizes)
    values, directions = np.linalg.eigh(scaled)
    # Unlike Cholesky's, this way does not fail where rounding leaves a negative variance.
    _, upper = np.linalg.qr((directions * np.sqrt(abs(values))).T)
    return sizes[:, None] * upper.T
