"""What the points must be able to carry, before an equation of them is saved."""

from typing import Any

import numpy as np

from aed.evaluation.fitting.offsets import clipped_rms
from aed.evaluation.fitting.pooling import FEWEST_POINTS, PooledPoints
from aed.evaluation.fitting.region import CoveredRegion

# In units of the rms deviation that is tolerated.
_MOST_UNCERTAIN, _STRAY = 5, 2
# Points are neighbours within this share of each variable's span.
_NEIGHBOURS = 0.1
_FEWEST_DISSENTING = 3


def misfit_in_words(points: PooledPoints, values: Any) -> str | None:
    """Says how an equation with these values at the points fails to describe them, if it does.

    It must describe more than half of the sources, so one stray source does not stop it.
    """
    off, most = (points.value - values) / points.size, points.usual.tolerated
    sources = [off[points.source_numbers == number] for number in range(len(points.sources))]
    sizes = np.array([clipped_rms(np.nan_to_num(own, nan=np.inf)) for own in sources])
    shares = np.array([min(len(own), FEWEST_POINTS) for own in sources])
    if shares[sizes <= most].sum() > shares.sum() / 2:
        return None
    return (
        f"the rms deviation is {100 * np.median(sizes[sizes > most]):.2g} %, and an equation for "
        f"the {points.property.title} may have {100 * most:g} %."
    )


def strays(points: PooledPoints, values: Any) -> Any:
    """Tells for each point whether an equation with these values misses it by far."""
    allowed = _STRAY * points.usual.tolerated * points.size + 3 * points.stated
    return ~(abs(points.value - values) <= allowed)


def dissent_in_words(points: PooledPoints, is_stray: Any, region: CoveredRegion) -> str | None:
    """Says where the strays within an equation's region outnumber the sources that it describes.

    That is a branch of the curve which the equation lacks, and no misprint.
    """
    variables = points.variables()
    places = np.column_stack([x / (np.ptp(x) or 1) for x in variables.values()])
    for at in np.flatnonzero(is_stray & region.holds(variables))[:200].tolist():
        is_near = (abs(places - places[at]) <= _NEIGHBOURS).all(axis=1)
        against, with_it = (len(set(points.source[is_near & x])) for x in (is_stray, ~is_stray))
        if against > with_it and (against > 1 or (is_near & is_stray).sum() >= _FEWEST_DISSENTING):
            where = ", ".join(f"{name} = {x[at]:.3g}" for name, x in variables.items())
            return f"those near {where} lie far from the curve of the others."
    return None


def doubt_in_words(points: PooledPoints, percent: float) -> str | None:
    """Says that an equation's typical uncertainty is too large to be of use, if it is."""
    most = _MOST_UNCERTAIN * 100 * points.usual.tolerated
    if percent <= most:
        return None
    return (
        f"its points leave an uncertainty of {percent:g} %, and an equation for the "
        f"{points.property.title} may have {most:g} %."
    )
