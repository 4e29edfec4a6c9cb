"""Chooses the physical form, and the number of its constants, that predicts the points best."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from aed.correlations.equation import Equation
from aed.correlations.scope import Scope
from aed.evaluation.fitting.offsets import (
    FLOOR,
    OffsetProblem,
    Weights,
    clipped_rms,
    column_sizes,
)
from aed.evaluation.fitting.physical_forms import PhysicalForm
from aed.evaluation.fitting.pooling import PooledPoints
from aed.evaluation.fitting.region import (
    CoveredRegion,
    covered_by_others,
    covered_region,
    states_within,
)
from aed.quantities import water
from aed.quantities.program import Program
from aed.quantities.units import SAME

POINTS_FOR_EACH_CONSTANT = 2.5
_MOST_CONSTANTS = 16
# Each constant must lower the error of prediction by about 4 %.
_PRICE = 0.08
# A source's own points are worth following down to this share of the usual scatter.
_FLOOR_WITHIN = 0.03
# Between the points, an equation's standard error may be this many times its largest at them.
_MOST_SWING = 2.5
_WORST_CONDITION = 3e4
_SAME_LEVEL = {"t": 1.5, "p": 1.0}
_SAME_CONCENTRATION = 0.04
_MOST_LEFT_OUT = 8


class Regressor(NamedTuple):
    """One constant, of the coefficient `name`: it goes with these powers of τ and of pressure."""

    name: str
    of_temperature: int
    of_pressure: int

    def powers(self) -> list[str]:
        tau = {0: [], 1: ["tau"]}.get(self.of_temperature, [f"tau^{self.of_temperature}"])
        return tau + ["rise"] * self.of_pressure


class PreparedForm:
    """A form with its factors worked out at the points, and at states all over their region."""

    def __init__(self, form: PhysicalForm, points: PooledPoints) -> None:
        self.form, self.points = form, points
        self.factors = {name: factor for rung in form.rungs for name, factor in rung.items()}
        self.variables = variables = points.variables()
        middle = {name: round(float(np.median(variables.get(name, 0)))) for name in ("t", "p")}
        self.terms = {
            "tau": form.temperature.format(**middle),
            "rise": f"(p - {middle['p']}) / 100",
        }
        self.levels = {name: _levels(variables.get(name, [0]), _SAME_LEVEL[name]) for name in "tp"}
        self.levels["c"] = _concentration_levels(points, variables)
        self.has_few_levels = form.follows_water and self.levels["c"] < 3
        self.region = self.region_of(np.ones(len(points), bool))
        between = states_within(self.region, points)
        both = [np.concatenate(pair) for pair in zip(points.state, between, strict=True)]
        formulas = {"multiplier": form.multiplier, "baseline": form.baseline}
        formulas |= self.terms | self.factors
        self._values = _worked_out(points, form.terms, formulas, both)
        self._usual = points.usual.at(
            points.medium.variable("w", both) if points.usual.per_fraction else 0 * both[0]
        )
        multiplier, baseline = (self._values[n][: len(points)] for n in ("multiplier", "baseline"))
        reduced = points.value / multiplier
        self.unit = form.scale.stretch(reduced) * points.size / multiplier * points.usual_shares
        """The usual scatter at each point, on the form's scale."""
        self.target = (form.scale.scaled(reduced) - baseline) / self.unit

    def region_of(self, rows: Any) -> CoveredRegion:
        variables = {name: values[rows] for name, values in self.variables.items()}
        fewest = self.form.fewest_levels
        to_water = bool(
            fewest and _concentration_levels(self.points.only(rows), variables) >= fewest
        )
        return covered_region(variables, follows_water=self.form.follows_water, to_water=to_water)

    @cached_property
    def covered(self) -> Any:
        return covered_by_others(self.points, self.region_of)

    def problem(self, columns: Sequence[Regressor]) -> OffsetProblem:
        design = self._design(columns)[: len(self.points)] / self.unit[:, None]
        return OffsetProblem(
            design, self.target, self.points.source_numbers, self.points.stated_shares
        )

    def variances(self, columns: Sequence[Regressor], covariance: Any) -> tuple[Any, Any]:
        """Returns those of the equation at the points and all over the region, in one unit."""
        design = self._design(columns) / self._usual[:, None]
        found = np.nan_to_num(((design @ covariance) * design).sum(axis=1))
        return found[: len(self.points)], found[len(self.points) :]

    def values(self, residuals: Any) -> Any:
        """Returns the equation's values at the points, from their residuals."""
        scale, multiplier = self.form.scale, self._values["multiplier"][: len(self.points)]
        scaled = scale.scaled(self.points.value / multiplier) - residuals * self.unit
        return multiplier * scale.unscaled(scaled)

    def _design(self, columns: Sequence[Regressor]) -> Any:
        tau, rise = self._values["tau"], self._values["rise"]
        return np.column_stack([self._values[name] * tau**i * rise**j for name, i, j in columns])

    def sizes(self) -> Iterator[tuple[Regressor, ...]]:
        """Yields each set of constants for which the points have enough different states."""
        form, levels = self.form, self.levels
        highest = min(form.highest_power, levels["t"] - 1 - (levels["t"] > 3))
        for count, power, drop, pressed in product(
            range(1, len(form.rungs) + 1),
            range(highest + 1),
            (1, 2, 0),
            range(3 if levels["p"] > 1 else 1),
        ):
            rungs = form.rungs[:count]
            needed = sum(map(len, rungs)) if self.points.medium.is_one_salt else count
            columns = [
                Regressor(name, i, 0)
                for place, rung in enumerate(rungs)
                for name, i in product(rung, range(max(power - drop * place, 0) + 1))
            ]
            for place, rung in enumerate(rungs[:pressed]):
                powers = range(1 + min(power, 2) * (pressed == 2 and not place))
                columns += [Regressor(name, i, 1) for name, i in product(rung, powers)]
            most = min(len(self.points) / POINTS_FOR_EACH_CONSTANT, _MOST_CONSTANTS)
            # One level more than the constants need shows whether the shape is right.
            if needed <= max(levels["c"] - 1, 1) and len(columns) <= most:
                yield tuple(columns)


