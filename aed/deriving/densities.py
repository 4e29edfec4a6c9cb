"""Finds the density that a conversion needs, and names where it came from."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import sqlalchemy as sa

from aed.correlations.batch import evaluate
from aed.correlations.choice import Choice
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.medium import is_of_liquid
from aed.deriving.reported import (
    DESCRIBED,
    Described,
    Reported,
    molalities,
    molar_masses,
    read_reported,
)
from aed.quantities import water
from aed.quantities.concentration import settled_density
from aed.registry.systems import System
from aed.store import views
from aed.store.schema import registry
from aed.store.schema.databank import dataset

WATER_BY = "water by IAPWS-IF97"
# Below this mass fraction of solutes, water's density is within 0.1 % of the solution's.
DILUTE = 1e-3
_SAME_K, _SAME_MPA, _SAME_SHARE = 0.06, 0.03, 2e-4
Composer = Callable[[Any, Any], Any]
"""Gives the mole fractions of some points, from their places and a density for each."""


class FoundDensity(NamedTuple):
    """`rho` is in g/cm3, and NaN where none was found."""

    rho: Any
    sources: list[str]

    def in_words(self, whose: str = "the") -> str:
        return f"{whose} density {', or else '.join(self.sources)}"


def water_at(name: str, t: Any, p: Any) -> Any:
    """Returns a property of liquid water. Where `p` is NaN, that is at 1 atm or saturation."""
    t = np.where(np.isnan(t), -1, t)
    p = np.where(np.isnan(p), water.ambient_pressures(t), p)
    return water.operations(arrays=True)[f"water_{name}"](t, p)


class Densities:
    """Prefers the paper's own measurement at the same state, and then a recommended correlation.

    Nothing is interpolated or extrapolated. Water's density serves for a very dilute solution.
    """

    def __init__(self, connection: sa.Connection, known: CorrelationSet) -> None:
        self.connection, self._known = connection, known
        self._of_work: tuple[int, list[Reported]] = (0, [])

    def forget(self) -> None:
        """Makes the next use read the measured densities again."""
        self._of_work = (0, [])

    def find(self, at: Reported, system: System, compose: Composer) -> FoundDensity:
        """Returns the density of `system` at each point's temperature and pressure."""
        found = FoundDensity(np.full(len(at.t), np.nan), [])
        for way in (self._measured, self._calculated, self._of_water):
            if len(waiting := np.flatnonzero(np.isnan(found.rho) & np.isfinite(at.t))):
                for places, rho, source in way(at, system, compose, waiting):
                    if len(places):
                        found.rho[places] = rho
                        found.sources.extend({source} - {*found.sources})
        return found

    def _measured(
        self, at: Reported, system: System, compose: Composer, waiting: Any
    ) -> Iterator[tuple[Any, Any, str]]:
        """A measurement fits if its density gives the point the measurement's own composition."""
        total, count = np.zeros((2, len(at.t)))
        for other in self._densities_of(at.about.row.citation_id):
            members = other.about.system.substances
            if not set(system.substances) & set(members):
                continue
            absent = np.zeros(len(other.t))
            columns = [
                other.x[:, members.index(s)] if s in members else absent for s in system.substances
            ]
            x = np.column_stack(columns)
            is_near = abs(at.t[waiting, None] - other.t) <= _SAME_K
            ours, theirs = (np.nan_to_num(p, nan=water.ATMOSPHERE_MPA) for p in (at.p, other.p))
            is_near &= abs(ours[waiting, None] - theirs) <= _SAME_MPA + 0.005 * theirs
            mine, its = np.nonzero(is_near & (abs(x.sum(axis=1) - 1) < 1e-9) & (other.value > 0))
            if len(mine):
                composed = compose(waiting[mine], other.value[its])
                fits = (abs(composed - x[its]) <= _SAME_SHARE * x[its]).all(axis=1)
                np.add.at(total, waiting[mine[fits]], other.value[its[fits]])
                np.add.at(count, waiting[mine[fits]], 1)
        places = np.flatnonzero(count)
        yield places, total[places] / count[places], "measured in the same paper"

    def _calculated(
        self, at: Reported, system: System, compose: Composer, waiting: Any
    ) -> Iterator[tuple[Any, Any, str]]:
        density = self._known.properties.get("density")
        if not (equations := self._known.ranked(density, system) if density else []):
            return
        t, p = at.t[waiting], at.p[waiting]
        p = equations[0].medium.with_ambient(t, p) if np.isfinite(p).any() else None

        def calculated(rho: Any, *, extrapolate: bool) -> Any:
            x = compose(waiting, np.broadcast_to(rho, len(waiting)))
            amounts = molalities(x) if system.is_aqueous else x
            return evaluate(Choice(equations, extrapolate=extrapolate), t, p, list(amounts.T))

        rho = settled_density(lambda guess: calculated(guess, extrapolate=True).value)
        found = calculated(rho, extrapolate=False)
        for number, equation in enumerate(equations):
            own = found.chosen == number
            yield waiting[own], found.value[own], f"by {equation.name}"

    def _of_water(
        self, at: Reported, system: System, compose: Composer, waiting: Any
    ) -> Iterator[tuple[Any, Any, str]]:
        if system.is_aqueous:
            rho = water_at("density", at.t[waiting], at.p[waiting])
            grams = compose(waiting, rho) * molar_masses(system)
            own = grams[:, :-1].sum(axis=1) <= DILUTE * grams.sum(axis=1)
            own &= np.isfinite(rho)
            yield waiting[own], rho[own], f"of {WATER_BY}, below {100 * DILUTE:g} wt % of solutes"

    def _densities_of(self, work: int) -> list[Reported]:
        """Returns a work's measured densities of liquids, with NaN for those that are doubted."""
        if self._of_work[0] != work:
            query = DESCRIBED.where(dataset.c.citation_id == work, dataset.c.kind == "experimental")
            rows = self.connection.execute(query.where(registry.property_.c.name == "density"))
            liquids = [row for row in rows if is_of_liquid("density", row.phase)]
            sets = [Described(row, self._known.substances) for row in liquids]
            found = {one.about.row.id: one for one in read_reported(self.connection, sets)}
            verdicts = views.judgements.c
            doubts = sa.select(verdicts.dataset_id, verdicts.point_id).where(
                verdicts.status != "accepted", verdicts.dataset_id.in_(found)
            )
            for number, point_id in self.connection.execute(doubts) if found else ():
                first = found[number].about.row.first_point_id
                found[number].value[point_id - first if point_id else slice(None)] = np.nan
            self._of_work = work, list(found.values())
        return self._of_work[1]
