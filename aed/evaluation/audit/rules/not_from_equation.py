"""Finds a printed value that does not follow from its table's own equation."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Finding, finding
from aed.evaluation.audit.printed_deviations import ROUNDING, own_equation
from aed.evaluation.audit.slips import likely_slip
from aed.evaluation.comparing import deviation
from aed.evaluation.dataset_arrays import calculated

_LISTED = 20
_FEW = 3


def find(examined: ExaminedDataset) -> Iterator[Finding]:
    yield from _in_calculated_table(examined)
    yield from _in_tables_of_deviations(examined)


def _in_calculated_table(examined: ExaminedDataset) -> Iterator[Finding]:
    """Checks calculated values against the equation that the table names, or their source's."""
    connection, known, dataset = examined.connection, examined.known, examined.dataset
    if dataset.about.kind == "experimental":
        return
    own = (
        e
        for e in known.stored(dataset.property, dataset.system)
        if e.about.citation_id == dataset.about.citation_id
    )
    named = own_equation(connection, known, dataset.about.table_id)
    equation = named or next(own, None)
    if (
        not equation
        or equation.about.provenance == "fitted"
        or equation.medium.name != dataset.medium.name
    ):
        return
    found = calculated(dataset, [equation], extrapolate=True)
    expected, steps, scale = found.value, dataset.steps, dataset.printed_scale()
    allowed = ROUNDING * steps + 1e-6 * abs(expected)
    # A restatement need not be the very equation from which its source made the table.
    if is_restated := not named and equation.about.provenance != "printed":
        allowed = allowed + np.nan_to_num(found.uncertainty, nan=np.inf)
    off = np.flatnonzero(abs(expected - dataset.value) > allowed)
    is_whole = len(off) > max(_LISTED, len(dataset) / 4)
    # The trend finds misprints in a large table. The rest is where the restatement falls short.
    if is_restated and len(off) and examined.has_trend and not is_whole:
        off = np.setdiff1d(off, [one.row for one in examined.suspects if one.signs.miss > 5])
    if is_whole or (is_restated and len(off) > _FEW):
        worst = np.nanmax(abs(dataset.value[off] / expected[off] - 1))
        message = (
            f"{len(off)} of {len(dataset)} values do not follow from {equation.name}, by up to "
            f"{100 * worst:.2g} %."
        )
        confidence = "likely" if is_whole else "doubtful"
        yield finding("not-from-equation", dataset, None, message, confidence=confidence)
        return
    for at in off.tolist():
        shown = f"{expected[at] / scale:.6g}"
        if np.isnan(scale):
            shown = f"{expected[at]:.6g} {dataset.property.unit} for {dataset.value[at]:.6g}"
        message = (
            f"{dataset.printed[at]} at {dataset.state_in_words(at)}, where {equation.name} gives "
            f"{shown}."
        )
        slip = (
            likely_slip(
                dataset.printed[at], expected[at] / scale, ROUNDING * steps[at] / abs(scale)
            )
            if steps[at]
            else None
        )
        yield finding(
            "not-from-equation",
            dataset,
            at,
            message,
            slip,
            confidence="sure" if abs(expected - dataset.value)[at] > 4 * allowed[at] else "likely",
            variable="value" if slip else None,
            causes=(("value", int(dataset.ids[at])),),
            size=abs(expected - dataset.value)[at] / allowed[at],
        )


def _in_tables_of_deviations(examined: ExaminedDataset) -> Iterator[Finding]:
    """Checks each row's calculated value, and the deviation in per cent that it prints."""
    dataset = examined.dataset
    for table in examined.deviation_tables:
        for row in table.rows:
            where, printed = f"at {dataset.state_in_words(row.at)}", row.printed
            if table.equation:
                state = replace(dataset.only([row.at]), t=np.array([printed.temperature_c]))
                if printed.molality is not None:
                    state.amounts = [np.array([printed.molality])]
                expected = calculated(state, [table.equation], extrapolate=True).value[0]
                if abs(expected - row.calculated) > row.rounding:
                    message = (
                        f"{table.label} has {row.calculated:g} as calculated {where}, where "
                        f"{table.equation.name} gives {expected:.5g}."
                    )
                    mended = _to_step(expected, dataset.steps[row.at])
                    yield finding(
                        "not-from-equation",
                        dataset,
                        row.at,
                        message,
                        mended,
                        variable="calculated value",
                        size=0.0,
                    )
            percent = float(deviation(np.float64(printed.calculated), printed.measured))
            allowed = 0.051 + 200 * row.rounding / abs(row.calculated or 1)
            stated = printed.deviation_percent
            if stated is not None and abs(percent - stated) > allowed:
                message = (
                    f"{table.label} has a deviation of {stated:g} % {where}, and its "
                    f"values give {percent:.1f} %."
                )
                yield finding(
                    "not-from-equation",
                    dataset,
                    row.at,
                    message,
                    f"{percent:.1f}",
                    variable="deviation",
                    size=0.0,
                )


def _to_step(value: float, step: float) -> str | None:
    return f"{value:.{max(-round(np.log10(step)), 0)}f}" if step else None
