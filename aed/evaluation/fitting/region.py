"""The region that points cover: a span of each variable, with the empty corners cut off."""

from collections.abc import Callable, Mapping
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import ConvexHull

from aed.correlations import ranges
from aed.evaluation.fitting.pooling import FEWEST_POINTS, PooledPoints

# An edge is kept if it cuts so deep, as a share of the spans, into what the others leave.
_LEAST_CUT = 0.05
# A band along a line of points is this share of the spans wide, on either side.
_BAND = 0.02
# Water's own change carries an equation this far, in K and MPa.
_BY_WATER = {"t": 5.0, "p": 5.0}
_FURTHER_IN_CONCENTRATION = 0.05
_UNITS = {"t": "°C", "p": "MPa", "S": "g/kg", "m": "mol/kg", "x": ""}


class Edge(NamedTuple):
    """The region lies where `constant + sum(slope * variable)` is positive."""

    constant: float
    slopes: dict[str, float]

    def formula(self) -> str:
        addends = (f" {'-+'[k > 0]} {abs(k):g} * {name}" for name, k in self.slopes.items())
        return f"{self.constant:g}{''.join(addends)}"


class CoveredRegion(NamedTuple):
    """`corners` has the states at its vertices, with a column for each variable of `spans`."""

    spans: dict[str, tuple[float, float]]
    edges: list[Edge]
    corners: Any

    def holds(self, variables: Mapping[str, Any]) -> Any:
        held: Any = True
        for name, low, high in ranges.margins(self.spans):
            held = held & (variables[name] >= low) & (variables[name] <= high)
        for constant, slopes in self.edges:
            held = held & (constant + sum(k * variables[name] for name, k in slopes.items()) > 0)
        return held

    def boundaries(self) -> dict[str, str]:
        """Returns the edges as a correlation's boundaries."""
        return {self._in_words(edge): edge.formula() for edge in self.edges}

    def _in_words(self, edge: Edge) -> str:
        """Names the line by the two places at which it leaves the box."""
        (one, a), (other, b) = edge.slopes.items()
        ends = np.clip(
            [-(edge.constant + b * end) / a for end in self.spans[other]], *self.spans[one]
        )
        places = (
            f"{_amount(other, -(edge.constant + a * x) / b)} at {_amount(one, x)}"
            for x in sorted(ends)
        )
        return f"{'above' if b > 0 else 'below'} the line from {' to '.join(places)}"


def _amount(name: str, value: float) -> str:
    number = f"{float(f'{round(value, 6) + 0.0:.3g}'):g}"
    if name[0] == "x":
        return f"x({name[2:]}) = {number}"
    return f"{number} {_UNITS[name[0]]} {name[2:]}".strip()


def covered_region(
    variables: Mapping[str, Any], *, follows_water: bool = False, to_water: bool = False
) -> CoveredRegion:
    """Returns the convex region of the points, in each pair of variables.

    An equation that `follows_water` reaches a little beyond them, and with `to_water` down to zero
    concentration at each of their temperatures and pressures.
    """
    names, states = list(variables), np.column_stack(list(variables.values()))
    is_amount = np.array([name not in ("t", "p") for name in names])
    if to_water:
        states = np.concatenate([states, states * ~is_amount])
    states = np.unique(states, axis=0)
    low, high = states.min(axis=0), states.max(axis=0)
    further = np.zeros(len(names))
    if follows_water:
        further = np.array([_BY_WATER.get(name, 0.0) for name in names])
        further[is_amount] = _FURTHER_IN_CONCENTRATION * high[is_amount]
    spans = {}
    for name, least, most, step in zip(names, low, high, further, strict=True):
        # Water freezes at 0 °C, and nothing else is negative. Dilute solutions change fastest.
        lowest = max(least - step, min(least, 0.0)) if name in _BY_WATER else least
        spans[name] = _outwards(lowest, most + step) if step else (float(least), float(most))
    if "p" in spans and spans["p"][0] < 1:
        spans["p"] = (0.0 if "t" in spans else spans["p"][0], spans["p"][1])
    edges, corners = [], [*states.argmin(axis=0), *states.argmax(axis=0)]
    for pair in map(list, combinations(np.flatnonzero(high - low > further).tolist(), 2)):
        width = (high - low)[pair]
        margins = np.maximum(further[pair] / width, _BAND)
        found, vertices = _edges((states[:, pair] - low[pair]) / width, margins)
        corners += vertices
        for constant, slopes in found:
            own = slopes / width
            rounded = [float(f"{x:.6g}") for x in (constant - own @ low[pair], *own)]
            edges.append(Edge(rounded[0], {names[n]: rounded[1 + i] for i, n in enumerate(pair)}))
    return CoveredRegion(spans, edges, states[sorted(set(corners))])


def _outwards(low: float, high: float) -> tuple[float, float]:
    """Rounds the ends of a span to three digits of its high end, without narrowing it."""
    digits = max(2 - int(np.floor(np.log10(max(abs(low), abs(high))))), 0)
    size = 10.0**digits
    is_finer = 0 < low < 10 / size
    lowest = float(f"{low:.3g}") * (1 - 0.005) if is_finer else np.floor(low * size + 1e-6) / size
    return float(f"{lowest:.4g}"), float(np.ceil(high * size - 1e-6) / size)


def _edges(square: Any, margins: Any) -> tuple[list[tuple[float, Any]], list[int]]:
    """Returns the hull's slanting edges for points in the unit square, and its vertices' rows."""
    shifts = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)]) * margins
    hull = ConvexHull((square[:, None, :] + shifts).reshape(-1, 2))
    grid = np.stack(np.meshgrid(*(np.linspace(-x, 1 + x, 41) for x in margins)), axis=-1)
    # How far each place on a grid over the box lies beyond each edge.
    beyond = grid.reshape(-1, 2) @ hull.equations[:, :2].T + hull.equations[:, 2]
    found = []
    while (is_deep := beyond.max(axis=0) > _LEAST_CUT).any():
        widest = np.argmax((beyond > 0).sum(axis=0) * is_deep)
        found.append((-hull.equations[widest, 2], -hull.equations[widest, :2]))
        beyond = beyond[beyond[:, widest] <= 0]
    return found, (hull.vertices // len(shifts)).tolist()


def covered_by_others(points: PooledPoints, region_of: Callable[[Any], CoveredRegion]) -> Any:
    """Tells for each point whether the region of the other sources' rows holds it."""
    covered, variables = np.zeros(len(points), bool), points.variables()
    for number in range(len(points.sources)):
        own = points.source_numbers == number
        if (~own).sum() >= FEWEST_POINTS:
            covered |= own & region_of(~own).holds(variables)
    return covered


def states_within(region: CoveredRegion, points: PooledPoints) -> list[Any]:
    """Returns states that sample the region: its corners, and places between each two."""
    corners = region.corners[:: -(-len(region.corners) // 24)]
    one, other = np.triu_indices(len(corners), 1)
    between = (corners[one] * share + corners[other] * (1 - share) for share in (0.2, 0.5, 0.8))
    named = dict(zip(region.spans, np.concatenate([region.corners, *between]).T, strict=True))
    medium, count = points.medium, len(next(iter(named.values())))
    t = named.get("t", np.full(count, points.state[0][0]))
    names = ["m"] if medium.is_one_salt else medium.amount_names
    amounts = [named.get(name, np.zeros(count)) for name in names]
    if medium.kind == "melt":
        amounts[-1] = 1 - sum(amounts)
    ambient = medium.ambient_pressures(t)
    return [t, np.maximum(named.get("p", ambient), ambient), *amounts]
