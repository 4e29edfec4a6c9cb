"""Reads datasets as arrays: as they were reported, or as the common values that they imply."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from operator import methodcaller
from typing import Any, NamedTuple

import numpy as np
import sqlalchemy as sa

from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.medium import medium_of
from aed.databank.selection import Filters, select_converted, select_datasets
from aed.evaluation.dataset_arrays import DatasetArrays
from aed.quantities.uncertainty import to_expanded
from aed.registry.systems import System
from aed.store import views
from aed.store.schema import databank

_NUMBERS = ("id", "temperature_c", "pressure_mpa", "molality", "value", "uncertainty")
_BATCH = 500
_STRICTNESS = {"accepted": 0, "suspect": 1, "rejected": 2}


class _PointQueries(NamedTuple):
    """The queries for some points, each in the order of their numbers."""

    numbers: sa.Select[Any]
    states: sa.Select[Any]
    compositions: sa.Select[Any, Any, Any, Any]
    conditions: sa.Select[Any, Any, Any]

    @classmethod
    def where(cls, is_wanted: Callable[[Any], Any]) -> "_PointQueries":
        point, share, other = databank.point.c, databank.composition.c, databank.condition.c
        selected = (
            (point.id, point[(*_NUMBERS, "printed_value")]),
            (point.id, [point.printed_state]),
            (share.point_id, share["point_id", "substance_id", "molality", "mole_fraction"]),
            (other.point_id, other["point_id", "quantity", "value"]),
        )
        return cls(*(sa.select(*own).where(is_wanted(n)).order_by(n) for n, own in selected))


# To build a query takes longer than to run it for a small dataset, so these are built once.
_RUN_QUERIES = _PointQueries.where(
    methodcaller("between", sa.bindparam("first"), sa.bindparam("last"))
)


class DatasetLoader:
    """Reads datasets as arrays.

    Each point gets the stricter of its own verdict and that of its dataset.
    """

    def __init__(self, connection: sa.Connection, known: CorrelationSet) -> None:
        self._connection, self._known = connection, known
        judged = databank.judgement.select().where(databank.judgement.c.point_id.is_not(None))
        self._verdicts = sorted((row.point_id, row.status) for row in connection.execute(judged))

    def select(self, filters: Filters, ids: Sequence[int] | None = None) -> Sequence[sa.Row[Any]]:
        """Returns the rows that describe the selected datasets. `ids` must be consecutive."""
        query = select_datasets(self._connection, filters)
        if ids is not None:
            query = query.where(views.datasets.c.dataset_id.between(min(ids), max(ids)))
        return self._connection.execute(query).all()

    def select_converted(self, filters: Filters) -> Sequence[sa.Row[Any]]:
        """Returns the rows that describe the values which datasets of other properties imply."""
        return self._connection.execute(select_converted(self._connection, filters)).all()

    def select_systems(self, names: Sequence[str]) -> list[sa.Row[Any]]:
        """Returns the rows of all datasets of these systems, as reported and as converted."""
        queries = (one(self._connection, Filters()) for one in (select_datasets, select_converted))
        is_own = views.datasets.c.system.in_(names)
        return [row for query in queries for row in self._connection.execute(query.where(is_own))]

    def load(self, about: sa.Row[Any]) -> DatasetArrays:
        """Of a converted dataset, it returns only the points that gave a value."""
        first, last = about.first_point_id, about.first_point_id + about.point_count - 1
        ends = {"first": first, "last": last}
        dataset = _dataset(self._connection, self._known, about, _RUN_QUERIES, ends)
        start, end = (bisect_left(self._verdicts, (number,)) for number in (first, last + 1))
        for number, verdict in self._verdicts[start:end]:
            dataset.status[number - first] = max(verdict, about.status, key=_STRICTNESS.__getitem__)
        if not is_converted(about):
            return dataset
        is_own = methodcaller("between", first, last)
        return dataset.only(take_common_values(self._connection, dataset, is_own))

    def printed_states(self, about: sa.Row[Any]) -> list[str | None]:
        """Returns the state of each of a dataset's points, as it was printed."""
        first = about.first_point_id
        ends = {"first": first, "last": first + about.point_count - 1}
        return list(self._connection.scalars(_RUN_QUERIES.states, ends))


def load_datasets(
    connection: sa.Connection, known: CorrelationSet, filters: Filters
) -> Iterator[DatasetArrays]:
    """Yields the datasets that report the filters' property, and then those that imply it."""
    loader = DatasetLoader(connection, known)
    converted = loader.select_converted(filters) if filters.property else []
    return load_once(loader, [*loader.select(filters), *converted])


