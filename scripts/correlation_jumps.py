"""Finds how far a recommended value jumps where one correlation takes over from another."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from aed.correlations.batch import evaluate
from aed.correlations.choice import Choice
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import Equation
from aed.correlations.ranges import quick_limits
from aed.registry.systems import System

_STEPS = 6
_PAST = 1e-6


class Jump(NamedTuple):
    """The largest step from one correlation to the next, against their uncertainties together.

    `percent` and `allowed` are shares of the first one's value. `allowed` is NaN if one has none.
    """

    first: Equation
    second: Equation
    state: str
    percent: float
    allowed: float


def jumps(known: CorrelationSet) -> Iterator[Jump]:
    """Yields those of each stored property of each solution of one solute, and of sea water."""
    for name, properties in sorted(known.subjects().items()):
        system = System.stored_as(name, known.substances)
        for property_ in map(known.properties.find, properties):
            yield from jumps_among(known.ranked(property_, system))


def jumps_among(ranked: Sequence[Equation]) -> Iterator[Jump]:
    """Yields those between the ranked correlations of one solute, or of sea water."""

    # A model that extends a correlation starts from that one's value.
    def is_seamless(first: Equation, second: Equation) -> bool:
        return second.all_called() == {first}

    if len(ranked) < 2 or (len(ranked) == 2 and is_seamless(*ranked)):
        return
    medium = ranked[0].medium
    if (medium.is_one_salt or medium.kind == "seawater") and "t" in ranked[0].spans:
        yield from (one for one in _between(Choice(ranked)) if not is_seamless(*one[:2]))


def _axis(choice: Choice, variable: str) -> Any:
    """Returns a grid over all ranges, with a value on either side of each end."""
    limits = (one for e in choice.candidates for one in quick_limits(e.spans, e.medium))
    ends = [x for name, *both in limits if name == variable for x in both if np.isfinite(x)] or [0]
    near = [x + side * _PAST * max(abs(x), 1) for x in ends for side in (-1, 1)]
    return np.unique(np.round([*near, *np.linspace(min(ends), max(ends), _STEPS)], 7))


def _between(choice: Choice) -> Iterator[Jump]:
    medium = choice.medium
    axes = [_axis(choice, name) for name in ("t", "p", "S" if medium.kind == "seawater" else "m")]
    t, p, m = np.meshgrid(*axes, indexing="ij")
    ambient = medium.ambient_pressures(t.ravel()).reshape(t.shape)
    p = np.maximum(p, ambient) if choice.takes_pressure else ambient
    found = evaluate(choice, t.ravel(), p.ravel(), [m.ravel()])
    chosen, value, spread = (
        x.reshape(t.shape) for x in (found.chosen, found.value, found.uncertainty)
    )
    worst: dict[tuple[int, int], tuple[float, Jump]] = {}
    for axis, step in product(range(3), (-1, 1)):
        following = np.roll(chosen, step, axis)
        is_edge = (chosen >= 0) & (following > chosen)
        np.moveaxis(is_edge, axis, 0)[0 if step > 0 else -1] = False
        for first, second in set(
            zip(chosen[is_edge].tolist(), following[is_edge].tolist(), strict=True)
        ):
            own = is_edge & (chosen == first) & (following == second)
            one, other = choice.candidates[first], choice.candidates[second]
            with np.errstate(all="ignore"):
                theirs, their_spread = other.on_arrays(t[own], p[own], m[own])
                size = 100 * (theirs / value[own] - 1)
                allowed = spread[own] + np.where(their_spread < 0, np.nan, their_spread)
                allowed = 100 * allowed / abs(value[own])
                # Near a zero of the property, a share of the value says nothing.
                size[abs(value[own]) <= 1e-3 * np.nanmax(abs(value))] = np.nan
                score = np.nan_to_num(abs(size) / np.where(np.isnan(allowed), 1e3, allowed), nan=-1)
            at = int(score.argmax())
            if score[at] > worst.get((first, second), (-1, None))[0]:
                pressure = p[own][at] if p[own][at] > ambient[own][at] else np.nan
                amounts = [] if one.property.name == "solubility" else [m[own][at]]
                state = medium.in_words(
                    [float(f"{x:.3g}") for x in (round(t[own][at], 2), pressure, *amounts)]
                )
                worst[first, second] = score[at], Jump(one, other, state, size[at], allowed[at])
    yield from (worst[pair][1] for pair in sorted(worst))
