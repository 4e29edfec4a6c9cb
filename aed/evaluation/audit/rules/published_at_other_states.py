"""Finds the same values in two tables at different states, as when molar is printed as molal."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from aed.evaluation.audit.agreement import densities, thinned
from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Finding, finding
from aed.evaluation.dataset_arrays import DatasetArrays
from aed.evaluation.dataset_loading import is_converted
from aed.quantities.concentration import Scale, molalities

_FEWEST_SHARED = 4
_NAMES = {"t": "temperature", "p": "pressure"}
# Two states are the same within these, in K and MPa; other variables within a share of their size.
_SAME_WITHIN = {"t": 0.6, "p": 0.2}
_SAME_SHARE = 0.02


class _Repeat(NamedTuple):
    """The rows of two datasets that have the same values, and the one variable that differs."""

    own: Any
    theirs: Any
    variable: str


def find(examined: ExaminedDataset) -> Iterator[Finding]:
    if len(examined.dataset) < _FEWEST_SHARED or not examined.peers:
        return
    dataset, earlier = thinned(examined.dataset), len(examined.earlier_peers)
    values = set(dataset.value.tolist())
    for place, (other, _) in enumerate(examined.peers):
        if len(values.intersection(other.value.tolist())) < _FEWEST_SHARED:
            continue
        if is_converted(other.about) or not (repeat := _repeat(dataset, other)):
            continue
        own, theirs = dataset.only(repeat.own), other.only(repeat.theirs)
        is_molar = _is_molar(examined, own, theirs)
        # The finding goes to the table that is molar, or else to the later one.
        if not is_molar and (place >= earlier or _is_molar(examined, theirs, own)):
            continue
        name = _NAMES.get(repeat.variable, "concentration")
        message = (
            f"{len(own)} of its values are also in {other.about.printed_table} of "
            f"{other.about.compiled_in} (dataset {other.about.dataset_id}) at another {name}, such "
            f"as {own.printed[0]} at {own.state_in_words(0)} here and at "
            f"{theirs.state_in_words(0)} there."
        )
        advice = f"Check the {name} in both works."
        if is_molar:
            advice = (
                f"They are in mol/L, and were taken as mol/kg: {own.concentration()[0]:g} mol/L is "
                f"{theirs.concentration()[0]:g} mol/kg."
            )
        yield finding(
            "published-at-other-states",
            dataset,
            None,
            message,
            advice,
            confidence="sure" if is_molar and len(own) > 0.7 * len(dataset) else "likely",
            variable="molality" if is_molar else name,
            causes=(("molar", dataset.about.dataset_id),) * is_molar,
        )
        return


def _repeat(one: DatasetArrays, other: DatasetArrays) -> _Repeat | None:
    ours, theirs = one.comparable_variables(), other.comparable_variables()
    is_alike = (one.about.component, one.about.phase) == (other.about.component, other.about.phase)
    if not is_alike or ours.keys() - {"p"} != theirs.keys() - {"p"}:
        return None
    _, here, there = np.intersect1d(one.value, other.value, return_indices=True)
    # Values of few digits meet by chance, as often as the other table fills the steps between them.
    steps = np.maximum(one.steps[here], other.steps[there])
    low, high = np.searchsorted(np.sort(other.value), one.value[here] + np.outer([-20, 20], steps))
    by_chance = min(np.mean(high - low) / 40, 1) * len(one)
    if len(here) < max(3 * by_chance + 3, min(len(one), len(other)) / 3) or not steps.all():
        return None
    differing = {
        name: abs(ours[name][here] - theirs[name][there])
        > _SAME_WITHIN.get(name, _SAME_SHARE * abs(ours[name][here]) + 1e-4)
        for name in sorted(ours.keys() & theirs.keys())
    }
    is_alone = np.sum(list(differing.values()), axis=0) == 1
    for name, differs in differing.items():
        if (rows := differs & is_alone).sum() >= max(_FEWEST_SHARED, 0.6 * len(here)):
            return _Repeat(here[rows], there[rows], name)
    return None


def _is_molar(examined: ExaminedDataset, own: DatasetArrays, theirs: DatasetArrays) -> bool:
    """Tells whether its concentrations, taken as mol/L, are the other's molalities."""
    if own.medium.kind != "solution" or not own.amounts or own.property.name == "solubility":
        return False
    given = [(amount, Scale("molarity")) for amount in own.amounts]
    meant = sum(molalities(given, own.medium.molar_masses, densities(theirs, examined.known)))
    gaps = abs(meant - theirs.concentration()) / abs(own.concentration() - theirs.concentration())
    return bool(np.median(gaps) < 0.25)
