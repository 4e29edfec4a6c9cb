"""Pools the points of several datasets for a fit, and counts what was published twice once."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from aed.correlations.choice import STAND_IN_C
from aed.correlations.equation import AT_OWN_PRESSURE, AT_OWN_TEMPERATURE
from aed.correlations.medium import Medium
from aed.correlations.ranges import AMBIENT_MARGIN
from aed.correlations.scatter import UsualScatter, usual_scatter
from aed.evaluation.dataset_arrays import DatasetArrays
from aed.quantities.uncertainty import COVERAGE_FACTOR
from aed.quantities.water import ATMOSPHERE_MPA
from aed.records.words import counted
from aed.registry.properties import KnownProperty

FEWEST_POINTS = 5
# Fewer equal points than this in two works are chance.
_FEWEST_COPIED = 3


@dataclass(frozen=True)
class PooledPoints:
    """Points of one property and system, as arrays.

    `state` is (t, p, *amounts), with the ambient pressure where none was given. `stated` is each
    point's standard uncertainty, at least that of its rounding. `work` has the short code of its
    source, and `source` that of the work with which it counts, which differs for a reprint.
    """

    property: KnownProperty
    medium: Medium
    ids: Any
    work: Any
    source: Any
    value: Any
    stated: Any
    state: list[Any]

    def __len__(self) -> int:
        return len(self.ids)

    def only(self, rows: Any) -> "PooledPoints":
        arrays = {n: getattr(self, n)[rows] for n in ("ids", "work", "source", "value", "stated")}
        return replace(self, state=[variable[rows] for variable in self.state], **arrays)

    @cached_property
    def sources(self) -> list[str]:
        return sorted(set(self.source.tolist()))

    @cached_property
    def source_numbers(self) -> Any:
        """Each point's place in `sources`."""
        return np.searchsorted(self.sources, self.source.astype(str))

    @cached_property
    def usual(self) -> UsualScatter:
        return usual_scatter(self.property.name, self.medium)

    @cached_property
    def size(self) -> Any:
        """What a relative deviation is a share of. A signed value may pass through zero."""
        if self.has_one_size:
            return np.full(len(self), np.sqrt(np.mean(self.value**2)))
        return abs(self.value)

    @cached_property
    def has_one_size(self) -> bool:
        is_depression = self.property.name == "freezing_point" and (self.value < 0).all()
        return not (is_depression or (self.value > 0).all())

    @cached_property
    def usual_shares(self) -> Any:
        """The usual scatter at each point, as a share of `size`."""
        w = self.medium.variable("w", self.state) if self.usual.per_fraction else 0 * self.value
        return self.usual.at(w)

    @cached_property
    def stated_shares(self) -> Any:
        """Each point's standard uncertainty, in units of the usual scatter."""
        return self.stated / (self.size * self.usual_shares)

    def variables(self) -> dict[str, Any]:
        """Returns those that a range must limit, by their names in formulas."""
        medium, (t, p, *amounts) = self.medium, self.state
        names = ["m"] if medium.is_one_salt else medium.amount_names
        found = {"t": t} | dict(
            zip(names[: -1 if medium.kind == "melt" else None], amounts, strict=False)
        )
        ambient = medium.ambient_pressures(t)
        if self.property.name == "solubility":
            found = {"t": t}
        if self.property.name in AT_OWN_TEMPERATURE:
            del found["t"]
        is_lowered = "t" not in found and (p * AMBIENT_MARGIN < ambient).any()
        is_raised = (p > ambient * AMBIENT_MARGIN).any() and self.property.name != "vapor_pressure"
        return found | ({"p": p} if is_lowered or is_raised else {})

    def digest(self) -> str:
        """Returns a digest that is the same for the same points in any database."""
        return hashlib.sha256("\n".join(sorted(self.texts(self.stated))).encode()).hexdigest()[:16]

    def texts(self, *further: Any) -> list[str]:
        """Returns each point's state and value as a text, to the digits that a copy would keep."""
        rows = np.column_stack([self.state[0], self.value, *self.state[1:], *further]).tolist()
        return [f"{t:.2f} {y:.6g} " + " ".join(f"{x:.4g}" for x in rest) for t, y, *rest in rows]


def pooled(datasets: Sequence[DatasetArrays]) -> PooledPoints:
    first = datasets[0]
    columns = (
        (d.ids, d.t, d.p, d.value, np.fmax(d.uncertainty, d.steps / 2), *d.amounts)
        for d in datasets
    )
    ids, t, p, value, expanded, *amounts = map(np.concatenate, zip(*columns, strict=True))
    if first.property.name in AT_OWN_TEMPERATURE:
        # The temperature is the measured value, and the liquid is at the pressure given.
        t, p = np.full(len(t), STAND_IN_C), np.nan_to_num(p, nan=ATMOSPHERE_MPA)
    codes = np.repeat([d.about.short_code for d in datasets], [len(d) for d in datasets])
    state = [t, first.medium.with_ambient(t, p), *amounts]
    stated = expanded / COVERAGE_FACTOR
    return PooledPoints(first.property, first.medium, ids, codes, codes, value, stated, state)


def at_own_pressure(points: PooledPoints) -> PooledPoints:
    """Returns the points of a property that takes no pressure, without any under pressure."""
    if points.property.name not in AT_OWN_PRESSURE:
        return points
    t, p, *amounts = points.state
    ambient = points.medium.ambient_pressures(t)
    kept = (p <= ambient * AMBIENT_MARGIN) | (points.property.name == "vapor_pressure")
    return replace(points, state=[t, ambient, *amounts]).only(kept)


def without_copies(points: PooledPoints) -> tuple[PooledPoints, list[str]]:
    """Returns the points without those that repeat another, and a sentence on each reprint.

    A work that repeats half of another's points, or half of whose own are repeated, is not a
    source of its own. The longer table is kept whole.
    """
    texts = np.array(points.texts(), object)
    counts = Counter(points.work.tolist())
    first_in: dict[str, str] = {}
    kept, source, said = np.zeros(len(points), bool), points.source.copy(), []
    for work in sorted(counts, key=lambda code: (-counts[code], code)):
        rows = np.flatnonzero(points.work == work)
        shared = Counter(first_in[text] for text in set(texts[rows]) if text in first_in)
        copied = {code for code, count in shared.items() if count >= _FEWEST_COPIED}
        for row in rows.tolist():
            kept[row] = first_in.get(texts[row]) not in (work, *copied)
            first_in.setdefault(texts[row], work)
        for other in sorted(copied):
            said.append(
                f"{work} repeats {counted(shared[other], 'point')} of {other}, which count once."
            )
            if 2 * shared[other] >= len(rows):
                source[rows] = source[points.work == other][0]
    return replace(points, source=source).only(kept), said
