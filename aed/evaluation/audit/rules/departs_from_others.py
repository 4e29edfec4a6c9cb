"""Finds a dataset that departs from other sources, where no correlation can speak for it."""

from collections.abc import Iterator

from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Finding, finding

TAKES_COMMON_VALUES = True


def find(examined: ExaminedDataset) -> Iterator[Finding]:
    departure = examined.against_others
    if departure and not examined.is_explained_by(departure.unit_slip):
        message = (
            f"where they overlap, the values differ by {100 * (departure.ratio - 1):+.2g} % from "
            f"those of {departure.sources}."
        )
        yield finding("departs-from-others", examined.dataset, None, message, size=departure.size)
