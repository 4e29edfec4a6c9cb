"""Holds a dataset against the recommended correlation, or against other sources.

A slip of unit explains a departure, so several rules draw on the same comparison.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from aed.correlations.choice import ChoiceResult
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import Equation
from aed.evaluation.audit.findings import Confidence
from aed.evaluation.audit.polynomials import fits_in_space
from aed.evaluation.dataset_arrays import DatasetArrays, calculated, recommended
from aed.quantities.concentration import Scale, molalities, settled_density
from aed.quantities.units import ZERO_CELSIUS_K

UNKNOWN_UNCERTAINTY = 0.02
DEPARTS = 2.5
"""In combined uncertainties, for a quarter of the points or more."""
_LEAST_DEPARTURE = 0.01
# Each factor between two units, with the properties that have those units.
_FACTORS = {
    1.163: ("kcal/(m h K) and W/(m K)", ("thermal_conductivity",)),
    4.184: ("calories and joules", ("heat_capacity", "enthalpy", "entropy", "energy", "thermal")),
    418.4: ("cal/(cm s K) and W/(m K)", ("thermal_conductivity",)),
}
_SAMPLED = 400


class UnitSlip(NamedTuple):
    message: str
    suggestion: str
    variable: str = "value"
    confidence: Confidence = "sure"


class CorrelationCheck(NamedTuple):
    """`is_conclusive` tells whether the equations could speak for the dataset as a whole."""

    equations: Sequence[Equation]
    calculated: ChoiceResult
    departs: bool
    unit_slip: UnitSlip | None
    is_conclusive: bool


class Departure(NamedTuple):
    """`ratio` is the median of the dataset's values over those of the other `sources`.

    `size` is their distance in combined uncertainties.
    """

    sources: str
    ratio: float
    size: float
    unit_slip: UnitSlip | None


def thinned(dataset: DatasetArrays, most: int = _SAMPLED) -> DatasetArrays:
    """Returns at most so many of its points, drawn at random but the same each time."""
    if len(dataset) <= most:
        return dataset
    return dataset.only(np.sort(np.random.default_rng(0).choice(len(dataset), most, replace=False)))


def against_correlation(dataset: DatasetArrays, known: CorrelationSet) -> CorrelationCheck | None:
    """Returns None if no correlation is recommended for this property, system and phase."""
    # A mixture's correlation takes long to put together, and one or two points tell little. In a
    # printed table even one may show a slip of unit, but ThermoML has fixed units.
    fewest = 1 if dataset.about.origin == "print" else 2 if len(dataset.amounts) < 2 else 3
    if len(dataset) < fewest:
        return None
    if not (equations := recommended(known, dataset)):
        return None
    found = calculated(dataset, equations)
    held = found.chosen >= 0
    typical = np.quantile(misfit(dataset, found)[held], 0.75) if held.sum() >= 2 else 0.0
    departs, is_covered = bool(typical > DEPARTS), bool(held.mean() >= 0.5)
    slip = None
    if departs or not is_covered:
        slip = _unit_slip(thinned(dataset, 2000), equations)
    # Molar and molal differ so little that a dataset may be molar and yet hardly depart.
    if is_covered and typical > 1 and not slip:
        slip = _molar_slip(thinned(dataset, 2000), equations, known)
    return CorrelationCheck(equations, found, departs, slip, departs or is_covered or bool(slip))


def misfit(dataset: DatasetArrays, found: ChoiceResult) -> Any:
    """Returns each point's distance from its calculated value, in combined uncertainties."""
    theirs = np.where(
        np.isnan(found.uncertainty), UNKNOWN_UNCERTAINTY * abs(found.value), found.uncertainty
    )
    with np.errstate(all="ignore"):
        combined = np.hypot(theirs, np.nan_to_num(dataset.uncertainty)) + dataset.steps / 2
        return np.nan_to_num(abs(found.value - dataset.value) / combined)


def _typical(dataset: DatasetArrays, found: ChoiceResult, factor: float = 1) -> float:
    """Returns the misfit that a quarter of the points exceed. It is infinite if few are covered."""
    found = found._replace(value=found.value * factor, uncertainty=found.uncertainty * factor)
    held = found.chosen >= 0
    return float(np.quantile(misfit(dataset, found)[held], 0.75)) if held.mean() >= 0.5 else np.inf


def _unit_slip(dataset: DatasetArrays, equations: Sequence[Equation]) -> UnitSlip | None:
    found = calculated(dataset, equations)
    ratios, name, as_is = dataset.value / found.value, equations[0].name, _typical(dataset, found)
    ratios = ratios[np.isfinite(ratios)]
    named = factor_of(np.median(ratios), dataset.property.name) if len(ratios) else None
    if named and _typical(dataset, found, named.factor) < max(as_is / 5, DEPARTS):
        return named.as_slip(name)
    for shift, meant, taken in ((-ZERO_CELSIUS_K, "K", "°C"), (ZERO_CELSIUS_K, "°C", "K")):
        moved = replace(dataset, t=dataset.t + shift)
        is_possible = (moved.t > -ZERO_CELSIUS_K / 2).all() and dataset.value.any()
        if is_possible and _typical(dataset, calculated(moved, equations)) < min(
            as_is / 3, DEPARTS * 2
        ):
            return UnitSlip(
                f"the values agree with {name} only {abs(shift)} K away.",
                f"The temperatures are in {meant}, and were taken as {taken}.",
                "temperature",
                "sure" if len(dataset) > 2 else "likely",
            )
    return None


