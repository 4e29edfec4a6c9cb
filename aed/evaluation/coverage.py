"""Where there are measurements, and where there are none."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from aed.correlations.batch import evaluate
from aed.correlations.catalogue import Catalogue
from aed.correlations.choice import Choice
from aed.correlations.equation import AT_OWN_PRESSURE
from aed.correlations.medium import medium_of
from aed.correlations.ranges import AMBIENT_MARGIN, DEFAULT_MAX_MOLALITY
from aed.evaluation.samples import Sample
from aed.quantities.water import ATMOSPHERE_MPA, ambient_pressures
from aed.registry.properties import KnownProperty
from aed.registry.systems import System

Span = tuple[float, float]
DEFAULT_TEMPERATURES, DEFAULT_PRESSURES = (0.0, 350.0), (ATMOSPHERE_MPA, 50.0)
# As shares of the region: the least gap that is named at an end, and between measurements.
_AT_AN_END, _BETWEEN = 0.05, 0.2


class Gap(NamedTuple):
    variable: str
    low: float | None
    high: float | None
    message: str


class Region(NamedTuple):
    """With no `m`, it reaches to saturation."""

    t: Span | None = None
    m: Span | None = None
    p: Span | None = None


def curve(known: Catalogue, name: str, system: System, t: Any, m: float = 0.0) -> Any:
    """A recommended solubility or vapor pressure; NaN where none holds."""
    property_ = known.properties.get(name)
    found = (
        [e for e in known.of(property_, system) if e.about.rank is not None] if property_ else []
    )
    amounts = [np.full(len(t), m) for _ in system.solutes]
    return evaluate(Choice(found), t, None, amounts).value if found else np.full(len(t), np.nan)


def temperatures(
    known: Catalogue,
    property_: KnownProperty,
    system: System,
    samples: Sequence[Sample],
    region: Region,
) -> Span:
    """A melt has no default region but that of its own data and equations."""
    ends = [x for sample in samples for x in sample.t[np.isfinite(sample.t)].tolist()]
    ends += [end for equation in known.of(property_, system) for end in equation.spans["t"]]
    is_melt = medium_of(system).kind == "melt" and ends
    return region.t or ((min(ends), max(ends)) if is_melt else DEFAULT_TEMPERATURES)


def gaps(
    known: Catalogue,
    property_: KnownProperty,
    system: System,
    samples: Sequence[Sample],
    region: Region,
    measured_systems: Sequence[str],
) -> list[Gap]:
    """`samples` are the accepted measurements; `measured_systems` all that have any."""
    medium = medium_of(system)
    t, p, m = (
        np.concatenate([[], *column])
        for column in (
            [s.t for s in samples],
            [s.p for s in samples],
            [s.concentration() for s in samples],
        )
    )
    span = temperatures(known, property_, system, samples, region)
    inside = (
        (t >= span[0])
        & (t <= span[1])
        & ((m >= region.m[0]) & (m <= region.m[1]) if region.m else True)
    )
    t, p, m = t[inside], p[inside], m[inside]
    found = list(_along("temperature", "°C", t, span))
    if medium.kind == "solution" and medium.labels and property_.name != "solubility":
        limits = curve(known, "solubility", system, np.linspace(*span, 50))
        top = (
            float(f"{np.nanmax(limits):.3g}") if np.isfinite(limits).any() else DEFAULT_MAX_MOLALITY
        )
        reach = f" Saturation lies at up to {top:g} mol/kg." * bool(
            not region.m and np.isfinite(limits).any()
        )
        found += (
            g._replace(message=g.message + reach * (g.high == top))
            for g in _along("molality", "mol/kg", m, region.m or (0.0, top))
        )
    if property_.name not in AT_OWN_PRESSURE:
        low, high = region.p or DEFAULT_PRESSURES
        raised = p[p > AMBIENT_MARGIN * ambient_pressures(t * (medium.kind != "melt"))]
        if len(raised):
            found += _along("pressure", "MPa", np.nan_to_num(p, nan=ATMOSPHERE_MPA), (low, high))
        elif high > ATMOSPHERE_MPA * AMBIENT_MARGIN:
            found.append(
                Gap(
                    "pressure",
                    low,
                    high,
                    f"No accepted measurement at raised pressure, up to {high:g} MPa.",
                )
            )
    own = set(system.name.split(" + "))
    if len(system.solutes) == 1 and not any(
        own < set(name.split(" + ")) for name in measured_systems
    ):
        found.append(
            Gap(
                "mixture",
                None,
                None,
                f"No accepted measurement for mixtures of {medium.labels[0]} with other salts.",
            )
        )
    return found


def _along(name: str, unit: str, values: Any, span: Span) -> Iterator[Gap]:
    low, high = span
    levels = np.unique(values[(values >= low) & (values <= high)]).tolist()
    if not levels:
        yield Gap(name, low, high, f"No accepted measurement from {low:g} to {high:g} {unit}.")
        return
    if levels[0] - low > _AT_AN_END * (high - low):
        yield Gap(name, low, levels[0], f"No accepted measurement below {levels[0]:g} {unit}.")
    for below, above in pairwise(levels):
        if above - below > _BETWEEN * (high - low):
            yield Gap(
                name,
                below,
                above,
                f"No accepted measurement between {below:g} and {above:g} {unit}.",
            )
    if high - levels[-1] > _AT_AN_END * (high - low):
        yield Gap(name, levels[-1], high, f"No accepted measurement above {levels[-1]:g} {unit}.")
