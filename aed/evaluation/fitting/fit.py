"""Fits a formula to the points of one property and system."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import Equation
from aed.correlations.scope import Scope, reserved_names
from aed.errors import InputError, warn
from aed.evaluation.comparing import (
    Comparison,
    DatasetDeviations,
    Statistics,
    deviation,
    statistics,
)
from aed.evaluation.dataset_arrays import DatasetArrays
from aed.evaluation.fitting.forms import Form, ready_form
from aed.evaluation.fitting.least_squares import solve
from aed.evaluation.fitting.pooling import pooled
from aed.quantities import water
from aed.quantities.program import Program
from aed.quantities.syntax import names_in
from aed.quantities.units import SAME

WEIGHTS = ("auto", "uncertainty", "relative", "equal")
MAX_CONSTANTS = 60
# Variables count as tied if their correlation matrix has an eigenvalue below this. For two
# variables, that means a correlation coefficient above 0.98.
_TIED_BELOW = 0.02


class Constant(NamedTuple):
    """A constant of a fitted formula.

    `error` is its standard error. That is None if the constant was held, and infinite if the data
    cannot determine it.
    """

    name: str
    value: float
    error: float | None


@dataclass
class Fit:
    """The result of a fit.

    `left_out` has, for each source, the rms deviation in per cent of its points from a fit to the
    other sources.
    """

    formula: str
    constants: list[Constant]
    converged: bool
    weights: str
    comparison: Comparison
    overall: Statistics
    left_out: dict[str, float | None]
    range: dict[str, tuple[float, float]]
    tied: list[str]
    """The variables that change only together among the points."""
    saved_as: str | None = None
    unused: Sequence[str] = ()
    """The variables that change among the points, and that the formula lacks."""
    _model: Any = field(default=None, repr=False)
    """Gives the values at some states, for any values of the free constants."""

    @property
    def problems(self) -> list[str]:
        found = (
            ["The fit did not converge. Give other starting values, or a simpler form."]
            if not self.converged
            else []
        )
        if loose := [c.name for c in self.constants if c.error == math.inf]:
            found.append(
                f"The data cannot fix {', '.join(loose)}: other values fit as well. Hold one, or "
                "drop it."
            )
        if weak := [
            c.name for c in self.constants if c.error and abs(c.value) < c.error < math.inf
        ]:
            found.append(
                f"The data hardly fix {', '.join(weak)}: the standard error exceeds the value."
            )
        return found


def fit(
    known: CorrelationSet,
    datasets: Sequence[DatasetArrays],
    *,
    form: str | None,
    formula: str | None,
    degree: int,
    start: Mapping[str, float],
    hold: Mapping[str, float],
    weights: str,
) -> Fit:
    if form and formula:
        raise InputError("Give a ready form or a formula, not both.")
    for name, number in [*start.items(), *hold.items()]:
        if not math.isfinite(number):
            raise InputError(f"{name} must be a number, not {number}.")
    medium, points = datasets[0].medium, pooled(datasets)
    y, state, variables = points.value, points.state, points.variables()
    spread = np.concatenate([dataset.uncertainty for dataset in datasets])
    names = ["m"] if medium.is_one_salt else medium.amount_names
    varying = {name: values for name, values in variables.items() if np.ptp(values) > 0}
    chosen = Form(formula, []) if formula else ready_form(form or "polynomial", degree, varying, y)
    reserved = reserved_names(medium)
    constants = [name for name in names_in(chosen.formula) if name not in reserved]
    if strange := (start.keys() | hold.keys()) - set(constants):
        raise InputError(f"{min(strange)} is not among the constants: {', '.join(constants)}.")
    free = [name for name in constants if name not in hold]
    if len(free) > MAX_CONSTANTS:
        raise InputError(f"A fit has at most {MAX_CONSTANTS} free constants, not {len(free)}.")
    if not 0 < len(free) < len(y):
        raise InputError(
            f"{len(y)} points cannot fix {len(free)} free constants and leave a measure of the fit."
        )
    used = set(names_in(chosen.formula))
    # A derived amount, such as the ionic strength, stands for every salt.
    derived = reserved - {"t", "T", "p", "R", "pi", *names}
    spellings = {name: derived | {name} for name in names} | {"t": {"t", "T"}, "p": {"p"}}
    unused = [n for n in varying if '"' not in chosen.formula and not used & spellings[n]]
    if unused:
        warn(f"The points vary in {' and '.join(unused)}, which the formula does not use.")
    model = _model(known, datasets[0], chosen.formula, free, hold)
    weights, sigma = _weights(weights, y, spread)

    def solved(rows: Any, starts: Sequence[Any]) -> Any:
        own = [variable[rows] for variable in state]
        return solve(lambda values: (model(own, values) - y[rows]) / sigma[rows], starts)

    guesses = [dict(one) | dict(start) for one in chosen.starts or _guesses(free, y)]
    if not (
        solution := solved(
            slice(None), [np.array([one[n] for n in free], float) for one in guesses]
        )
    ):
        raise InputError(
            "The formula gives no numbers from its starting values. Give some with --start."
        )
    bounds = np.cumsum([0, *map(len, datasets)])
    fitted = model(state, solution.constants)
    parts = [
        DatasetDeviations(
            dataset, fitted[a:b], np.zeros(b - a, bool), np.full(b - a, "fit", object)
        )
        for dataset, a, b in zip(datasets, bounds, bounds[1:], strict=False)
    ]
    left_out: dict[str, float | None] = {}
    for code in dict.fromkeys(dataset.about.short_code for dataset in datasets):
        rest = points.work != code
        other = solved(rest, [solution.constants]) if rest.sum() > len(free) else None
        left_out[code] = None
        if other and other.converged and np.isfinite(other.errors).all():
            missed = deviation(model(state, other.constants)[~rest], y[~rest])
            left_out[code] = float(np.sqrt(np.nanmean(missed**2)))
    found = dict(
        zip(
            free,
            zip(solution.constants.tolist(), solution.errors.tolist(), strict=True),
            strict=True,
        )
    )
    listed = [Constant(name, *found.get(name, (hold.get(name), None))) for name in constants]
    if not (overall := statistics("all", parts)):
        raise InputError("The fit is 0 everywhere, so it has no deviations.")
    spans = {name: (float(values.min()), float(values.max())) for name, values in variables.items()}
    return Fit(
        chosen.formula,
        listed,
        solution.converged,
        weights,
        Comparison(parts),
        overall,
        left_out,
        spans,
        _tied(varying),
        unused=unused,
        _model=model,
    )


def _tied(varying: Mapping[str, Any]) -> list[str]:
    if len(varying) < 2:
        return []
    sizes, directions = np.linalg.eigh(np.corrcoef(list(varying.values())))
    shares = abs(directions[:, 0]) * (sizes[0] < _TIED_BELOW)
    return [name for name, share in zip(varying, shares, strict=True) if share > 0.2]


def _guesses(free: list[str], y: Any) -> list[dict[str, float]]:
    """Returns starting values of many sizes and signs, for a formula that comes with none."""
    random, typical = np.random.default_rng(0), float(np.median(y))
    sizes = [1.0, typical, 0.1, 0.01, -0.01, 1e-3, -1e-3, 1e-5, -1.0, 100.0, 1000.0, -1000.0]
    drawn = (
        dict(zip(free, random.choice(sizes, len(free)).tolist(), strict=True)) for _ in range(200)
    )
    return [dict.fromkeys(free, 1.0), *drawn]


def _weights(asked: str, y: Any, spread: Any) -> tuple[str, Any]:
    if asked not in WEIGHTS:
        raise InputError(f'Weights are {", ".join(WEIGHTS)}, not "{asked}".')
    has_all, is_wide = bool((spread > 0).all()), (y > 0).all() and y.max() > 2 * y.min()
    if asked == "auto":
        asked = "uncertainty" if has_all else "relative" if is_wide else "equal"
    if (asked == "uncertainty" and not has_all) or (asked == "relative" and (y == 0).any()):
        raise InputError(f"Not every point can have a weight of the kind {asked}. Choose another.")
    return asked, {"uncertainty": spread, "relative": abs(y), "equal": np.ones(len(y))}[asked]


def _model(
    known: CorrelationSet,
    dataset: DatasetArrays,
    formula: str,
    free: list[str],
    hold: Mapping[str, float],
) -> Callable[[Sequence[Any], Any], Any]:
    size = 2 + len(dataset.amounts)
    program = Program(size + len(free))
    constants: dict[str, Any] = {k: float(v) for k, v in hold.items()} | dict(
        zip(free, program.inputs[size:], strict=True)
    )
    equation = Equation(
        "fit", "", dataset.property, dataset.medium, formula, SAME, constants, {}, {}, None, None
    )

    def find(property_name: str, name: str) -> Equation:
        return known.called(known.properties.find(property_name), dataset.system, name)

    value, _ = Scope(program, equation, program.inputs[:size], find).results()
    run = program.compile([value], water.operations(arrays=True), arrays=True)
    return lambda state, values: run(*state, *values)[0] + np.zeros(len(state[0]))
