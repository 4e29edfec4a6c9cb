"""Between the activity of water, the osmotic coefficient and the vapor pressure."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from aed.correlations.medium import is_of_liquid
from aed.deriving.densities import WATER_BY, Densities
from aed.deriving.implied import Implied
from aed.deriving.reported import Reported
from aed.quantities import water
from aed.quantities.concentration import WATER_G_PER_MOL
from aed.quantities.steam import VaporOverSolution
from aed.registry.salts import Salt
from aed.registry.substances import WATER

_BY_PRESSURE = f"the fugacity of steam and the vapor pressure of {WATER_BY}"
# The activity at a higher pressure is not that under the solution's own vapor.
_NEAR_OWN_PRESSURE_MPA = 0.5


def from_water_activity(one: Reported, _: Densities) -> Iterator[Implied]:
    """An activity against any other standard state than the pure liquid is not ours to convert."""
    standard = (one.about.block and one.about.block["standard_state"]) or "Pure"
    if _is_solution(one) and standard.startswith("Pure"):
        ln_a, spread = np.log(one.value), one.uncertainty / one.value
        yield from _osmotic_coefficient(one, ln_a, spread, "")
        yield from _vapor_pressure(one, ln_a, spread, "")


def from_osmotic_coefficient(one: Reported, _: Densities) -> Iterator[Implied]:
    if _is_solution(one) and (particles := _particles(one)):
        per_water, words = particles
        ln_a, spread = -one.value * per_water, one.uncertainty * per_water
        steps = f"ln aw = -φ Mw Σ ν m, with {words}"
        yield _activity(ln_a, spread, steps)
        yield from _vapor_pressure(one, ln_a, spread, f"{steps}; ")


def from_vapor_pressure(one: Reported, _: Densities) -> Iterator[Implied]:
    phases = [name for name, _ in one.about.block["phases"]] if one.about.block else ["Liquid"]
    if _only_water_evaporates(one) and any("liquid" in name.lower() for name in phases):
        ln_a, slope = VaporOverSolution(one.t).ln_activity(one.value)
        spread, steps = slope * one.uncertainty / one.value, f"aw from {_BY_PRESSURE}"
        for found in (
            _activity(ln_a, spread, steps),
            *_osmotic_coefficient(one, ln_a, spread, f"{steps}; "),
        ):
            yield found._replace(pressure=(np.nan, "saturation"), phase="liquid")


def _activity(ln_a: Any, spread: Any, steps: str) -> Implied:
    return Implied("water_activity", np.exp(ln_a), np.exp(ln_a) * spread, steps, component=WATER)


def _osmotic_coefficient(one: Reported, ln_a: Any, spread: Any, before: str) -> Iterator[Implied]:
    if particles := _particles(one):
        per_water, words = particles
        steps = f"{before}φ = -ln aw / (Mw Σ ν m), with {words}"
        yield Implied("osmotic_coefficient", -ln_a / per_water, spread / per_water, steps)


def _vapor_pressure(one: Reported, ln_a: Any, spread: Any, before: str) -> Iterator[Implied]:
    if _only_water_evaporates(one):
        p, slope = VaporOverSolution(one.t).pressure(ln_a)
        highest = water.ambient_pressures(np.nan_to_num(one.t)) + _NEAR_OWN_PRESSURE_MPA
        yield Implied(
            "vapor_pressure",
            np.where(one.p > highest, np.nan, p),
            p * spread / slope,
            f"{before}vapor pressure from aw, {_BY_PRESSURE}",
            pressure=(np.nan, "saturation"),
        )


def _is_solution(one: Reported) -> bool:
    return bool(one.about.system.solutes) and is_of_liquid("density", one.about.row.phase)


def _salts(one: Reported) -> list[Salt]:
    """Returns the solutes' ions, or nothing unless those of all are known."""
    found = [one.about.known.salts.get(solute.id) for solute in one.about.system.solutes]
    return list(filter(None, found)) if all(found) else []


def _only_water_evaporates(one: Reported) -> bool:
    salts = _salts(one)
    return bool(salts) and not any(salt.is_volatile for salt in salts)


def _particles(one: Reported) -> tuple[Any, str] | None:
    """Returns the moles of ions for each mole of water, and each solute's number in words."""
    counts = [salt.particles for salt in _salts(one)]
    if not counts or not all(counts):
        return None
    pairs = zip(counts, one.about.system.solutes, strict=True)
    words = ", ".join(f"ν = {count} for {solute.label}" for count, solute in pairs)
    return one.m @ np.array(counts, float) * WATER_G_PER_MOL / 1000, words
