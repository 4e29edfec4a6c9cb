"""Finds a step in a property of a liquid along the temperature, where it can only be smooth."""

from collections.abc import Iterator

import numpy as np

from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Finding, finding

# A heat capacity is not among them: it has a step at a glass transition.
_SMOOTH = ("density", "viscosity", "speed_of_sound", "refractive_index", "surface_tension")
_FEWEST_POINTS = 4


def find(examined: ExaminedDataset) -> Iterator[Finding]:
    dataset = examined.dataset
    if not (step := _step(examined)):
        return
    below, above, steepness = step
    shared = [
        other.dataset.property.title
        for other in examined.siblings
        if (theirs := _step(other)) and other.dataset.t[theirs[1]] == dataset.t[above]
    ]
    is_above = dataset.t >= dataset.t[above]
    rows = np.flatnonzero(is_above if is_above.mean() <= 0.5 else ~is_above)
    message = (
        f"the values jump from {dataset.printed[below]} at {dataset.t[below]:g} °C to "
        f"{dataset.printed[above]} at {dataset.t[above]:g} °C, {steepness:.0f} times as steeply as "
        "on either side. The values on one side may belong to another sample."
    )
    if shared:
        message += (
            f" Its {' and '.join(shared)} in those rows {'do' if shared[1:] else 'does'} too."
        )
    yield finding(
        "jump",
        dataset,
        above if above in rows else below,
        message,
        rows=rows,
        confidence="likely" if shared or steepness > 10 else "doubtful",
        size=steepness,
        causes=(("jump", dataset.about.citation_id, dataset.about.system, dataset.t[above]),),
    )


def _step(examined: ExaminedDataset) -> tuple[int, int, float] | None:
    """Returns the rows on each side of the one steep interval, and how much steeper it is."""
    dataset = examined.dataset
    is_smooth = dataset.property.name.startswith(_SMOOTH) and dataset.is_liquid()
    if not is_smooth or len(dataset) < _FEWEST_POINTS or not (dataset.value > 0).all():
        return None
    if [column.name for column in examined.numbers.columns] != ["temperature"]:
        return None
    order = np.argsort(dataset.t)
    slopes = np.diff(np.log(dataset.value[order])) / np.diff(dataset.t[order])
    at = int(abs(slopes).argmax())
    if not (np.isfinite(slopes).all() and 0 < at < len(slopes) - 1):
        return None
    sides, others = slopes[[at - 1, at + 1]], np.delete(slopes, at)
    steepness = abs(slopes[at]) / abs(others).max()
    is_printed = abs(np.diff(dataset.value[order])[at]) > 10 * dataset.steps[order[at]]
    if steepness > 3 and is_printed and 0.6 < sides[0] / sides[1] < 1 / 0.6:
        return int(order[at]), int(order[at + 1]), float(steepness)
    return None
