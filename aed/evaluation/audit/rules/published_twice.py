"""Finds the same numbers in two tables. The dataset that was published later is named."""

from collections.abc import Iterator

import numpy as np

from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Finding, finding
from aed.evaluation.dataset_loading import is_converted


def find(examined: ExaminedDataset) -> Iterator[Finding]:
    dataset = examined.dataset
    if len(dataset) < 3:
        return
    earlier = [peer for peer in examined.earlier_peers if not is_converted(peer.dataset.about)]
    earlier = [peer for peer in earlier if len(peer.fingerprints) >= 3]
    if not earlier:
        return
    everything = np.concatenate([peer.fingerprints for peer in earlier])
    if np.isin(examined.fingerprints, everything).sum() < 3:
        return
    own = unseen = examined.fingerprints
    for other, theirs in earlier:
        # A point that several tables hold counts for the first of them.
        is_shared = np.isin(unseen, theirs, assume_unique=True)
        count, unseen = int(is_shared.sum()), unseen[~is_shared]
        is_copy = count >= max(3, min(len(own), len(theirs)) / 2)
        if is_copy and dataset.about.table_id != other.about.table_id:
            where = (
                f"{other.about.printed_table} of {other.about.compiled_in} (dataset "
                f"{other.about.dataset_id})"
            )
            message = f"{count} of its {len(own)} different points are also in {where}."
            advice = "Reject one of the two, so that a fit counts them once."
            # The tables of one work share their end points, such as those of two branches.
            is_shared_end = dataset.about.citation_id == other.about.citation_id and (
                count < 0.75 * len(own)
            )
            yield finding(
                "published-twice",
                dataset,
                None,
                message,
                advice,
                confidence="doubtful" if is_shared_end else "likely",
                size=0.0,
            )
