"""Density and viscosity from what each solute adds to water, where no other equation holds.

What a mole adds, to the volume or to the logarithm of the viscosity, changes little with
temperature and concentration, and is a sum over its ions. So a solute's own is carried a little
beyond its range, and that of a salt with no published equation follows from three others, as
RbBr = RbCl + NaBr - NaCl.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from aed.correlations import ranges
from aed.correlations.equation import CorrelationPart, Equation
from aed.correlations.models import laliberte, traces
from aed.correlations.models.model import (
    Model,
    ModelRequest,
    assembled,
    call,
    has_uncertainty,
    summed,
)
from aed.correlations.models.pitzer import strong_salt
from aed.registry.salts import KnownIon, Salt
from aed.registry.substances import KnownSubstance

NAME = "additive"
_RANK = 300
# It starts a little below 0 °C, to take in 273 K. Pressure acts on the water alone.
_SPANS = {"t": (-0.2, 100.0), "p": (0.0, 40.0)}
# How far the solutes may lie beyond their ranges, as means by mass: in K, and in mass fraction.
_FURTHER_K, _FURTHER_IF_MIXED = 25.0, 0.03
_CATIONS, _ANIONS = ("Na", "K", "Li", "NH4"), ("Cl", "NO3", "SO4")
# Other salts may hardly dissolve, and their solutions would be a fiction.
_SOLUBLE_CATIONS, _SOLUBLE_ANIONS = ("Li", "Na", "K", "Rb", "Cs", "NH4"), ("Cl", "Br", "I", "NO3")
_HARDLY_SOLUBLE = ("AgCl", "AgBr", "AgI", "PbCl2", "PbBr2", "PbI2", "CuCl", "CuBr", "CuI", "TlCl",
                   "TlBr", "TlI", "LiF", "Li3PO4")  # fmt: skip


class _Rule(NamedTuple):
    """`added` is what {b} moles of {M} g add to a kg of water at {t}, if the property is then {y}.

    `slope` is its change with {y}, `result` the property from the sum of all, and `relative` what
    an error in that sum means for the result. Such an error comes `per_k` and `per_fraction` for a
    gram beyond its range, `of_a_sum` for a mole of charge, and `of_water` whatever is dissolved.
    `per_mpa` is the result's own relative error, for a unit of mass fraction.
    """

    added: str
    slope: str
    result: str
    relative: str
    per_k: float
    per_fraction: float
    of_a_sum: float
    of_water: float
    per_mpa: float
    highest_fraction: float


_RULES = {
    "density": _Rule(
        "(1000 + {b} * {M}) / {y} - 1000 / water_density({t}, 0.101325)",
        "(1000 + {b} * {M}) / {y}^2",
        "(1000 + g) / (1000 / water_density(max(t, 0), p) + added)",
        "result / (1000 + g)",
        per_k=0.001,
        per_fraction=0.3,
        of_a_sum=1.5,
        of_water=0.3,
        per_mpa=1e-3,
        highest_fraction=0.35,
    ),
    "viscosity": _Rule(
        "ln({y} / water_viscosity({t}, 0.101325))",
        "1 / {y}",
        "water_viscosity(max(t, 0), p) * exp(added)",
        "1",
        per_k=2e-5,
        per_fraction=0.01,
        of_a_sum=0.04,
        of_water=0.015,
        per_mpa=5e-3,
        highest_fraction=0.25,
    ),
}


class _Addend(NamedTuple):
    """`moles` of a salt stand for one mole of the solute. They are negative if it is taken away."""

    moles: float
    equation: Equation


def _assemble(request: ModelRequest) -> Iterator[Equation]:
    medium = request.medium()
    if not medium.has_mass_fractions:
        return
    found = [_addends(request, solute) for solute in request.system.solutes]
    is_published = any(a.equation.about.model == laliberte.NAME for own in found for a in own)
    # One salt's published equation has its own extension.
    if any(found) and not (medium.is_one_salt and is_published and len(found[0]) == 1):
        yield _equation(request, found)


def _own(request: ModelRequest, solute: KnownSubstance | None) -> Equation | None:
    """Returns a solute's published parameters, or else an evaluation that reaches to pure water."""
    if not solute:
        return None
    stored = request.known.stored(request.property, request.alone(solute))
    ranked = [one.as_recommended for one in stored if one.about.rank is not None]
    published = (one for one in ranked if one.about.model == laliberte.NAME)
    found = next(published, None) or next((one for one in ranked if one.is_evaluated), None)
    return found if found and has_uncertainty(found) else None


def _addends(request: ModelRequest, solute: KnownSubstance) -> list[_Addend]:
    """An evaluation of a few dilute points gives way to a sum over ions that reaches further."""
    own = _own(request, solute)
    if own and own.about.model == laliberte.NAME:
        return [_Addend(1, own)]
    options = [[_Addend(1, own)]] if own else []
    salt = strong_salt(solute, request.known.substances)
    if salt and len(salt.ions) == 2 and _is_soluble(salt) and not salt.is_acid:
        options += _sums(request, salt)
    reaches = [min(_most_moles(one), 2.0) for one in options]
    return options[reaches.index(max(reaches))] if options else []


def _is_soluble(salt: Salt) -> bool:
    (cation, _), (anion, _) = salt.ions
    is_of_a_kind = cation.formula in _SOLUBLE_CATIONS or anion.formula in _SOLUBLE_ANIONS
    return is_of_a_kind and salt.formula not in _HARDLY_SOLUBLE


