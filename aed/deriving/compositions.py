"""Gives stored points the composition that their ThermoML file states, where they lack it."""

from typing import Any

import numpy as np
import sqlalchemy as sa

from aed.correlations.medium import is_of_liquid
from aed.deriving.densities import Composer, Densities, FoundDensity
from aed.deriving.reported import Reported
from aed.exchange.thermoml_compositions import Members, StatedComposition
from aed.registry.systems import System
from aed.store.history import Change
from aed.store.schema.databank import composition, point

_SET_MOLALITY = point.update().where(point.c.id == sa.bindparam("number"))


def complete(change: Change, reported: Reported, densities: Densities) -> str:
    """Replaces the compositions of a dataset's points, and returns how they were found."""
    about, connection = reported.about, change.connection
    stated, first = about.stated, about.row.first_point_id
    assert stated
    cells, steps = about.cells(connection), stated.in_words()
    found: dict[Members, Any] = {}
    for members in stated.volumes:
        is_whole = members == stated.everything
        if not is_of_liquid("density", about.row.phase) and about.row.phase != "gas":
            density = FoundDensity(np.full(len(cells), np.nan), [])
        elif is_whole and about.row.property == "density":
            density = FoundDensity(reported.value, ["of the point itself"])
        else:
            mixture = System.of((stated.system.substances[n] for n in members), about.known)
            density = densities.find(
                reported, mixture, _composer(stated, cells, found, members, mixture)
            )
        found[members] = density.rho
        if density.sources:
            whose = "the" if is_whole else "the solvent's"
            steps[0] += f", with {density.in_words(whose)}"
    shares = stated.shares(cells, found)
    if stated.volumes and (lacking := shares.is_possible.count(False)):
        steps.append(f"no density gives the composition of {lacking:,} of its points")
    last = first + len(cells) - 1
    connection.execute(composition.delete().where(composition.c.point_id.between(first, last)))
    if len(stated.system.solutes) == 1:
        values = [{"number": n, "molality": m} for n, m in enumerate(shares.molality, first)]
        connection.execute(_SET_MOLALITY, values)
    change.add_bulk(
        composition, composition.c.keys(), [(first + at, *rest) for at, *rest in shares.rows]
    )
    return "; ".join(steps)


def _composer(
    stated: StatedComposition,
    cells: Any,
    found: dict[Members, Any],
    members: Members,
    mixture: System,
) -> Composer:
    """The solvent's composition does not depend on the solution's density, so any will do."""
    order = [stated.system.substances.index(one) for one in mixture.substances]

    def compose(places: Any, rho: Any) -> Any:
        own = {key: found[key][places] if key in found else 2.0 for key in stated.volumes}
        x = stated.mole_fractions(cells[places], own | {members: rho})[:, order]
        return x / x.sum(axis=1, keepdims=True)

    return compose
