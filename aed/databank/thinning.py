"""A fair choice among more points than a plot can show, without reading them all."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import sqlalchemy as sa

from aed.store.schema.databank import judgement, point

# Steps by the golden ratio spread evenly, and never fall in with the rhythm of a printed grid.
_TURN, _GOLDEN_STEP = 2**32, 2_654_435_769


class Choice(NamedTuple):
    """The chosen points' numbers, and how many points each dataset has within the window."""

    ids: list[int]
    counts: Mapping[int, int]


def choose_points(
    connection: sa.Connection,
    datasets: Sequence[sa.Row[Any]],
    selected: sa.ColumnElement[bool],
    window: Sequence[sa.ColumnElement[bool]],
    most: int,
) -> Choice:
    """About `most` points. Small datasets stay whole, and so do points that were judged.

    `selected` holds for the points of the `datasets`.
    """
    counts = {row.dataset_id: row.point_count for row in datasets}
    if window:
        query = sa.select(point.c.dataset_id, sa.func.count()).where(selected, *window)
        counts = dict(connection.execute(query.group_by(point.c.dataset_id)).all())
    whole = _small(counts, most)
    spare = most - sum(counts[number] for number in whole)
    rest = sum(counts.values()) - (most - spare)
    if window:
        share = _TURN * spare // max(rest, 1)
        drawn = sa.cast(point.c.id, sa.BigInteger) * _GOLDEN_STEP % _TURN < share
        kept = sa.or_(point.c.dataset_id.in_(whole), drawn) if rest else sa.true()
        ids = set(connection.scalars(sa.select(point.c.id).where(selected, kept, *window)))
    else:
        ids = _spread([row for row in datasets if row.dataset_id not in whole], spare)
        for row in datasets:
            if row.dataset_id in whole:
                ids.update(range(row.first_point_id, row.first_point_id + row.point_count))
    if rest:
        judged = sa.select(point.c.id, point.c.dataset_id).where(*window)
        judged = judged.where(point.c.id.in_(sa.select(judgement.c.point_id)))
        ids.update(
            [row.id for row in connection.execute(judged) if row.dataset_id in counts][:most]
        )
    return Choice(sorted(ids), counts)


def _small(counts: Mapping[int, int], most: int) -> set[int]:
    """All, if they fit; else the smallest datasets, up to half of the points."""
    if sum(counts.values()) <= most:
        return set(counts)
    by_size = sorted(counts, key=counts.__getitem__)
    return set(by_size[: bisect_right(list(accumulate(counts[n] for n in by_size)), most // 2)])


def _spread(datasets: Sequence[sa.Row[Any]], count: int) -> set[int]:
    starts = [0, *accumulate(row.point_count for row in datasets)]
    ids = set()
    for step in range(count if datasets else 0):
        place = starts[-1] * (step * _GOLDEN_STEP % _TURN) // _TURN
        number = bisect_right(starts, place) - 1
        ids.add(datasets[number].first_point_id + place - starts[number])
    return ids