def _sums(request: ModelRequest, salt: Salt) -> Iterator[list[_Addend]]:
    substances = request.known.substances
    (cation, count), (anion, _) = salt.ions
    ions = {ion.formula: ion for ion in substances.ions.by_id.values()}

    def addend(sign: int, one: KnownIon, other: KnownIon) -> _Addend | None:
        pair = Salt.pair(one, other)
        equation = _own(request, substances.by_salt.get(pair))
        moles = sign * count * cation.charge / (pair.ions[0][1] * one.charge)
        return _Addend(moles, equation) if equation else None

    for names in product(_CATIONS, _ANIONS):
        plus, minus = (ions.get(name) for name in names)
        if plus and minus and plus != cation and minus != anion:
            first = addend(1, cation, minus)
            second = first and addend(1, plus, anion)
            if first and second and (third := addend(-1, plus, minus)):
                yield [first, second, third]


def _molalities(equation: Equation) -> tuple[float, float]:
    limits = ranges.quick_limits(equation.spans, equation.medium)
    return next((max(low, 1e-3), high) for name, low, high in limits if name == "m")


def _most_moles(addends: list[_Addend]) -> float:
    """Returns the solute's highest molality at which all its addends hold."""
    return min(_molalities(one)[1] / abs(moles) for moles, one in addends)


def _equation(request: ModelRequest, found: list[list[_Addend]]) -> Equation:
    """Each solute is taken alone at the solution's mass fraction, as in Laliberté's rule."""
    medium, rule = request.medium(), _RULES[request.property.name]
    terms, calls, parts = traces.grams(request), {}, []
    added, errors, colder, denser = [], [], [], []
    each = zip(medium.symbols, request.system.solutes, found, strict=True)
    for symbol, solute, addends in (one for one in each if one[2]):
        for number, (moles, one) in enumerate(addends):
            i, mass, label = f"_{symbol}_{number}", one.medium.molar_masses[0], one.medium.labels[0]
            key = f"{one.name} for {label}"
            calls[one.property.name, key] = one
            (low, high), (least, most) = one.spans["t"], _molalities(one)
            alone = call(one, key, t=f"t{i}", p=0.101325, m=f"b{i}")
            named = {"b": f"b{i}", "M": mass, "t": f"t{i}", "y": alone}
            terms |= {
                f"t{i}": f"min(max(t, {min(max(low, 0.0), 100.0)}), {min(high, 100.0)})",
                f"b{i}": f"min(max({abs(moles)} * g / M_{symbol}, {least}), {most})",
                f"V{i}": f"({rule.added.format(**named)}) / b{i}",
                f"U{i}": f"uncertainty_of({alone}) * {rule.slope.format(**named)} / max(b{i}, 1)",
            }
            added.append(f"{moles} * m_{symbol} * V{i}")
            errors.append(f"({moles} * m_{symbol} * U{i})^2")
            role = (
                solute.label if len(addends) == 1 else f"{solute.label}, {'+-'[moles < 0]} {label}"
            )
            parts.append(CorrelationPart(role, one))
        own = [f"abs(t - t_{symbol}_{number})" for number in range(len(addends))]
        colder.append(f"g_{symbol} * ({summed(own)}) / {len(own)}")
        grams = _most_moles(addends) * (solute.molar_mass or 0)
        denser.append(f"g_{symbol} * max(w - {grams / (1000 + grams):.6g}, 0)")
        if len(addends) > 1:
            salt = request.known.substances.salt_of(solute)
            charge = salt.ions[0][1] * salt.ions[0][0].charge if salt else 1
            errors.append(f"({rule.of_a_sum * charge} * m_{symbol})^2")
    known = summed(f"g_{s}" for s, own in zip(medium.symbols, found, strict=True) if own)
    terms |= {
        "g_known": f"{known} + 1e-30",
        "beyond_t": f"({summed(colder)}) / g_known",
        "beyond_w": f"({summed(denser)}) / g_known",
        "added": f"({summed(added)}) * g / g_known",
        "result": rule.result,
        "U_beyond": f"g * ({rule.per_k} * beyond_t + {rule.per_fraction} * beyond_w)",
        "U_added": f"sqrt({summed(errors)} + U_beyond^2 + {rule.of_water}^2)",
        "U_traces": f"{traces.SPREAD_BETWEEN_SOLUTES[request.property.name]} * w * lacking",
        "U_pressed": f"{rule.per_mpa} * w * p",
        "lacking": "1 - g_known / (g + 1e-30)",
        "uncertainty": f"result * (U_added * {rule.relative} + U_traces + U_pressed)",
    }
    further = _FURTHER_IF_MIXED * (not medium.is_one_salt)
    words = f"with the solutes on average within {_FURTHER_K:g} K"
    words += f" and {100 * further:g} wt %" * bool(further) + " of the ranges of its parts"
    spans = _SPANS | {"w": (0.0, rule.highest_fraction)}
    lacking = [not own for own in found]
    conditions = traces.only_as_traces(request, lacking, "for lack of equations", or_dilute=True)
    conditions |= traces.not_reacting(request)
    return assembled(
        request,
        parts,
        name=NAME,
        rank=_RANK,
        formula="result",
        unit=request.property.unit,
        terms=terms,
        spans=spans,
        calls=calls,
        boundaries={words: f"(beyond_t <= {_FURTHER_K}) * (beyond_w <= {further})"},
        conditions=conditions,
        ranges=", ".join([ranges.in_words(spans), words, *conditions]),
        model=NAME,
        uncertainty_note="the parts' own, and more for a sum over ions and beyond their ranges",
        note="An estimate of ours, from what the parts add to water. It does not tell "
        "whether so much dissolves.",
    )


MODEL = Model(NAME, _RULES, assemble=_assemble)
