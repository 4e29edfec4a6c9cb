"""What a plot in the browser shows: points by source, and the recommended curves."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import sqlalchemy as sa

from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import Equation
from aed.correlations.medium import is_of_liquid
from aed.correlations.ranges import AMBIENT_MARGIN, quick_limits
from aed.databank.selection import with_origin
from aed.databank.thinning import choose_points, with_common_values
from aed.databank.window import Ends, WindowVariable, variables_of, within
from aed.evaluation.comparing import deviation
from aed.evaluation.curves import along, can_be_drawn, levels
from aed.evaluation.dataset_arrays import calculated
from aed.evaluation.dataset_loading import is_converted, pooled_dataset
from aed.quantities.water import ATMOSPHERE_MPA
from aed.registry.properties import KnownProperty
from aed.registry.systems import System
from aed.store import views
from aed.store.schema.databank import point

POINTS_PLOTTED = 2000
_STEPS = 120
_SHOWN = ("point_id", "dataset_id", "short_code", "compiled_in", "printed_table", "table_row",
          "printed_value", "printed_unit", "printed_state", "value", "status", "phase",
          "sample", "component")  # fmt: skip


class Dot(NamedTuple):
    """One plotted point.

    `deviation` is in per cent from `correlation`. `extrapolated` tells whether the point lies
    outside that correlation's range.
    """

    row: sa.Row[Any]
    state: dict[str, float]
    deviation: float
    correlation: str | None
    extrapolated: bool


class Curve(NamedTuple):
    """A recommended curve, in pieces of (x, y) pairs that end where the correlation changes."""

    label: str
    pieces: list[list[tuple[float, float]]]


@dataclass
class Plot:
    """The points and curves of one property of one system.

    `counts` has the number of each dataset's points within the window. `dots` may hold only some of
    those points.
    """

    property: KnownProperty
    system: System
    variables: dict[str, WindowVariable]
    across: str
    datasets: Sequence[sa.Row[Any]]
    counts: Mapping[int, int]
    dots: list[Dot]
    equations: Sequence[Equation]
    curves: list[Curve]
    drawn_with: list[str]

    def has_converted(self) -> bool:
        return any(map(is_converted, self.datasets))

    def sources(self) -> list[tuple[str, int]]:
        """Returns each source's short code and number of points, the largest number first."""
        points: Counter[str] = Counter()
        for dataset in self.datasets:
            points[dataset.short_code] += self.counts.get(dataset.dataset_id, 0)
        return (+points).most_common()


class Subject(NamedTuple):
    """What is to be plotted. `selected` is the SQL condition for the points that report it."""

    property: KnownProperty
    system: System
    datasets: Sequence[sa.Row[Any]]
    selected: sa.ColumnElement[bool]


def make_plot(
    connection: sa.Connection,
    known: CorrelationSet,
    subject: Subject,
    window: Mapping[str, Ends],
    across: str | None = None,
    correlation: str | None = None,
) -> Plot:
    """Returns the plot of a subject's points within a window, with the recommended curves.

    Each point is compared with the named correlation, or else the best that holds at its state.
    """
    property_, system, datasets, selected = subject
    equations = (
        [known.named(property_, system, correlation)]
        if correlation
        else known.ranked(property_, system)
    )
    points: sa.FromClause = point
    view = views.points
    if any(map(is_converted, datasets)):
        points, view = with_common_values(property_.id, selected), views.common_measurements
        selected = points.c.dataset_id.in_([row.dataset_id for row in datasets])
    limits = within(window, points, system)
    ids, counts = choose_points(connection, datasets, selected, limits, POINTS_PLOTTED, points)
    variables = variables_of(system, property_.name)
    with np.errstate(all="ignore"):
        dots = list(_dots(connection, known, view, datasets[0], ids, equations)) if ids else []
        states = {name: np.array([dot.state[name] for dot in dots]) for name in variables}
        if across not in variables:
            across = _best_axis(states)
        assert across
        curves, names = _curves(equations, variables, across, states, window)
    return Plot(
        property_, system, variables, across, datasets, counts, dots, equations, curves, names
    )


def _best_axis(states: Mapping[str, Any]) -> str:
    """Chooses the x axis: temperature, unless it has few values and another variable has more."""
    kinds = {name: len(np.unique(x[np.isfinite(x)])) for name, x in states.items()}
    return "temperature" if kinds["temperature"] > 5 else max(kinds, key=kinds.__getitem__)


def _dots(
    connection: sa.Connection,
    known: CorrelationSet,
    view: sa.TableClause,
    about: sa.Row[Any],
    ids: list[int],
    equations: Sequence[Equation],
) -> Iterator[Dot]:
    dataset = pooled_dataset(connection, known, about, ids)
    measured_as = view.c.get("measured_as", view.c.property).label("measured_as")
    query = with_origin(view, *view.c[(*_SHOWN, "pressure_basis")], measured_as)
    query = query.where(view.c.point_id.in_(ids), view.c.property == about.property)
    rows = connection.execute(query.order_by("point_id"))
    gaps, names, beyond = [math.nan] * len(ids), [None] * len(ids), [False] * len(ids)
    if equations:
        found = calculated(dataset, equations, extrapolate=True)
        gaps, beyond = deviation(found.value, dataset.value).tolist(), found.extrapolated.tolist()
        names = np.array([*(e.name for e in equations), None], object)[found.chosen].tolist()
    states = zip(
        dataset.t.tolist(), dataset.p.tolist(), dataset.concentration().tolist(), strict=True
    )
    for row, (t, p, amount), gap, name, is_beyond in zip(
        rows, states, gaps, names, beyond, strict=True
    ):
        if math.isnan(p) and row.pressure_basis == "atmospheric":
            p = ATMOSPHERE_MPA
        state = {"temperature": t, "pressure": p, "concentration": amount}
        if not is_of_liquid(dataset.property.name, row.phase):
            gap, name, is_beyond = math.nan, None, False
        yield Dot(row, state, gap, name, is_beyond)


