"""The physical forms among which an evaluation chooses.

Each is linear in its constants after a change of scale, so that a fit has one solution and needs no
starting values. One for a solution gives water's value at zero concentration.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from aed.correlations.medium import Medium
from aed.correlations.models import pitzer
from aed.correlations.models.model import summed
from aed.evaluation.fitting.pooling import PooledPoints
from aed.registry.salts import Salt


class ValueScale(NamedTuple):
    """The scale on which a form is linear.

    `back` is the formula of the value, and `slope` that of its change with the scaled one.
    """

    back: str
    slope: str

    def scaled(self, y: Any) -> Any:
        return np.log(y) if self is LOGARITHM else 1 / y if self is INVERSE else y

    def unscaled(self, z: Any) -> Any:
        return np.exp(z) if self is LOGARITHM else self.scaled(z)

    def stretch(self, y: Any) -> Any:
        """Returns by how much the scaled value changes with the value."""
        return 1 / y if self is LOGARITHM else 1 / y**2 if self is INVERSE else np.ones(len(y))


PLAIN = ValueScale("{}", "1")
LOGARITHM = ValueScale("exp({})", "result")
INVERSE = ValueScale("1 / ({})", "result^2")


class PhysicalForm(NamedTuple):
    """The value is `multiplier * back(baseline + sum(coefficient * factor))`.

    `rungs` has the factors by the names of their coefficients, in the order in which they are
    taken in. Each coefficient is a polynomial in `temperature` and pressure. With `fewest_levels`
    concentrations or more, the form holds down to pure water; with None it never does.
    """

    name: str
    scale: ValueScale
    baseline: str
    rungs: list[dict[str, str]]
    multiplier: str = "1"
    terms: Mapping[str, str] = {}
    follows_water: bool = False
    fewest_levels: int | None = None
    temperature: str = "(t - {t:g}) / 100"
    highest_power: int = 4
    model: str | None = None
    constants: Mapping[str, float] = {}
    limits: Mapping[str, float] = {}
    """The size that a coefficient has for no real salt."""


_RECIPROCAL = "1000 / T - 1000 / ({t:g} + 273.15)"
# The volume and the heat of water change too little below 0 °C to matter.
_WATER = "water_{}(max(t, 0), p)"
# Pitzer's form needs a point below these ionic strengths to reach pure water, and to give γ from φ.
# For salts of higher charge it needs points more dilute than most papers have.
_DILUTE_FOR_WATER, _DILUTE_FOR_GAMMA = 1.0, 0.35


def physical_forms(points: PooledPoints, salt: Salt | None) -> list[PhysicalForm]:
    """Returns the forms that suit the points. `salt` is that of a solution of one strong one."""
    name, medium = points.property.name, points.medium
    if name == "solubility":
        return [_of_any_liquid("van 't Hoff", LOGARITHM, [], _RECIPROCAL, 3)]
    if salt and name in ("osmotic_coefficient", "activity_coefficient"):
        return [_pitzer(points, salt)]
    if medium.has_mass_fractions and (found := _of_solutions(name, medium)):
        return found
    shares = [name for name, x in points.variables().items() if name[0] in "xS" and np.ptp(x) > 0]
    if medium.kind == "solution":
        shares = [f"w_{s}" if medium.has_mass_fractions else f"m_{s}" for s in medium.symbols]
    highest = 2 if medium.kind == "melt" else 3
    forms = [_of_any_liquid("linear", PLAIN, shares, "(t - {t:g}) / 100", highest)]
    if (points.value > 0).all() and name != "density":
        forms.append(_of_any_liquid("Arrhenius", LOGARITHM, shares, _RECIPROCAL, highest))
    # A line in temperature would pass through zero not far from the points.
    return forms[-1:] if name in ("viscosity", "vapor_pressure") else forms


def _of_any_liquid(
    name: str, scale: ValueScale, shares: list[str], temperature: str, highest: int
) -> PhysicalForm:
    first = {f"B{n}": share for n, share in enumerate(shares, 1)}
    pairs = [(i, j) for i in range(len(shares)) for j in range(i, len(shares))]
    second = {f"C{i + 1}{j + 1}": f"{shares[i]} * {shares[j]}" for i, j in pairs}
    third = {"D": f"{shares[0]}^3"} if len(shares) == 1 else {}
    rungs = [rung for rung in ({"B0": "1"}, first, second, third) if rung]
    return PhysicalForm(name, scale, "0", rungs, temperature=temperature, highest_power=highest)


def _rungs(medium: Medium, amount: str, *shapes: str) -> list[dict[str, str]]:
    """Each solute's amount is a factor, and then its product with each shape of the total."""
    own = [amount] if medium.is_one_salt else [f"{amount}_{symbol}" for symbol in medium.symbols]
    return [
        {f"{letter}{n * (len(own) > 1) or ''}": _product(x, shape) for n, x in enumerate(own, 1)}
        for letter, shape in zip("BCDE", shapes, strict=False)
    ]


def _product(one: str, other: str) -> str:
    if other.partition("^")[0] == one:
        return f"{one}^{int(other.partition('^')[2] or 1) + 1}"
    return f"{one} * {other}".removesuffix(" * 1")


