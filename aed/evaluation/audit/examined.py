"""A dataset under audit, with all that the rules may ask of it. Each part is made on first use."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import sqlalchemy as sa

from aed.correlations.correlation_set import CorrelationSet
from aed.evaluation.audit import agreement
from aed.evaluation.audit.diagnosis import Suspect, diagnose
from aed.evaluation.audit.layout import state_keys
from aed.evaluation.audit.printed_deviations import DeviationTable, deviation_tables
from aed.evaluation.audit.printed_numbers import PrintedNumbers, printed_numbers
from aed.evaluation.audit.series import OffSeries, off_series
from aed.evaluation.audit.suspects import FEWEST_POINTS, Screening
from aed.evaluation.dataset_arrays import DatasetArrays
from aed.evaluation.dataset_loading import DatasetLoader, is_converted

_KEPT_UP_TO = 20_000


class Peer(NamedTuple):
    """A dataset, thinned to save memory, with the fingerprints of all its points."""

    dataset: DatasetArrays
    fingerprints: Any


class SystemDatasets:
    """All datasets of one system, audited or not. Each is read once, when a rule first needs it.

    `rows` describe them as they are reported and as they are converted, the earliest work first.
    `has_deviations` tells whether a table of deviations repeats the dataset of that number.
    """

    def __init__(
        self,
        connection: sa.Connection,
        known: CorrelationSet,
        loader: DatasetLoader,
        rows: Sequence[sa.Row[Any]],
        has_deviations: Callable[[int], bool],
    ) -> None:
        self.connection, self.known, self.loader = connection, known, loader
        self.rows, self.has_deviations = rows, has_deviations
        self._examined: dict[tuple[int, str], ExaminedDataset] = {}
        self._peers: dict[str, list[Peer]] = {}

    def examined(self, row: sa.Row[Any]) -> "ExaminedDataset":
        key = row.dataset_id, row.property
        found = self._examined.get(key) or ExaminedDataset(self, self.loader.load(row))
        if row.point_count <= _KEPT_UP_TO:
            self._examined[key] = found
        return found

    def peers(self, property_name: str) -> list[Peer]:
        if property_name not in self._peers:
            rows = [row for row in self.rows if row.property == property_name]
            members = map(self.examined, rows if len(rows) > 1 else ())
            self._peers[property_name] = [
                Peer(agreement.thinned(one.dataset), one.fingerprints) for one in members
            ]
        return self._peers[property_name]

    def close(self) -> None:
        """Frees the datasets at once. They refer back to this, so they would linger."""
        self._examined.clear()


class ExaminedDataset:
    def __init__(self, system: SystemDatasets, dataset: DatasetArrays) -> None:
        self.connection, self.known, self.dataset = system.connection, system.known, dataset
        self._system = system

    @cached_property
    def _peers_around(self) -> tuple[list[Peer], list[Peer]]:
        group = self._system.peers(self.dataset.about.property)
        numbers = [peer.dataset.about.dataset_id for peer in group]
        place = numbers.index(self.dataset.about.dataset_id) if group else 0
        return group[:place], group[place + 1 :]

    @property
    def peers(self) -> list[Peer]:
        """The other datasets of this property and system, the earliest work first."""
        return [*self._peers_around[0], *self._peers_around[1]]

    @property
    def earlier_peers(self) -> list[Peer]:
        """Those that were published before this one, or stand before it in its work."""
        return self._peers_around[0]

    @cached_property
    def independent_peers(self) -> list[DatasetArrays]:
        """Those that do not repeat several of its points."""
        return [
            peer.dataset
            for peer in self.peers
            if np.isin(self.fingerprints, peer.fingerprints, assume_unique=True).sum() < 3
        ]

    @cached_property
    def siblings(self) -> list["ExaminedDataset"]:
        """The datasets of other properties that its work gives for much the same states."""
        about = self.dataset.about
        rows = [
            row
            for row in self._system.rows
            if row.citation_id == about.citation_id
            and row.property != about.property
            and about.point_count / 2 <= row.point_count <= min(about.point_count * 2, _KEPT_UP_TO)
            and not is_converted(row)
        ]
        return [
            other
            for other in map(self._system.examined, rows)
            if other.numbers.columns == self.numbers.columns
            and np.isin(self.state_keys, other.state_keys).mean() > 0.7
        ]

    @cached_property
    def fingerprints(self) -> Any:
        """A sorted hash of each different point, made from its state and its value."""
        dataset = self.dataset
        others = (dataset.others[name] for name in sorted(dataset.others))
        columns = [dataset.t, dataset.concentration(), dataset.value, *others]
        return np.unique(state_keys(np.nan_to_num(np.column_stack(columns))))

    @cached_property
    def numbers(self) -> PrintedNumbers:
        return printed_numbers(self.dataset, self._system.loader.printed_states(self.dataset.about))

    @cached_property
    def state_keys(self) -> Any:
        return state_keys(self.numbers.x)

    @property
    def has_trend(self) -> bool:
        return len(self.dataset) >= FEWEST_POINTS and bool(self.numbers.columns)

    @cached_property
    def screening(self) -> Screening:
        """Only a dataset that `has_trend` can be screened."""
        return Screening(self.numbers)

    @cached_property
    def suspects(self) -> list[Suspect]:
        return diagnose(self.screening) if self.has_trend else []

    @cached_property
    def off_series(self) -> list[OffSeries]:
        return off_series(self.screening) if self.has_trend else []

    @cached_property
    def against_correlation(self) -> agreement.CorrelationCheck | None:
        return agreement.against_correlation(self.dataset, self.known)

    @cached_property
    def against_others(self) -> agreement.Departure | None:
        """Other sources are asked only where no correlation settles the matter."""
        check = self.against_correlation
        if len(self.dataset) < 3 or (check and check.is_conclusive):
            return None
        return agreement.against_others(self.dataset, [peer.dataset for peer in self.peers])

    def is_explained_by(self, slip: agreement.UnitSlip | None) -> bool:
        """A factor between converted values need not be that between the printed ones."""
        return bool(slip) and not is_converted(self.dataset.about)

    @property
    def has_been_compared(self) -> bool:
        """Tells whether a rule has had a correlation judge it, or has found that it departs."""
        check, departure = (vars(self).get(f"against_{n}") for n in ("correlation", "others"))
        return bool(departure or (check and check.is_conclusive))

    @cached_property
    def deviation_tables(self) -> list[DeviationTable]:
        if not self._system.has_deviations(self.dataset.about.dataset_id):
            return []
        return deviation_tables(self.connection, self.known, self.dataset)
