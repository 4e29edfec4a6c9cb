"""Takes out the gathered points that an evaluation cannot use, and marks those it must doubt."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from aed.evaluation.fitting.choosing import (
    PreparedForm,
)
from aed.evaluation.fitting.gathering import GatheredPoints
from aed.evaluation.fitting.physical_forms import PhysicalForm, physical_forms
from aed.evaluation.fitting.pooling import PooledPoints, without_copies
from aed.records.words import counted
from aed.registry.salts import Salt

_MOST_OF_A_SOURCE = 2000
# No form that follows water describes a solution below this, and few solutions are liquid there.
_COLDEST_C = -25.0


def sifted(
    gathered: GatheredPoints,
    salt: Salt | None,
    faulty: Collection[int],
    offsets: Mapping[str, float],
) -> tuple[PooledPoints, list[str]]:
    """Returns the points to be fitted, with a sentence on each step that led to them."""
    points, choices = _usable(gathered, faulty)
    points = _with_offsets(points, offsets, choices)
    return _within_reach(
        points, physical_forms(points, salt) if len(points) else [], choices
    ), choices


def _usable(gathered: GatheredPoints, faulty: Collection[int]) -> tuple[PooledPoints, list[str]]:
    points, choices = gathered.points, list(gathered.choices)
    if (is_faulty := np.isin(points.ids, list(faulty))).any():
        choices.append(
            f"Left out {counted(is_faulty.sum(), 'point')} for the audit's sure findings."
        )
        points = points.only(~is_faulty)
    # The order of the points, and so that of their import, must not matter.
    points = points.only(np.lexsort([points.value, *points.state, points.work]))
    counts = np.bincount(points.source_numbers)
    if (strides := -(-counts // _MOST_OF_A_SOURCE)).max(initial=0) > 1:
        choices.append(f"Took at most {_MOST_OF_A_SOURCE:,} points of a source, evenly spread.")
        chance = np.random.default_rng(0).random(len(points))
        points = points.only(chance * strides[points.source_numbers] < 1)
    points, reprints = without_copies(points)
    return points, choices + reprints


def _with_offsets(
    points: PooledPoints, offsets: Mapping[str, float], choices: list[str]
) -> PooledPoints:
    """Takes a work to be as uncertain here as it is off elsewhere."""
    least = np.zeros(len(points))
    for work in sorted(offsets.keys() & set(points.work.tolist())):
        least[points.work == work] = 2 * abs(offsets[work])
        choices.append(
            f"{work} lies {'above' if offsets[work] > 0 else 'below'} the published equations of "
            f"other systems, by {abs(offsets[work]):.2g} usual scatters, and so counts less."
        )
    return replace(
        points, stated=np.maximum(points.stated, least * points.size * points.usual_shares)
    )


def _within_reach(
    points: PooledPoints, forms: Sequence[PhysicalForm], choices: list[str]
) -> PooledPoints:
    """Leaves out the points at which a form has no value, as where water would be ice or steam."""
    if not forms:
        return points
    if forms[0].follows_water and (is_water := np.sum(points.state[2:], axis=0) <= 0).any():
        choices.append(
            f"Left out {counted(is_water.sum(), 'point')} of pure water, whose value is known."
        )
        points = points.only(~is_water)
    if forms[0].follows_water and (is_cold := points.state[0] < _COLDEST_C).any():
        choices.append(f"Left out {counted(is_cold.sum(), 'point')} below {_COLDEST_C:g} °C.")
        points = points.only(~is_cold)
    if len(points) and (lost := ~np.isfinite(PreparedForm(forms[0], points).target)).any():
        choices.append(f"Left out {counted(lost.sum(), 'point')} at which the form has no value.")
        points = points.only(~lost)
    return points
