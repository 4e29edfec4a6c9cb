"""Finds what a database has points of, and evaluates one property of one system."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import sqlalchemy as sa

from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import Equation
from aed.correlations.models import additive
from aed.databank.held_systems import warn_of_near_systems
from aed.databank.selection import Filters
from aed.errors import InputError, NotFoundError
from aed.evaluation.audit.rules import RULES
from aed.evaluation.audit.running import audit
from aed.evaluation.dataset_loading import DatasetLoader, is_converted, load_once
from aed.evaluation.fitting.evaluating import Evaluation, evaluate
from aed.evaluation.fitting.gathering import (
    GatheredPoints,
    evaluated_as,
    gather,
    refuse_unfit_property,
)
from aed.evaluation.fitting.pooling import FEWEST_POINTS
from aed.registry.properties import KnownProperty
from aed.registry.systems import System, exact_name

# A departure is what an evaluation is there to weigh, and it counts copies once by itself.
_NOT_HEEDED = ("departs-from-correlation", "departs-from-others", "published-twice")
# These imply one another, and `evaluated_as` tells which of them stands for all.
_EVALUATED_AS_SUCH = ("osmotic_coefficient", "water_activity", "vapor_pressure")
# A work has an offset if so many of its other systems or points lie to one side, by so many times
# the usual scatter.
_FEWEST_OTHER_SYSTEMS, _OR_POINTS, _LEAST_OFFSET = 3, 25, 2.0


class Survey:
    """The datasets of a database, or of one system, by their property and system."""

    def __init__(
        self, connection: sa.Connection, known: CorrelationSet, system: System | None = None
    ) -> None:
        self._connection, self._known = connection, known
        self._loader = loader = DatasetLoader(connection, known)
        filters = Filters(system=system and exact_name(system.name))
        self.rows: dict[tuple[str, str], list[sa.Row[Any]]] = defaultdict(list)
        for row in (*loader.select(filters), *loader.select_converted(filters)):
            self.rows[row.system, row.property].append(row)
        self._faulty: dict[str, set[int]] = {}
        self._systems: dict[tuple[str, str], set[str]] = {}

    def base_of(self, property_: KnownProperty, system: System) -> KnownProperty:
        """Returns the property that is evaluated in this one's place, or else this one."""
        return evaluated_as(self._known, property_, system, lambda n: (system.name, n) in self.rows)

    def gathered(self, property_: KnownProperty, system: System) -> GatheredPoints:
        refuse_unfit_property(property_)
        return gather(load_once(self._loader, self.rows[system.name, property_.name]))

    def evaluated(self, gathered: GatheredPoints, own_name: str | None = None) -> Evaluation:
        is_enough = len(gathered.points) >= FEWEST_POINTS
        faulty = self._sure_findings(gathered.system.name) if is_enough else ()
        works = set(gathered.points.work.tolist()) if is_enough else ()
        offsets = {work: self._offset(work, gathered) for work in works}
        return evaluate(
            self._known, gathered, faulty, {k: x for k, x in offsets.items() if x}, own_name
        )

    def _offset(self, work: str, gathered: GatheredPoints) -> float:
        """Returns the offset that a work shows in its other systems, or 0 if it shows none.

        In each, its most concentrated points are held against the best published equation.
        """
        known, property_, found, count = self._known, gathered.points.property, [], 0
        for name in self._systems_of(work, property_.name) - {gathered.system.name}:
            system = System.stored_as(name, known.substances)
            published = (e for e in known.ranked(property_, system) if _is_published(e))
            for check in map(known.checks.of, published) if len(system.solutes) == 1 else ():
                if own := [x for x in check.patches if check.held.get(x.paper) == work]:
                    patch = max(own, key=lambda one: one.high[1])
                    found.append(-patch.bias / check.usual_in(patch))
                    count += sum(one.points for one in own)
                    break
        if len(found) < _FEWEST_OTHER_SYSTEMS and count < _OR_POINTS:
            return 0.0
        low, median, high = np.quantile(found, (0.25, 0.5, 0.75)).tolist()
        return float(median) if low * high > 0 and abs(median) >= _LEAST_OFFSET else 0.0

    def _systems_of(self, work: str, property_name: str) -> set[str]:
        if (work, property_name) not in self._systems:
            filters = Filters(source=work, property=property_name)
            rows = (*self._loader.select(filters), *self._loader.select_converted(filters))
            self._systems[work, property_name] = {row.system for row in rows}
        return self._systems[work, property_name]

    def _sure_findings(self, system_name: str) -> set[int]:
        """Returns the points of a system that the audit is sure of, and no verdict has settled."""
        if system_name not in self._faulty:
            rules = [rule for rule in RULES if rule not in _NOT_HEEDED]
            filters, found = Filters(system=exact_name(system_name)), set[int]()
            for one in audit(self._connection, self._known, filters, rules):
                if one.confidence == "sure" and not one.status:
                    found.update(one.point_ids or self._runs.get(one.dataset_id or 0, ()))
            self._faulty[system_name] = found
        return self._faulty[system_name]

    @cached_property
    def _runs(self) -> dict[int, range]:
        every = (row for rows in self.rows.values() for row in rows)
        return {
            r.dataset_id: range(r.first_point_id, r.first_point_id + r.point_count) for r in every
        }

    def subjects(self) -> Iterator[tuple[KnownProperty, System]]:
        known = self._known
        for system_name, name in sorted(self.rows):
            yield known.properties.by_name[name], System.stored_as(system_name, known.substances)

    def refuse_indirect(self, property_: KnownProperty, system: System) -> None:
        """Refuses a property whose points count in the evaluation of another."""
        if (base := self.base_of(property_, system)) != property_:
            raise InputError(f"it follows from the {base.title}, and its points count there.")
        own = self.rows[system.name, property_.name]
        implied = (self._implied.get(r.dataset_id) for r in own if not is_converted(r))
        if property_.name not in _EVALUATED_AS_SUCH and (
            other := next(filter(None, implied), None)
        ):
            raise InputError(f"its points count as {other.replace('_', ' ')}.")

    @cached_property
    def _implied(self) -> dict[int, str]:
        every = (row for rows in self.rows.values() for row in rows)
        return {row.dataset_id: row.property for row in every if is_converted(row)}


def _is_published(equation: Equation) -> bool:
    return not equation.is_evaluated and equation.about.model != additive.NAME


def evaluate_one(
    connection: sa.Connection,
    known: CorrelationSet,
    property_: KnownProperty,
    system: System,
    own_name: str | None,
) -> Evaluation:
    survey = Survey(connection, known, system)
    base = survey.base_of(property_, system)
    if (system.name, base.name) not in survey.rows:
        warn_of_near_systems(connection, Filters(None, exact_name(system.name), property_.name))
        melt = exact_name(system.name.removesuffix(" + H2O"))
        hint = f" A melt is written {melt}." * (system.is_aqueous and len(system.solutes) == 1)
        raise NotFoundError(f"There are no points of the {property_.title} of {system.name}.{hint}")
    try:
        found = survey.evaluated(survey.gathered(base, system), own_name)
    except InputError as error:
        raise InputError(
            f"The {base.title} of {system.name} cannot be evaluated: {error}"
        ) from None
    if system.mole_fractions:
        found.choices.insert(0, "Took the points of all compositions, and not only that named.")
    if base != property_:
        found.choices.insert(
            0, f"Evaluated the {base.title}, from which the {property_.title} follows."
        )
    return found
