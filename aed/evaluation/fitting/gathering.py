"""Gathers the points from which a property of a system is evaluated."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.models.pitzer import strong_salt
from aed.errors import InputError
from aed.evaluation.dataset_arrays import DatasetArrays, is_concentration
from aed.evaluation.dataset_loading import is_converted
from aed.evaluation.fitting.pooling import PooledPoints, at_own_pressure, pooled
from aed.records.words import counted
from aed.registry.properties import KnownProperty
from aed.registry.salts import Salt
from aed.registry.systems import System

_OF_WATER_ACTIVITY = ("osmotic_coefficient", "water_activity", "vapor_pressure")
_FOLLOW_FROM = {"boiling_point": "vapor pressure", "kinematic_viscosity": "viscosity and density"}


class GatheredPoints(NamedTuple):
    """The accepted points, with a sentence on each kind that was left out.

    `dois` has the DOI of each work that has one, even if all its points were left out. `sample`
    is the history that all points share.
    """

    system: System
    points: PooledPoints
    choices: list[str]
    dois: dict[str, str]
    sample: str | None


def strong_salt_of(known: CorrelationSet, system: System) -> Salt | None:
    """Returns the salt of a solution of one strong electrolyte, for which Pitzer's form holds."""
    is_alone = system.is_aqueous and len(system.solutes) == 1
    salt = strong_salt(system.solutes[0], known.substances) if is_alone else None
    return salt if salt and len(salt.ions) == 2 else None


def evaluated_as(
    known: CorrelationSet, property_: KnownProperty, system: System, held: Callable[[str], bool]
) -> KnownProperty:
    """Returns the property from whose equation this one's follows, or else the property itself.

    `held` tells whether the system has points of a property.
    """
    if property_.name not in _OF_WATER_ACTIVITY or not system.is_aqueous:
        return property_
    first = 0 if strong_salt_of(known, system) else 1
    bases = _OF_WATER_ACTIVITY[first : _OF_WATER_ACTIVITY.index(property_.name)]
    return next((known.properties.find(name) for name in bases if held(name)), property_)


def refuse_unfit_property(property_: KnownProperty) -> None:
    if property_.name in _FOLLOW_FROM:
        raise InputError(f"it follows from the {_FOLLOW_FROM[property_.name]}.")
    if is_concentration(property_.name) and property_.name != "solubility":
        raise InputError("it is a composition, and no property of one.")
    if "reference" in property_.name:
        raise InputError("its values rest on a reference that differs from work to work.")


def gather(datasets: Iterable[DatasetArrays]) -> GatheredPoints:
    """Raises an InputError that says why, if no point is left."""
    kept, lost, dois = [], Counter[str](), {}
    for dataset in datasets:
        if dataset.about.doi:
            dois[dataset.about.short_code] = dataset.about.doi.lower()
        for reason, is_lost in _reasons_to_leave_out(dataset):
            if count := int(np.sum(rows := is_lost(dataset) & np.ones(len(dataset), bool))):
                lost[reason] += count
                dataset = dataset.only(~rows)
        kept += [dataset] * bool(len(dataset))
    choices = [f"Left out {counted(count, 'point')} {reason}." for reason, count in lost.items()]
    if not kept:
        raise InputError(" ".join(["it has no point that can be used.", *choices]))
    points = at_own_pressure(everything := pooled(kept))
    if count := len(everything) - len(points):
        choices.append(f"Left out {counted(count, 'point')} at raised pressure.")
    samples = {dataset.about.sample for dataset in kept}
    if len(samples - {None}) > 1:
        choices.append("Pooled samples with different histories. aed fit --sample takes one.")
    sample = samples.pop() if len(samples) == 1 else None
    return GatheredPoints(kept[0].system, points, [_found(kept), *choices], dois, sample)


def _reasons_to_leave_out(
    dataset: DatasetArrays,
) -> list[tuple[str, Callable[[DatasetArrays], Any]]]:
    own = {"t", "p", *dataset.medium.amount_names}
    further = {k for k in dataset.comparable_variables() if k not in own and k[:2] != "x("}
    is_of_the_whole = len(dataset.medium.labels) < 2 or dataset.about.component in (None, "H2O")
    return [
        ("of a smoothed or calculated table", lambda d: d.about.kind != "experimental"),
        ("judged suspect or rejected", lambda d: d.status != "accepted"),
        ("of another phase than the liquid", lambda d: not d.is_liquid()),
        ("with no whole state", lambda d: ~np.isfinite([d.t, *d.amounts]).all(axis=0)),
        (f"that also depend on the {min(further, default='')}", lambda _: bool(further)),
        ("of one component of the mixture", lambda _: not is_of_the_whole),
        ("with an impossible value", lambda d: (d.value <= 0) & (not d.property.signed)),
    ]


def _found(datasets: Sequence[DatasetArrays]) -> str:
    works = {dataset.about.short_code for dataset in datasets}
    said = f"Found {counted(sum(map(len, datasets)), 'point')} in {counted(len(works), 'work')}"
    converted = [dataset for dataset in datasets if is_converted(dataset.about)]
    if not converted:
        return f"{said}."
    kinds = sorted({dataset.about.measured_as.replace("_", " ") for dataset in converted})
    share = "all" if len(converted) == len(datasets) else f"{sum(map(len, converted)):,} of them"
    return f"{said}, {share} measured as {' or '.join(kinds)}."
