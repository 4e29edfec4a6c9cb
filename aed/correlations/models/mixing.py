"""Laliberté's rule for mixtures, applied to any correlations of the single solutes.

A mixture is taken as a blend of solutions of one solute each, all at the mixture's mass fraction.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence

from aed.correlations import ranges
from aed.correlations.equation import CorrelationPart, Equation
from aed.correlations.models import additive, laliberte, traces, with_water
from aed.correlations.models.model import (
    Model,
    ModelRequest,
    assembled,
    call,
    has_uncertainty,
    joined_name,
    summed,
)

NAME = "mixing"
# A blend of Laliberté's equations alone comes after his own mixture, and that one's extension.
_RANK, _RANK_IF_GENERAL = 40, 70
_MOST_BLENDS = 36
# For each property, what is averaged, and the way back from the average.
_AS_IT_IS = ("{}", "{}")
_AVERAGED = {
    "density": ("1 / {}", "1 / {}"),
    "viscosity": ("ln({})", "exp({})"),
    "heat_capacity": _AS_IT_IS,
    "enthalpy": _AS_IT_IS,
    "thermal_conductivity": _AS_IT_IS,
    "electrical_conductivity": _AS_IT_IS,
    "surface_tension": _AS_IT_IS,
}
# Mixing adds this share of the spread between solutes, for equal amounts of very many.
_NOT_ADDITIVE = 0.05
# Gram for gram, an acid conducts about five times as well as a salt.
_SPREAD_IN_CONDUCTANCE = 5.0


def _assemble(request: ModelRequest) -> Iterator[Equation]:
    solutes = request.system.solutes
    if len(solutes) < 2 or any(math.isnan(mass) for mass in request.medium().molar_masses):
        return
    ranked = (request.known.ranked(request.property, request.alone(one)) for one in solutes)
    choices = [_widening([e for e in own if e.about.model != additive.NAME]) for own in ranked]
    while math.prod(len(own) or 1 for own in choices) > _MOST_BLENDS:
        max(choices, key=len).pop()
    names = Counter[str]()
    options: list[Sequence[Equation | None]] = [[*own] or [None] for own in choices]
    for chosen in itertools.product(*options):
        used = [equation for equation in chosen if equation]
        if any(equation.about.model != laliberte.NAME for equation in used):
            name = joined_name(used)
            # Two blends may differ only in which solute has which of the same sources.
            names[name] += 1
            yield _blend(request, chosen, name + f":{names[name]}" * (names[name] > 1))


def _widening(equations: Sequence[Equation]) -> list[Equation]:
    """Returns those that reach well beyond all that are preferred to them."""
    kept: list[Equation] = []
    # An extension gives its base's values too.
    extended = [e.parts[0].equation for e in equations if e.about.model == with_water.NAME]
    for equation in (one for one in equations if one not in extended):
        box = _box(equation)
        low, high = box["w"]
        box["w"] = (low, 0.95 * high)
        if low < high and not any(ranges.lies_within(box, _box(one)) for one in kept):
            kept.append(equation)
    return kept


def _box(equation: Equation) -> dict[str, tuple[float, float]]:
    """Returns its range, with the concentration as a mass fraction."""
    box = {name: equation.spans[name] for name in ("t", "p") if name in equation.spans}
    return box | {"w": ranges.mass_fractions(equation.spans, equation.medium)}


def _blend(request: ModelRequest, chosen: Sequence[Equation | None], name: str) -> Equation:
    medium, property_ = request.medium(), request.property
    own = {f"_{symbol}": one for symbol, one in zip(medium.symbols, chosen, strict=True) if one}
    forth, back = _AVERAGED[property_.name]
    terms, calls = traces.grams(request), {}
    # The tiny amounts give pure water equal shares of the solutes that have equations.
    terms["g_all"] = f"g + {len(own)} * 1e-30"
    for i, one in own.items():
        key = f"{one.name} for {one.medium.labels[0]}"
        calls[property_.name, key] = one
        alone = call(one, key, m=f"g / M{i}")
        terms |= {
            f"share{i}": f"(g{i} + 1e-30) / g_all",
            f"holds{i}": f"within({alone})",
            # Under extrapolation, each equation is used beyond its range.
            f"weight{i}": f"share{i} * where(is_covered, holds{i}, 1)",
            f"value{i}": f"where(weight{i} > 0, {forth.format(alone)}, 0)",
            f"spread{i}": f"where(weight{i} > 0, uncertainty_of({alone}), 0)",
        }
    covered = summed(f"share{i} * holds{i}" for i in own)
    terms |= {
        "is_covered": f"(({covered}) >= {1 - traces.TRACE_SHARE}) + (g <= 0) * (({covered}) > 0)",
        "weights": summed(f"weight{i}" for i in own),
        "mean": f"({summed(f'weight{i} * value{i}' for i in own)}) / weights",
        "result": back.format("mean"),
    }
    if has_uncertainty(*own.values()):
        spread = traces.SPREAD_BETWEEN_SOLUTES.get(property_.name)
        size = f"{spread} * w" if spread else f"{_SPREAD_IN_CONDUCTANCE}"
        mixed = f"1 - ({summed(f'weight{i}^2' for i in own)}) / weights^2"
        terms["uncertainty"] = (
            f"({summed(f'weight{i} * spread{i}' for i in own)}) / weights "
            f"+ abs(result) * {size} * (1 - weights + {_NOT_ADDITIVE} * ({mixed}))"
        )
    conditions = traces.only_as_traces(
        request, [not one for one in chosen], "for lack of equations"
    )
    conditions |= traces.not_reacting(request)
    boxes = [_box(one) for one in own.values()]
    rounded = [box | {"w": (round(box["w"][0], 3), round(box["w"][1], 3))} for box in boxes]
    each = (
        f"{one.medium.labels[0]} at {ranges.in_words(box, '1 atm or saturation')}"
        for one, box in zip(own.values(), rounded, strict=True)
    )
    words = f"{'; '.join(each)}; the wt % are of all solutes together, and any that is beyond its "
    words += f"range counts {traces.AS_A_TRACE}"
    is_general = all(one.about.model in (laliberte.NAME, with_water.NAME) for one in own.values())
    # An evaluation that only extends a solute's equations does no more for its mixtures.
    ranks = [one.about.rank + _RANK for one in own.values() if one.is_evaluated]
    return assembled(
        request,
        [CorrelationPart(one.medium.labels[0], one, f"holds{i}") for i, one in own.items()],
        name=name,
        rank=max([_RANK_IF_GENERAL if is_general else _RANK, *ranks]),
        formula="result",
        unit=property_.unit,
        terms=terms,
        spans=ranges.hull(boxes),
        calls=calls,
        boundaries={words: "is_covered"},
        conditions=conditions,
        ranges="; ".join([words, *conditions]),
        model=NAME,
        uncertainty_note="the parts' own, weighted by mass, and more for mixing and for traces",
        note="The solutes' equations are mixed at equal mass fraction, by the rule of Laliberte09.",
    )


MODEL = Model(NAME, _AVERAGED, assemble=_assemble)
