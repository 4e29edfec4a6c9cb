"""How far sound measurements of a property usually lie from its true value.

Nothing is believed to be better than a share of this, and it stands in where no second source
shows the scatter. The figures are ours. They are round, and were chosen with the ThermoML sample
in view.
"""

from typing import Any, NamedTuple

from aed.correlations.medium import Medium


class UsualScatter(NamedTuple):
    """Relative standard deviations. A solution's is `base + per_fraction * w`.

    Much of it comes from errors of concentration, so it grows with the solutes' mass fraction w.
    An equation that misses its own points by more than `tolerated` does not describe them.
    """

    base: float
    per_fraction: float
    tolerated: float

    def at(self, w: Any) -> Any:
        return self.base + self.per_fraction * w

    @property
    def gross(self) -> float:
        """A larger deviation is no scatter, but a wrong unit, substance or phase."""
        return 3 * self.tolerated

    def formula(self) -> str:
        return (
            f"({self.base:g} + {self.per_fraction:g} * w)" if self.per_fraction else f"{self.base}"
        )


_OF_SOLUTIONS = {
    "density": UsualScatter(1e-4, 0.005, 0.01),
    "viscosity": UsualScatter(0.003, 0.05, 0.08),
    "thermal_conductivity": UsualScatter(0.007, 0, 0.04),
    "electrical_conductivity": UsualScatter(0.02, 0, 0.08),
    "heat_capacity": UsualScatter(0.002, 0.015, 0.03),
    "surface_tension": UsualScatter(0.004, 0.01, 0.04),
    "osmotic_coefficient": UsualScatter(0.01, 0, 0.05),
    "activity_coefficient": UsualScatter(0.02, 0, 0.08),
    "water_activity": UsualScatter(5e-4, 0.015, 0.03),
    "vapor_pressure": UsualScatter(0.005, 0.02, 0.05),
    "solubility": UsualScatter(0.02, 0, 0.06),
    # In K, since it is no share of anything.
    "boiling_point": UsualScatter(0.02, 0.5, 1.0),
    "freezing_point": UsualScatter(0.02, 0, 0.08),
}
_OF_MELTS = {
    "density": UsualScatter(0.004, 0, 0.02),
    "viscosity": UsualScatter(0.03, 0, 0.1),
    "thermal_conductivity": UsualScatter(0.08, 0, 0.15),
    "heat_capacity": UsualScatter(0.04, 0, 0.1),
}
_OF_OTHERS = UsualScatter(0.01, 0, 0.1)


def usual_scatter(property_name: str, medium: Medium) -> UsualScatter:
    found = (_OF_MELTS if medium.kind == "melt" else _OF_SOLUTIONS).get(property_name, _OF_OTHERS)
    if medium.has_mass_fractions and property_name != "solubility":
        return found
    # A fifth is the mass fraction of a usual brine.
    return UsualScatter(found.at(0.2 * bool(medium.labels)), 0, found.tolerated)
