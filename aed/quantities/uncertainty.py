"""Brings uncertainties to one kind: expanded, with a coverage factor of 2, or about 95 %."""

from statistics import NormalDist

COVERAGE_FACTOR = 2.0
MEDIAN_TO_SIGMA = 1.4826
"""A normal distribution's standard deviation over its median absolute deviation."""


def to_expanded(kind: str | None, coverage_factor: float | None) -> float:
    """Returns the factor that turns a stated uncertainty into an expanded one.

    One of unspecified kind is taken to be expanded already, as an "accuracy" or a limit is.
    """
    return COVERAGE_FACTOR / (1.0 if kind == "standard" else coverage_factor or COVERAGE_FACTOR)


def factor_for_confidence(percent: float) -> float | None:
    """Returns the coverage factor of a normal distribution, or None for a level that is no level.

    Papers write 95 % for a factor of 2 and 68 % for 1, so those are not refined to 1.96 and 0.99.
    """
    percent = percent * 100 if 0.5 < percent < 1 else percent
    if not 50 <= percent < 100:
        return None
    factor = NormalDist().inv_cdf(0.5 + percent / 200)
    return float(round(factor)) if abs(factor - round(factor)) < 0.05 else round(factor, 3)
