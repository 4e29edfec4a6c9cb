"""Numbers for people, with the digits that their uncertainty warrants."""

import math

DIGITS_WITHOUT_UNCERTAINTY = 4


def decimals_for(value: float, uncertainty: float | None) -> int:
    """So that the uncertainty is between 3.5 and 35 in the last digit."""
    if uncertainty and math.isfinite(uncertainty):
        return min(-math.floor(math.log10(uncertainty / 3.5)), decimals_for(value, None) + 4)
    size = math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0
    return DIGITS_WITHOUT_UNCERTAINTY - 1 - size


def rounded(value: float, decimals: int) -> str:
    if decimals > 12:
        return f"{value:.3e}"
    return f"{round(value, decimals) + 0.0:.{max(decimals, 0)}f}"


def with_uncertainty(value: float, uncertainty: float | None) -> str:
    decimals = decimals_for(value, uncertainty)
    return rounded(value, decimals) + (
        f" ± {rounded(uncertainty, decimals)}" if uncertainty else ""
    )
