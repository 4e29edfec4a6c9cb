"""Writes a fitted physical form out as the fields of a correlation."""

from typing import Any

from aed.correlations.models.model import summed
from aed.evaluation.fitting.choosing import (
    Trial,
)
from aed.evaluation.fitting.offsets import OffsetSolution
from aed.evaluation.fitting.physical_forms import formula_of
from aed.evaluation.fitting.uncertainty import (
    SourceScatter,
    covariance_factor,
    uncertainty_fields,
)


def record_fields(trial: Trial, found: OffsetSolution, scatter: SourceScatter) -> dict[str, Any]:
    """Returns the fields of a correlation's record, but for its name, rank and sources."""
    prepared, columns = trial.prepared, trial.columns
    form, points = prepared.form, prepared.points
    names = [f"{name.lower()}_{i}{'p' * j}" for name, i, j in columns]
    constants = {k: float(f"{x:.9g}") for k, x in zip(names, found.constants, strict=True)}
    factors = {column.name: prepared.factors[column.name] for column in columns}
    terms = {
        coefficient: summed(
            " * ".join([name, *column.powers()])
            for name, column in zip(names, columns, strict=True)
            if column.name == coefficient
        )
        for coefficient in factors
    }
    terms |= {k: v for k, v in prepared.terms.items() if k in "".join(terms.values())}
    terms["result"] = (
        form.scale.back.format(form.baseline) if form.model else formula_of(form, factors)
    )
    # The covariance is kept as its triangular factor, whose columns give independent errors.
    basis = [" * ".join([factors[c.name], *c.powers()]).removeprefix("1 * ") for c in columns]
    terms |= {f"g{n}": formula for n, formula in enumerate(basis, 1)}
    triangle = covariance_factor(found.covariance)
    squares = summed(
        f"({summed(f'{triangle[i, j]:.6g} * g{i + 1}' for i in range(j, len(basis)))})^2"
        for j in range(len(basis))
    )
    terms["variance"] = squares.replace("+ -", "- ")
    slope = form.multiplier if form.scale.slope == "1" else form.scale.slope
    error = "variance" if slope == "1" else f"variance * ({slope})^2"
    variances = ((prepared.problem(columns).design @ triangle) ** 2).sum(axis=1)
    at_points, between = prepared.variances(columns, found.covariance)
    widest = variances.max() * max(between.max() / at_points.max(), 1)
    stated = uncertainty_fields(
        points, scatter, prepared.region, "result", error, variances, widest
    )
    own = (
        {"model": form.model} if form.model else {"formula": "result", "unit": points.property.unit}
    )
    return (
        own
        | stated
        | {
            "constants": constants | dict(form.constants),
            "terms": terms | stated["terms"],
        }
    )
