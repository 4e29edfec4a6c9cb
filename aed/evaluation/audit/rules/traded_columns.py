"""Finds calculated and measured values that have changed places in a table of deviations."""

from collections.abc import Iterator

from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Finding, finding


def find(examined: ExaminedDataset) -> Iterator[Finding]:
    dataset = examined.dataset
    for table in examined.deviation_tables:
        if traded := sum(row.is_traded for row in table.rows):
            message = (
                f"in {traded} of its {len(table.rows)} rows in {table.label}, the value under "
                f"calculated is the measurement of {dataset.about.printed_table}."
            )
            advice = "Swap the calculated and measured columns in these rows."
            yield finding("traded-columns", dataset, None, message, advice, variable="columns")
