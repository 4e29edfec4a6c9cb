"""Finds a dataset that would agree with a correlation or other sources in another unit."""

from collections.abc import Iterator

from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Finding, finding


def find(examined: ExaminedDataset) -> Iterator[Finding]:
    for check in (examined.against_correlation, examined.against_others):
        if check and (slip := check.unit_slip):
            is_molar = slip.variable == "molality"
            yield finding(
                "unit-slip",
                examined.dataset,
                None,
                slip.message,
                slip.suggestion,
                confidence=slip.confidence,
                variable=slip.variable,
                causes=(("molar", examined.dataset.about.dataset_id),) * is_molar,
            )
