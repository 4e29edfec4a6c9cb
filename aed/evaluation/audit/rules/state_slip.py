"""Finds a point whose state is misprinted: its value belongs to another, or it is far outside."""

from collections.abc import Iterator

from aed.evaluation.audit.appraisal import appraisals
from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Finding, finding


def find(examined: ExaminedDataset) -> Iterator[Finding]:
    dataset = examined.dataset
    for one in appraisals(examined):
        at, axis, far = one.suspect.row, one.best.axis, examined.screening.far[:, one.suspect.row]
        where = f"{dataset.printed[at]} at {dataset.state_in_words(at)}"
        if axis is not None:
            name, cell = examined.numbers.state_in_words(at, axis)
            message = f"{where} fits the table at another {name} than {cell}."
            if examined.screening.layout.is_repeated[at]:
                message += " That state is printed twice."
            elif far[axis]:
                message += " That is far outside the rest of the table."
            yield finding(
                "state-slip",
                dataset,
                at,
                message + one.remarks,
                one.best.slip,
                confidence=one.confidence,
                variable=name,
                size=min(one.best.effect, max(one.suspect.signs.miss, one.best.odds**0.25)),
                causes=one.causes,
            )
        elif far.any() and not one.is_of_value:
            name, cell = examined.numbers.state_in_words(at, int(far.argmax()))
            # A value that is like its neighbours' was hardly measured so far from them.
            others = examined.numbers.y[examined.screening.trend.kept]
            is_alike = others.min() < examined.numbers.y[at] < others.max()
            is_amid = 0 < at < len(dataset) - 1
            yield finding(
                "state-slip",
                dataset,
                at,
                f"{where} is far outside the rest of its table, in its {name} of {cell}.",
                confidence="likely" if is_alike and is_amid else "doubtful",
                size=0.0,
            )