def densities(dataset: DatasetArrays, known: CorrelationSet) -> Any:
    """Returns the density at each point: its value, or by the best correlation, or else NaN."""
    if dataset.property.name == "density":
        return dataset.value
    equations = known.ranked(known.properties.find("density"), dataset.system)
    if not equations:
        return np.full(len(dataset), np.nan)
    return calculated(dataset, equations, extrapolate=True).value


def _molar_slip(
    dataset: DatasetArrays, equations: Sequence[Equation], known: CorrelationSet
) -> UnitSlip | None:
    """Only concentrations that were printed as molalities can have been taken so wrongly."""
    is_other_scale = any(name.startswith(("mass f", "mole f", "amount")) for name in dataset.others)
    if dataset.medium.kind != "solution" or not dataset.amounts or is_other_scale:
        return None
    given = [(amount, Scale("molarity")) for amount in dataset.amounts]

    def molar(rho: Any) -> DatasetArrays:
        return replace(dataset, amounts=molalities(given, dataset.medium.molar_masses, rho))

    meant = molar(settled_density(lambda guess: densities(molar(guess), known)))
    as_is, as_molar = (_typical(one, calculated(one, equations)) for one in (dataset, meant))
    if not as_molar < min(as_is / 2.5, DEPARTS):
        return None
    most = int(np.argmax(dataset.concentration()))
    return UnitSlip(
        f"the values agree with {equations[0].name} if the concentrations are molar.",
        f"They are in mol/L, and were taken as mol/kg: {dataset.concentration()[most]:g} mol/L is "
        f"{meant.concentration()[most]:.3g} mol/kg.",
        "molality",
        "sure" if as_is > 2 * DEPARTS and as_molar < 1 else "likely",
    )


class _UnitFactor(NamedTuple):
    factor: float
    in_words: str
    remedy: str

    def as_slip(self, reference: str) -> UnitSlip:
        message = f"the values are {self.in_words} those of {reference}."
        return UnitSlip(message, f"Check the unit: {self.remedy}.")


def factor_of(ratio: float, property_name: str) -> _UnitFactor | None:
    """Returns the power of ten, or the factor between two units, that a ratio is near."""
    if not ratio > 0:
        return None
    power = round(np.log10(ratio))
    if power and abs(ratio / 10.0**power - 1) < 0.2:
        size = f"{10 ** abs(power):,}"
        if power > 0:
            return _UnitFactor(10.0**power, f"{size} times", f"divide by {size}")
        return _UnitFactor(10.0**power, f"1/{size} of", f"multiply by {size}")
    for factor, (units, words) in _FACTORS.items():
        for own in (factor, 1 / factor) if any(word in property_name for word in words) else ():
            if abs(ratio / own - 1) < 0.02:
                return _UnitFactor(own, f"{own:.4g} times", f"that is the factor between {units}")
    return None


class Interpolation(NamedTuple):
    """What other `sources` give at each point, with its scatter. It is NaN beyond their reach."""

    expected: Any
    error: Any
    sources: str = ""


def by_others(dataset: DatasetArrays, group: Sequence[DatasetArrays]) -> Interpolation:
    """Interpolates in those of `group`, datasets of its property and system, that are alike."""
    kind = (dataset.about.phase or "liquid", dataset.about.component, dataset.about.sample)
    others = [
        one
        for one in group
        if one.about.citation_id != dataset.about.citation_id
        and (one.about.phase or "liquid", one.about.component, one.about.sample) == kind
    ]
    names, at = dataset.comparable_states if others else ((), None)
    others = [one for one in others if one.comparable_states[0] == names]
    used = [one.status != "rejected" for one in others]
    if not names or sum(map(np.sum, used)) < 4:
        return Interpolation(*np.full((2, len(dataset)), np.nan))
    x = np.concatenate([one.comparable_states[1] for one in others])[np.concatenate(used)]
    y = np.concatenate([one.value for one in others])[np.concatenate(used)]
    spans = np.maximum(np.ptp(np.concatenate([x, at]), axis=0), 1e-9)
    # A change of pressure matters little, unless it is large.
    spans[-1] = max(spans[-1], 100)
    x, at = x / spans, at / spans
    near = KDTree(x).query(at, min(len(x), 2 * x.shape[1] + 4))[1]
    offsets = x.T[:, near] - at.T[:, :, None]
    offsets[-1] *= abs(offsets[-1]) > 1e-3
    fit = fits_in_space(offsets, y[near][None], np.ones(near.shape, bool), 1)
    within = (fit.leverage[1] < 1.5) & (fit.freedom[1] > 0)
    codes = (one.about.short_code for one, rows in zip(others, used, strict=True) if rows.any())
    return Interpolation(
        np.where(within, fit.expected[1, 0], np.nan),
        np.sqrt(fit.squares[1, 0] / np.maximum(fit.freedom[1], 1)),
        ", ".join(dict.fromkeys(codes)),
    )


def against_others(dataset: DatasetArrays, group: Sequence[DatasetArrays]) -> Departure | None:
    """Compares with `group`, the other datasets of its property and system. None if they agree."""
    own = thinned(dataset)
    expected, error, codes = by_others(own, group)
    if (within := np.isfinite(expected)).sum() < 3:
        return None
    allowed = 4 * error + 2 * np.nan_to_num(own.uncertainty) + _LEAST_DEPARTURE * abs(expected)
    if (size := float(np.median((abs(own.value - expected) / allowed)[within]))) > 1:
        ratio = float(np.median((own.value / expected)[within]))
        named = factor_of(ratio, dataset.property.name)
        # Nothing says which of two sources has the wrong unit.
        slip = named.as_slip(codes)._replace(confidence="likely") if named else None
        return Departure(codes, ratio, size * DEPARTS, slip)
    return None