def _curves(
    equations: Sequence[Equation],
    variables: Mapping[str, WindowVariable],
    across: str,
    states: Mapping[str, Any],
    window: Mapping[str, Ends],
) -> tuple[list[Curve], list[str]]:
    """Returns the curves to draw, and the names of the correlations that they use.

    There is a curve for each of up to three values of a second variable, with the third variable
    held at the points' median.
    """
    if not can_be_drawn(equations):
        return [], []
    spans = {name: _span(name, equations, states[name], window.get(name)) for name in variables}
    family = "concentration" if across == "temperature" and "concentration" in spans else None
    family = family or ("temperature" if across != "temperature" else None)
    held = _held(spans, states, equations, window, {across, family})
    options = [held]
    if "pressure" in held and "pressure" not in window:
        # At the points' pressure the equations may hold for less than at the ambient one.
        options.append({name: value for name, value in held.items() if name != "pressure"})
    drawn = (_family(equations, variables, spans, across, family, one) for one in options)
    return max(drawn, key=lambda found: len(found[0]))


def _family(
    equations: Sequence[Equation],
    variables: Mapping[str, WindowVariable],
    spans: Mapping[str, tuple[float, float]],
    across: str,
    family: str | None,
    held: dict[str, float],
) -> tuple[list[Curve], list[str]]:
    x = np.linspace(*spans[across], _STEPS)
    curves, used = [], set()
    for level in _levels(spans[family]) if family else [None]:
        fixed = held | ({family: level} if family and level is not None else {})
        state = {name: np.full(_STEPS, value) for name, value in fixed.items()} | {across: x}
        amount = state.get("concentration", np.zeros(_STEPS))
        found = along(equations, state["temperature"], state.get("pressure"), amount)
        breaks = np.flatnonzero(np.diff(found.chosen)) + 1
        pieces = [
            list(zip(x[run].tolist(), found.value[run].tolist(), strict=True))
            for run in np.split(np.arange(_STEPS), breaks)
            if len(run) > 1 and found.chosen[run[0]] >= 0
        ]
        if pieces and spans[across][0] < spans[across][1]:
            words = (_in_words(variables[name], fixed[name]) for name in reversed(fixed))
            curves.append(Curve(", ".join(words) or "recommended", pieces))
            used |= set(found.chosen.tolist()) - {-1}
    return curves, [equations[number].name for number in sorted(used)]


def _levels(span: tuple[float, float]) -> list[float]:
    """Returns round values within a span, at which to draw curves.

    Rounding must not carry a value out of a narrow window or off a fixed composition, so the middle
    of the span is used if no round value fits.
    """
    low, high = span
    slack = (high - low) / 10
    rounded = levels(np.array(span))
    inside = [level for level in rounded if low - slack <= level <= high + slack]
    return inside or [float(f"{(low + high) / 2:.6g}")]


def _span(
    name: str, equations: Sequence[Equation], values: Any, ends: Ends | None
) -> tuple[float, float]:
    """Returns the range of a variable over which curves are drawn.

    It is the range of the points. If there are none, it is the best equation's range, with the
    window's ends in place of its own where they are given.
    """
    if len(known := values[np.isfinite(values)]):
        return float(known.min()), float(known.max())
    best = equations[0]
    limits = {limit[0]: limit[1:] for limit in quick_limits(best.spans, best.medium)}
    own = {"temperature": ["t"], "pressure": ["p"]}.get(name, ["m", *best.medium.amount_names[:1]])
    fallback = (ATMOSPHERE_MPA, ATMOSPHERE_MPA) if name == "pressure" else (0.0, 1.0)
    low, high = next((best.spans.get(v, limits[v]) for v in own if v in limits), fallback)
    asked_low, asked_high = ends or (None, None)
    low = max(low, ATMOSPHERE_MPA) if name == "pressure" else low
    low = low if asked_low is None else asked_low
    high = high if asked_high is None else asked_high
    return (low, max(low, high)) if asked_high is None else (min(low, high), high)


def _held(
    spans: Mapping[str, tuple[float, float]],
    states: Mapping[str, Any],
    equations: Sequence[Equation],
    window: Mapping[str, Ends],
    running: set[str | None],
) -> dict[str, float]:
    """Returns the value at which each variable that is not in `running` is held.

    The pressure is left out where it is the ambient one, since that varies with the temperature.
    """
    held = {}
    for name in spans.keys() - running:
        known = np.isfinite(states[name])
        middle = float(np.median(states[name][known])) if known.any() else sum(spans[name]) / 2
        if name == "pressure" and name not in window:
            t = states["temperature"]
            ambient = equations[0].medium.ambient_pressures(t)
            pressed = (states[name] > ambient * AMBIENT_MARGIN).sum() > len(t) / 2
            if not (pressed if len(t) else spans[name][0] > ATMOSPHERE_MPA * AMBIENT_MARGIN):
                continue
        held[name] = float(f"{middle:.4g}")
    return held


def _in_words(variable: WindowVariable, value: float) -> str:
    if variable.unit == "1":
        return f"x({variable.title.rpartition(' of ')[2]}) = {value:g}"
    return f"{value:g} {variable.unit}"
