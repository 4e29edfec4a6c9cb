"""Finds a whole isotherm, isobar or solution that belongs to another label than its own."""

from collections.abc import Iterator

from aed.evaluation.audit.appraisal import state_cause
from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Finding, finding


def find(examined: ExaminedDataset) -> Iterator[Finding]:
    about = examined.dataset.about
    for axis, rows, miss, confidence, slip, number in examined.off_series:
        name, cell = examined.numbers.state_in_words(rows[0], axis)
        message = f"the {len(rows)} values at a {name} of {cell} " + (
            f"fit the rest of the table at another {name}."
            if slip
            else f"lie off the trend of the other series, by {miss:.0f} times its uncertainty."
        )
        solution = about.citation_id, about.system, name, cell
        yield finding(
            "mislabelled-series",
            examined.dataset,
            rows[0],
            message,
            slip,
            rows=rows,
            confidence=confidence,
            variable=name if slip else None,
            size=miss,
            causes=(state_cause(examined, rows[0], axis, number), solution)
            if slip
            else (solution,),
        )
