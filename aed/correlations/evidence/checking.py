"""Checks the correlations of a database against its measurements, each on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING

from aed.correlations.equation import Equation
from aed.correlations.evidence.check import EquationCheck
from aed.correlations.evidence.held import HeldPoints, held_points
from aed.correlations.evidence.patches import checked_points, patches_of
from aed.correlations.evidence.shipped_figures import family_of, shipped_patches, typical_scatter
from aed.correlations.models import ratios

if TYPE_CHECKING:
    from aed.correlations.correlation_set import CorrelationSet


class EquationChecks:
    """A paper that is held is judged by its points, in place of its shipped figures."""

    def __init__(self, known: CorrelationSet) -> None:
        self._known = known
        self._checks: dict[Equation, EquationCheck] = {}
        self._held: dict[tuple[object, ...], HeldPoints] = {}

    def of(self, equation: Equation, component: str | None = None) -> EquationCheck:
        """`component` is the salt of a mixture whose own property the equation gives."""
        if equation not in self._checks:
            self._checks[equation] = self._made(equation, component)
        return self._checks[equation]

    def held(self, equation: Equation, component: str | None) -> HeldPoints:
        key = (equation.property.id, equation.medium.name, component)
        if key not in self._held:
            with self._known.reading() as connection:
                found = held_points(connection, equation.property, equation.medium, component)
            self._held[key] = found
        return self._held[key]

    def _made(self, equation: Equation, component: str | None) -> EquationCheck:
        held = self.held(equation, component)
        points = list(checked_points(equation, held.points))
        others = (x for x in shipped_patches(equation, component) if x.paper not in held.papers)
        stored = [equation, *(part for _, part, _ in equation.stored_parts())]
        fits = (one for one in stored if one.about.provenance == "fitted" and one.about.id)
        return EquationCheck(
            equation,
            sorted([*patches_of(equation, points), *others]),
            typical_scatter(family_of(equation)),
            points,
            held.papers,
            sorted({doi for one in fits for doi in self._known.fitted_papers(one)}),
            held.is_thinned,
            [self.of(part) for part in parts_that_speak(equation)],
        )


def parts_that_speak(equation: Equation) -> list[Equation]:
    """Returns the factors of a ratio, or the single solutes' own equations in a mixture's."""
    parts = [part for _, part, _ in equation.parts]
    if equation.about.model == ratios.NAME:
        return parts
    if equation.medium.kind != "solution" or len(equation.medium.labels) < 2:
        return []
    alike = [part for part in dict.fromkeys(parts) if part.property == equation.property]
    inner = (parts_that_speak(part) if part.medium == equation.medium else [part] for part in alike)
    return [
        one for own in inner for one in own if set(one.medium.labels) & {*equation.medium.labels}
    ]
