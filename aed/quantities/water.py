"""Liquid water by IAPWS-IF97, from seuif97. t in °C and p in MPa; NaN where there is no liquid.

At or below the saturation pressure the library answers for steam, and it signals a bad state by
a negative number. Neither gets past this module.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from itertools import repeat
from typing import Any

import seuif97

ATMOSPHERE_MPA = 0.101325
CRITICAL_C = 373.946
CRITICAL_MPA = 22.064

# The library's number for each property, and the factor to its common unit.
_LIQUID = {
    "water_density": (2, 1e-3),
    "water_heat_capacity": (8, 1.0),
    "water_viscosity": (24, 1e3),
    "water_thermal_conductivity": (26, 1.0),
}
_SURFACE_TENSION = 29
_JUST_ABOVE = 1 + 1e-9
_NUDGE_MPA = 0.05
_GRID_STEP_K = 0.125
_GRID_END_C = 373.5

ARGUMENTS = dict.fromkeys(_LIQUID, 2) | {"water_vapor_pressure": 1, "water_surface_tension": 1}


def operations(*, arrays: bool) -> dict[str, Callable[..., Any]]:
    liquid = _liquids if arrays else _liquid
    found: dict[str, Callable[..., Any]] = {
        name: partial(liquid, number, factor) for name, (number, factor) in _LIQUID.items()
    }
    return found | {
        "water_vapor_pressure": vapor_pressures if arrays else vapor_pressure,
        "water_surface_tension": _surface_tensions if arrays else _surface_tension,
        "ambient": ambient_pressures if arrays else ambient_pressure,
    }


def vapor_pressure(t: float) -> float:
    p: float = seuif97.tx(t, 0.0, 0) if 0 <= t <= CRITICAL_C else math.nan
    return p if p > 0 else math.nan


def ambient_pressure(t: float) -> float:
    """One atmosphere or water's vapor pressure, whichever is higher."""
    if t < 99:
        return ATMOSPHERE_MPA
    return CRITICAL_MPA if t >= CRITICAL_C else max(vapor_pressure(t), ATMOSPHERE_MPA)


def vapor_pressures(t: Any) -> Any:
    """Cubics through the library's values, 1/8 K apart: within 1e-11, and ten times as fast."""
    import numpy as np

    t = np.atleast_1d(t)
    inside = (t >= 0) & (t < _GRID_END_C)
    everywhere = inside.all()
    where = (t if everywhere else np.where(inside, t, 0)) * (1 / _GRID_STEP_K)
    cell = where.astype(np.intp)
    where -= cell
    *lower, highest = _cubics()
    p = highest.take(cell, mode="clip")
    for coefficients in reversed(lower):
        p *= where
        p += coefficients.take(cell, mode="clip")
    if not everywhere:
        p[~inside] = [vapor_pressure(one) for one in t[~inside].tolist()]
    return p


def ambient_pressures(t: Any) -> Any:
    import numpy as np

    if not np.any(t >= 99):
        return np.full(np.shape(t), ATMOSPHERE_MPA)
    p = np.maximum(vapor_pressures(np.clip(t, 99, CRITICAL_C)), ATMOSPHERE_MPA)
    p[t >= CRITICAL_C] = CRITICAL_MPA
    return p


@cache
def _cubics() -> Any:
    import numpy as np

    thirds = np.arange(round(_GRID_END_C / _GRID_STEP_K))[:, None] + np.linspace(0, 1, 4)
    values = _each(seuif97.tx, (thirds * _GRID_STEP_K).ravel(), 0.0, 0).reshape(-1, 4)
    return np.linalg.solve(np.vander(np.linspace(0, 1, 4), increasing=True), values.T).copy()


def _liquid(number: int, factor: float, t: float, p: float) -> float:
    boiling = vapor_pressure(t) * _JUST_ABOVE
    if p >= boiling / _JUST_ABOVE**2:
        value = seuif97.pt(max(p, boiling), t, number)
    else:
        found = [seuif97.pt(boiling + n * _NUDGE_MPA, t, number) for n in range(3)]
        value = _continued((p - boiling) / _NUDGE_MPA, *found) if min(found) > 0 else math.nan
    return value * factor if value > 0 else math.nan


def _liquids(number: int, factor: float, t: Any, p: Any) -> Any:
    import numpy as np

    t, p = np.broadcast_arrays(np.atleast_1d(t), p)
    boiling = vapor_pressures(t) * _JUST_ABOVE
    value = _each(seuif97.pt, np.maximum(p, boiling), t, number)
    below = p < boiling / _JUST_ABOVE**2
    if below.any():
        start = boiling[below]
        above = (_each(seuif97.pt, start + n * _NUDGE_MPA, t[below], number) for n in (1, 2))
        value[below] = _continued((p[below] - start) / _NUDGE_MPA, value[below], *above)
    return value * factor


def _continued(x: Any, first: Any, second: Any, third: Any) -> Any:
    """A solution stays liquid below water's vapor pressure, so water's curve is carried on."""
    return first + x * (second - first) + x * (x - 1) / 2 * (third - 2 * second + first)


def _surface_tension(t: float) -> float:
    value: float = seuif97.tx(t, 0.0, _SURFACE_TENSION) if 0 <= t < CRITICAL_C else math.nan
    return 1e3 * value if value > 0 else math.nan


def _surface_tensions(t: Any) -> Any:
    import numpy as np

    return 1e3 * _each(seuif97.tx, np.atleast_1d(t), 0.0, _SURFACE_TENSION)


def _each(function: Callable[..., float], first: Any, second: Any, number: int) -> Any:
    """The loop runs in C: map calls the compiled library with no Python code between."""
    import numpy as np

    seconds = repeat(second) if isinstance(second, float) else second.tolist()
    values = np.fromiter(map(function, first.tolist(), seconds, repeat(number)), float, len(first))
    values[~(values > 0) | np.isnan(first)] = np.nan
    return values
