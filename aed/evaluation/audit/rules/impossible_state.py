"""Finds a value or a state that is physically impossible."""

from collections.abc import Iterator

import numpy as np

from aed.evaluation.audit.examined import ExaminedDataset
from aed.evaluation.audit.findings import Confidence, Finding, finding
from aed.evaluation.dataset_arrays import calculated
from aed.quantities import water

# No common brine is liquid below this; and below this share of water's vapor pressure it boils.
_COLDEST_BRINE_C = -80.0
_BOILS_BELOW = 0.15
_SUPERSATURATED = 1.05
_FAR_SUPERSATURATED = 1.15


def find(examined: ExaminedDataset) -> Iterator[Finding]:
    dataset, known = examined.dataset, examined.known
    name, medium, value = dataset.property.name, dataset.medium, dataset.value
    is_fraction = name in ("mole_fraction", "mass_fraction", "water_activity")
    cases = {
        "the value cannot be negative": (value < 0) & (is_fraction or not dataset.property.signed),
        "the value cannot be above 1": (value > 1.001) & is_fraction,
        'the value cannot be 0; if that stands for "not measured", import with --missing 0': (
            value == 0
        )
        & (name in ("density", "viscosity", "thermal_conductivity", "heat_capacity")),
    }
    confidences: dict[str, Confidence] = {}
    for other, values in dataset.others.items():
        if other.startswith(
            ("temperature", "pressure", "molality", "mole fraction", "mass fraction")
        ):
            cases[f"such a {other} cannot be"] = (values < 0) | (values > 1) & ("fraction" in other)
    if (
        medium.kind != "melt"
        and dataset.is_liquid()
        and name not in ("solubility", "vapor_pressure")
    ):
        m = dataset.concentration()
        cases["so dilute a solution is not liquid there"] = (
            (dataset.t > water.CRITICAL_C + 60) & (m < 1)
        ) | ((dataset.t < _COLDEST_BRINE_C) & (m < 5))
        if (is_hot := (dataset.t > 60) & (m < 10) & np.isfinite(dataset.p)).any():
            least = _BOILS_BELOW * water.vapor_pressures(np.nan_to_num(dataset.t))
            cases["the liquid would boil"] = is_hot & (dataset.p < least)
        # With the solubility of a gas, the pressure is often that gas's partial pressure.
        if is_fraction or name.startswith(("molality", "amount")):
            confidences["the liquid would boil"] = "doubtful"
        solubility = known.properties.get("solubility")
        if (
            solubility
            and medium.is_one_salt
            and (limits := known.ranked(solubility, dataset.system))
        ):
            state = dataset.only(slice(None))
            state.p = np.full(len(dataset), np.nan)
            why = f"that is above the solubility by {limits[0].name}"
            excess = m / calculated(state, limits).value
            cases[why] = excess > _SUPERSATURATED
            # A solution can be measured while it is a little supersaturated.
            confidences[why] = "likely" if (excess > _FAR_SUPERSATURATED).any() else "doubtful"
    for why, rows in cases.items():
        if count := np.count_nonzero(rows):
            at, more = (
                int(np.argmax(rows)),
                (f" So are {count - 1} more of its points." if count > 1 else ""),
            )
            message = (
                f"{dataset.printed[at]} at {dataset.state_in_words(at)} is impossible: {why}.{more}"
            )
            yield finding(
                "impossible-state",
                dataset,
                at if count == 1 else None,
                message,
                rows=np.flatnonzero(rows) if count < len(dataset) else (),
                confidence=confidences.get(why, "sure"),
            )