class Trial(NamedTuple):
    """A form with a set of constants. The lower its `score`, the better it predicts."""

    score: float
    prepared: PreparedForm
    columns: tuple[Regressor, ...]
    weights: Weights


def best_trial(prepared: PreparedForm) -> Trial | None:
    """Returns the form's best set of constants, or None if the points can fix none.

    All sets are scored with the same weights, which come from a robust fit of the best so far.
    """
    sizes = [c for c in dict.fromkeys(prepared.sizes()) if _is_determined(prepared.problem(c))]
    if not sizes:
        return None
    covered = prepared.covered
    best = max(
        (c for c in sizes if len(c) <= max(len(prepared.points) / 6, len(sizes[0]))), key=len
    )
    trial = None
    for _ in range(2):
        weights = prepared.problem(best).robustly()[1]
        scores = {columns: _score(prepared, columns, weights, covered) for columns in sizes}
        before, best = best, min(scores, key=scores.__getitem__)
        trial = Trial(scores[best], prepared, best, weights)
        if best == before:
            break
    return trial if trial and np.isfinite(trial.score) else None


def _score(
    prepared: PreparedForm, columns: Sequence[Regressor], weights: Weights, covered: Any
) -> float:
    """Each source counts once: by its points left out one at a time, and left out whole."""
    problem = prepared.problem(columns)
    found = problem.solved(weights)
    at_points, between = prepared.variances(columns, found.covariance)
    if between.max() > _MOST_SWING**2 * at_points.max():
        return np.inf
    # An offset that all sources share is the equation's own miss.
    shared = np.average(found.offsets, weights=weights.offsets)
    missed = shared + found.scatter / np.maximum(1 - found.leverage, 1e-3)
    sources = [problem.source == number for number in range(len(weights.offsets))]
    shares = [min(own.sum() / 5, 1) for own in sources]
    singly = [_badness(missed[own], _FLOOR_WITHIN) for own in sources]
    whole = []
    checked = [n for n, own in enumerate(sources) if (own & covered).any()]
    for number in checked[:: -(-len(checked) // _MOST_LEFT_OUT) or 1]:
        rest, their_weights = problem.without(number, weights)
        own = sources[number] & covered
        predicted = problem.design[own] @ rest.solved(their_weights).constants
        whole.append(_badness(problem.target[own] - predicted, FLOOR))
    price = _PRICE * len(columns) + np.log1p(between.mean())
    return float(np.average(singly, weights=shares) + (np.mean(whole) if whole else 0) + price)


def _badness(missed: Any, floor: float) -> float:
    return float(np.log(clipped_rms(missed) ** 2 + floor**2))


def _is_determined(problem: OffsetProblem) -> bool:
    values = np.linalg.svd(problem.design / column_sizes(problem.design), compute_uv=False)
    return bool(values[-1] * _WORST_CONDITION > values[0])


def _levels(values: Any, width: float) -> int:
    """Counts the values that lie more than `width` from the last one counted."""
    count, last = 0, -np.inf
    for value in np.unique(values).tolist():
        if value > last + width:
            count, last = count + 1, value
    return count


def _concentration_levels(points: PooledPoints, variables: Mapping[str, Any]) -> int:
    """Counts the different compositions at the one temperature that has the most.

    Along a curve of saturation there is just one at each.
    """
    amounts = [values for name, values in variables.items() if name not in ("t", "p")]
    if not amounts:
        return 1
    if points.medium.kind == "solution":
        amounts = [np.log(np.maximum(m, 1e-30)) for m in amounts]
    t = points.state[0]
    width = max(np.ptp(t) / 10, _SAME_LEVEL["t"])
    bands = (abs(t - middle) <= width for middle in np.linspace(t.min(), t.max(), 11))
    return max(_levels(x[band], _SAME_CONCENTRATION) for band in bands for x in amounts)


def _worked_out(
    points: PooledPoints, terms: Mapping[str, str], formulas: Mapping[str, str], state: list[Any]
) -> dict[str, Any]:
    program = Program(len(state))
    draft = Equation(
        "", "", points.property, points.medium, "0", SAME, {}, {**terms}, {}, None, None
    )
    scope = Scope(program, draft, program.inputs, draft.called)
    results = [scope.part(formula) for formula in formulas.values()]
    run = program.compile(results, water.operations(arrays=True), arrays=True)
    return {
        name: x + np.zeros(len(state[0])) for name, x in zip(formulas, run(*state), strict=True)
    }
