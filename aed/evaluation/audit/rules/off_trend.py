"""Finds a value that lies off the trend of its own dataset."""

from collections.abc import Iterator

from aed.evaluation.audit.appraisal import appraisals
from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Finding, finding


def find(examined: ExaminedDataset) -> Iterator[Finding]:
    dataset = examined.dataset
    for one in appraisals(examined):
        at, expected, signs = one.suspect.row, one.suspect.expected, one.suspect.signs
        if not one.is_of_value:
            continue
        numbers, suggestion = examined.numbers, one.best.slip if one.best.fits else None
        if signs.is_limit and dataset.value[at] in (0, 1) and not signs.is_inside:
            continue
        apart = f", {_percent(numbers.y[at] / expected - 1)} away" if expected else ""
        message = (
            f"{dataset.printed[at]} at {dataset.state_in_words(at)} is off the trend, which gives "
            f"{numbers.value_in_words(expected, at, dataset.property.unit)}{apart}.{one.remarks}"
        )
        if signs.is_limit:
            message += " The curve may bend here, at a limit of the data."
        yield finding(
            "off-trend",
            dataset,
            at,
            message,
            suggestion,
            confidence=one.confidence,
            variable="value" if suggestion else None,
            size=signs.miss,
            causes=(*one.causes, ("value", int(dataset.ids[at]))),
        )


def _percent(share: float) -> str:
    """Far from the expected value, or across zero, a percentage says nothing."""
    return f"{float(f'{abs(100 * share):.2g}'):g} %" if -1 < share < 10 else "far"
