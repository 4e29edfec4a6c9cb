"""Comparisons and fits, laid out for people."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from aed.evaluation.comparing import Comparison, Statistics
from aed.evaluation.dataset_arrays import DatasetArrays
from aed.evaluation.fitting.fit import Fit
from aed.publishing.text.lines import table_lines
from aed.records.rows import Rows


def _span(low: float | None, high: float | None) -> str:
    return "" if low is None else f"{low:g}" if low == high else f"{low:g} to {high:g}"


def summary_rows(summary: Sequence[Statistics]) -> Rows:
    header = (
        "Source",
        "Points",
        "t (°C)",
        "m (mol/kg)",
        "Bias %",
        "Mean abs. %",
        "rms %",
        "Largest %",
        "Marked",
    )
    small = all(abs(one.largest) < 1 for one in summary)
    rows = [
        (
            one.short_code,
            one.count,
            _span(one.temperature_min_c, one.temperature_max_c),
            _span(one.molality_min, one.molality_max),
            *(
                f"{x:z.{3 if small else 1}f}"
                for x in (one.bias, one.mean_absolute, one.rms, one.largest)
            ),
            ", ".join(
                f"{n} {what}"
                for n, what in ((one.extrapolated, "beyond range"), (one.rejected, "rejected"))
                if n
            ),
        )
        for one in summary
    ]
    return Rows(header, rows)


def point_marks(dataset: DatasetArrays, at: int, *, extrapolated: bool = False) -> str:
    """Returns the remarks on a point: that it is beyond range, and its status unless accepted.

    No range applies to a phase other than the liquid, so such a point gets the name of its phase.
    """
    state = ("beyond range" if extrapolated else "") if dataset.is_liquid() else dataset.about.phase
    return ", ".join(filter(None, (state, dataset.status[at].replace("accepted", ""))))


def point_rows(comparison: Comparison, most: int | None = None) -> Rows:
    """Returns a row for each compared point. Calculated values get the measured ones' decimals."""

    def rows() -> Iterator[tuple[Any, ...]]:
        for part in comparison.parts:
            dataset = part.dataset.only(slice(most))
            steps, deviations = dataset.steps, part.deviation
            for at, value in enumerate(dataset.value.tolist()):
                # A converted value has no printed digits, or far more than were measured.
                step = max(steps[at], 1e-7 * abs(value)) if steps[at] else 1e-4 * abs(value) or 1e-4
                places = min(max(-math.floor(math.log10(step) + 1e-9), 0), 12)
                known = not math.isnan(deviations[at])
                yield (
                    int(dataset.ids[at]),
                    dataset.about.short_code,
                    dataset.state_in_words(at),
                    f"{value:.{places}f}",
                    (f"{part.calculated[at]:.{places}f}" if known else ""),
                    (
                        f"{deviations[at]:z.{1 if steps[at] > 2e-4 * abs(value) else 3}f}"
                        if known
                        else ""
                    ),
                    point_marks(dataset, at, extrapolated=bool(part.extrapolated[at])),
                )

    return Rows(
        ("Point", "Source", "State", "Measured", "Calculated", "Deviation %", "Marked"), rows()
    )


def comparison_lines(comparison: Comparison, *, points: bool) -> Iterator[str]:
    dataset = comparison.parts[0].dataset
    names = dict.fromkeys(name for part in comparison.parts for name in set(part.names) if name)
    yield (
        f"{dataset.property.title} of {dataset.system.name} in {dataset.property.unit}, against "
        f"{', '.join(names) or 'nothing'}"
    )
    yield "Deviation = (calculated - measured) / calculated"
    if points:
        yield from ("", *table_lines(point_rows(comparison)))
    yield from ("", *table_lines(summary_rows(comparison.summary())))


def fit_lines(fit: Fit) -> Iterator[str]:
    dataset = fit.comparison.parts[0].dataset
    yield f"{dataset.property.name} = {fit.formula}"
    yield (
        f"in {dataset.property.unit}, for {dataset.system.name}; {fit.overall.count} points, "
        f"{fit.weights} weights"
    )
    yield "over " + ", ".join(f"{name} = {_span(*ends)}" for name, ends in fit.range.items())
    errors = (
        "held" if c.error is None else "not fixed" if c.error == math.inf else f"{c.error:.2g}"
        for c in fit.constants
    )
    rows = [
        (c.name, f"{c.value:.8g}", error) for c, error in zip(fit.constants, errors, strict=True)
    ]
    yield from ("", *table_lines(Rows(("Constant", "Value", "Standard error"), rows)), "")
    summary = fit.comparison.summary()
    header, values = summary_rows(summary + ([fit.overall] if len(summary) > 1 else []))
    missed = {code: "" if rms is None else f"{rms:.2g}" for code, rms in fit.left_out.items()}
    yield from table_lines(
        Rows(
            [*header[:-1], "rms % if left out"],
            [(*row[:-1], missed.get(row[0], "")) for row in values],
        )
    )