def load_once(loader: DatasetLoader, rows: Sequence[sa.Row[Any]]) -> Iterator[DatasetArrays]:
    """Yields the datasets of one property. The rows of converted ones must come last.

    A paper may give one measurement in two forms, such as a density and an apparent molar volume.
    So a converted value is left out at a state for which its paper has given a value already.
    """
    given: dict[str, set[tuple[Any, ...]]] = {r.short_code: set() for r in rows if is_converted(r)}
    for dataset in map(loader.load, rows):
        seen = given.get(dataset.about.short_code)
        if seen is not None and dataset.about.kind == "experimental":
            states = _states(dataset)
            if is_converted(dataset.about):
                dataset = dataset.only(np.array([state not in seen for state in states], bool))
            seen.update(filter(None, states))
        yield dataset


def _states(dataset: DatasetArrays) -> list[tuple[Any, ...]]:
    """Returns each point's state, rounded, or an empty one where it is not whole."""
    p = dataset.medium.with_ambient(np.nan_to_num(dataset.t), dataset.p)
    rows = zip(dataset.t.tolist(), p.tolist(), *(a.tolist() for a in dataset.amounts), strict=True)
    return [
        (round(t, 1), f"{p:.2g}", *(f"{x:.4g}" for x in rest)) if np.isfinite(sum(rest, t)) else ()
        for t, p, *rest in rows
    ]


def is_converted(about: sa.Row[Any]) -> bool:
    return "measured_as" in about._fields


def take_common_values(
    connection: sa.Connection, dataset: DatasetArrays, is_wanted: Callable[[Any], Any]
) -> Any:
    """Gives points that imply the dataset's property those values, and returns their places."""
    own = databank.common_value.c
    query = sa.select(*own["point_id", "temperature_c", "pressure_mpa", "value", "uncertainty"])
    query = query.where(own.property_id == dataset.property.id, is_wanted(own.point_id))
    rows = connection.execute(query.order_by(own.point_id))
    ids, t, p, value, spread = np.array(list(map(tuple, rows)), float).reshape(-1, 5).T
    at, about = np.searchsorted(dataset.ids, ids), dataset.about
    dataset.t[at], dataset.p[at], dataset.value[at] = t, p, value
    dataset.uncertainty[at] = spread * to_expanded(about.uncertainty_kind, about.coverage_factor)
    return at


def pooled_dataset(
    connection: sa.Connection, known: CorrelationSet, about: Any, point_ids: Sequence[int]
) -> DatasetArrays:
    """Returns the states and values of the given points as if they were one dataset.

    The points may come from any datasets that have the property and system of `about`.
    """
    is_own = methodcaller("in_", point_ids)
    dataset = _dataset(connection, known, about, _PointQueries.where(is_own), {})
    take_common_values(connection, dataset, is_own)
    return dataset


def _dataset(
    connection: sa.Connection,
    known: CorrelationSet,
    about: Any,
    queries: _PointQueries,
    ends: dict[str, int],
) -> DatasetArrays:
    # The rows are read in batches, since a million at once would fill the memory with Python's own
    # objects.
    batches, printed = [], list[str]()
    for rows in connection.execute(queries.numbers, ends).partitions(_BATCH):
        *columns, texts = zip(*rows, strict=True)
        batches.append(np.array(columns, dtype=float))
        printed += texts
    ids, t, p, molality, value, uncertainty = np.concatenate(batches, axis=1)
    uncertainty *= to_expanded(about.uncertainty_kind, about.coverage_factor)
    count, first = len(ids), int(ids[0])
    is_run = ids[-1] - first == count - 1
    places = {} if is_run else {int(number): place for place, number in enumerate(ids)}

    def place(point_id: int) -> int:
        return point_id - first if is_run else places[point_id]

    system = System.stored_as(about.system, known.substances)
    medium = medium_of(system)
    shares: dict[Any, Any] = defaultdict(lambda: np.full(count, np.nan))
    for number, substance_id, m, x in connection.execute(queries.compositions, ends):
        shares[substance_id, "m"][place(number)] = m
        shares[substance_id, "x"][place(number)] = x
    others: dict[str, Any] = defaultdict(lambda: np.full(count, np.nan))
    for number, quantity, size in connection.execute(queries.conditions, ends):
        if not quantity.startswith("uncertainty"):
            others[quantity][place(number)] = size
    if medium.kind == "seawater":
        amounts = [others.pop("salinity", molality)]
    elif medium.kind == "melt":
        pure = len(system.substances) == 1
        amounts = [np.ones(count) if pure else shares[s.id, "x"] for s in system.substances]
    elif about.property == "solubility":
        amounts = [np.zeros(count) for _ in system.solutes]
    else:
        amounts = (
            [molality] if len(system.solutes) == 1 else [shares[s.id, "m"] for s in system.solutes]
        )
        # Near the pure solute the molality is infinite, and mole fractions say it better.
        if any(np.nanmax(shares[s.id, "x"], initial=0) > 0.3 for s in system.solutes):
            others |= {f"x({s.label})": shares[s.id, "x"] for s in system.solutes}
    status = np.array([about.status], object).repeat(count)
    property_ = known.properties.by_name[about.property]
    return DatasetArrays(
        about, property_, system, medium, ids.astype(np.int64), t, p, amounts, dict(others), value,
        uncertainty, np.array(printed, object), status,
    )  # fmt: skip