def _of_solutions(name: str, medium: Medium) -> list[PhysicalForm]:
    def form(
        title: str, scale: ValueScale, baseline: str, *rungs: str, **more: Any
    ) -> PhysicalForm:
        more = {"follows_water": True, "fewest_levels": 3} | more
        return PhysicalForm(title, scale, baseline, _rungs(medium, *rungs), **more)

    water = f"water_{name}(t, p)"
    match name:
        case "density" | "heat_capacity":
            title = f"apparent {'volume' if name == 'density' else 'heat capacity'}"
            scale, join = (INVERSE, "/") if name == "density" else (PLAIN, "*")
            baseline = f"(1 - w) {join} {_WATER.format(name)}"
            # An apparent volume changes so little that one concentration fixes it for the lower.
            levels = 1 if name == "density" else 3
            shapes = ("w", "1", "sqrt(w)", "w", "w^2")
            return [form(title, scale, baseline, *shapes, fewest_levels=levels)]
        case "viscosity":
            return [
                form(f"extended Jones-Dole, in {words}", LOGARITHM, "0", *rungs, multiplier=water)
                for words, rungs in (
                    ("molality", ("m", "1", "m", "m^2")),
                    ("mass fraction", ("w", "1", "w", "w^2", "w^3")),
                )
            ]
        case "thermal_conductivity":
            return [form("ratio to water", PLAIN, "1", "w", "1", "w", "w^2", multiplier=water)]
        case "surface_tension":
            baseline = "water_surface_tension(max(t, 0))"
            return [form("increment over water", PLAIN, baseline, "m", "1", "m", "m^2")]
        case "electrical_conductivity":
            return _of_conductivity(medium)
        case "water_activity" | "vapor_pressure":
            pure = "1" if name == "water_activity" else "water_vapor_pressure(t)"
            shapes = ("m", "1", "m", "sqrt(m)", "m^2")
            return [form("osmotic virial", LOGARITHM, "0", *shapes, multiplier=pure)]
        case "freezing_point":
            return [form("series in molality", PLAIN, "0", "m", "1", "sqrt(m)", "m", "m^2")]
    return []


def _of_conductivity(medium: Medium) -> list[PhysicalForm]:
    """Walden's rule, by which ions move as water's fluidity, takes most of the temperature."""
    shares = {f"A{n}": f"m_{s} / max(m, 1e-30)" for n, s in enumerate(medium.symbols, 1)}
    first = {"A": "1"} if medium.is_one_salt else shares
    same: dict[str, Any] = {"multiplier": "m / water_viscosity(t, p)", "follows_water": True}
    of_casteel = [first, {"B": "ln(max(m, 1e-30))", "C": "m"}, {"D": "m^2"}]
    of_roots = [first, {"B": "sqrt(m) / (1 + sqrt(m))"}, {"C": "m"}, {"D": "m^2"}]
    return [
        PhysicalForm("Casteel-Amis", LOGARITHM, "0", of_casteel, **same),
        PhysicalForm("molal conductivity", LOGARITHM, "0", of_roots, **same),
    ]


def _pitzer(points: PooledPoints, salt: Salt) -> PhysicalForm:
    """The factors are what each of Pitzer's parameters adds to φ, or to ln γ."""
    (cation, one), (anion, other) = salt.ions
    charges, is_osmotic = -cation.charge * anion.charge, points.property.name.startswith("osmotic")
    pairs = 2 * one * other / (one + other)
    triples = pairs * math.sqrt(one * other)
    decay = "exp(-x1)" if is_osmotic else "(exp(-x1) + 2 * (1 - (1 + x1) * exp(-x1)) / x1^2)"
    first = {
        "beta0": f"{pairs * (1 if is_osmotic else 2):.9g} * m",
        "beta1": f"{pairs:.9g} * m * {decay}",
    }
    second = {"C": f"{triples * (1 if is_osmotic else 1.5):.9g} * m^2"}
    terms = pitzer.single_terms(salt, first) | dict.fromkeys(first, "0")
    lowest = points.state[2].min() * charges * (one + other) / 2
    is_whole = charges < 4 and lowest <= _DILUTE_FOR_WATER
    gives_gamma = not is_osmotic or (is_whole and lowest <= _DILUTE_FOR_GAMMA)
    return PhysicalForm(
        "Pitzer",
        PLAIN if is_osmotic else LOGARITHM,
        "phi" if is_osmotic else "ln_gamma",
        [first, second],
        terms=terms,
        follows_water=True,
        fewest_levels=3 if is_whole else None,
        highest_power=3,
        model=pitzer.NAME,
        constants={} if gives_gamma else {pitzer.OSMOTIC_ONLY: 1.0},
        limits={"beta1": float(charges**2)} if is_whole or not is_osmotic else {},
    )


def formula_of(form: PhysicalForm, factors: Mapping[str, str]) -> str:
    """Returns the form's formula with these of its factors."""
    addends = [f"{name} * {factor}".removesuffix(" * 1") for name, factor in factors.items()]
    inner = summed([form.baseline] * (form.baseline != "0") + addends)
    if form.multiplier == "1":
        return form.scale.back.format(inner)
    return f"{form.multiplier} * " + (
        f"({inner})" if form.scale is PLAIN else form.scale.back.format(inner)
    )
