"""The directly measured values of the ThermoML sample, for liquid solutions of inorganic salts."""

import tempfile
import warnings
import zlib
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import test_files

import aed

GOOD_WITHIN = {
    "density": 0.01,
    "viscosity": 0.10,
    "thermal_conductivity": 0.05,
    "electrical_conductivity": 0.05,
    "vapor_pressure": 0.05,
    "osmotic_coefficient": 0.05,
    "water_activity": 0.05,
}
_POINTS = """
SELECT m.point_id, d.doi, m.short_code, m.system, m.property, m.temperature_c AS t,
       m.pressure_mpa AS p, m.value,
       coalesce(2 * m.uncertainty / coalesce(m.coverage_factor, 2), 0) AS own_uncertainty
FROM measurements m JOIN datasets d ON d.dataset_id = m.dataset_id
WHERE d.origin = 'ThermoML' AND m.system LIKE '% + H2O' AND m.temperature_c IS NOT NULL
  AND (m.phase = 'liquid' OR m.property = 'vapor_pressure' AND m.phase = 'gas')
"""


@contextmanager
def sample_database(location=None):
    """Yields a database with the sample: the one at `location`, or a new one. None without it."""
    if location:
        with aed.connect(location) as db:
            yield db
    elif not (sample := test_files("data/collections/thermoml/sample.tgz")):
        yield None
    else:
        with tempfile.TemporaryDirectory() as folder, aed.connect(Path(folder, "s.sqlite")) as db:
            with warnings.catch_warnings(action="ignore", category=aed.AedWarning):
                db.init()
                db.collect("thermoml", from_path=sample)
            yield db


def half_of(doi):
    return "AB"[zlib.crc32(doi.lower().encode()) % 2]


def measured_points(db, properties=tuple(GOOD_WITHIN)):
    """Returns a frame with a row for each point, whose `molality` is a dict by solute.

    `half` parts the papers by their DOI, which shows how much a figure depends on their choice.
    """
    points = db.sql(_POINTS)
    points = points[points.property.isin(properties)].copy()
    amounts = {}
    parts = db.sql(
        "SELECT point_id, substance, molality FROM compositions WHERE substance <> 'H2O'"
    )
    for number, label, molality in parts.itertuples(index=False):
        amounts.setdefault(number, {})[label] = molality
    points["molality"] = points.point_id.map(amounts)
    # Pure water in a solution's table is no solution.
    is_solution = points.molality.map(lambda m: isinstance(m, dict) and sum(m.values()) > 0)
    points = points[is_solution].copy()
    points.loc[points.property == "vapor_pressure", "p"] = np.nan
    points["half"] = points.doi.map(half_of)
    return points.reset_index(drop=True)


def answers(db, points, correlation=None):
    """Returns the points with aed's value, uncertainty and correlation, empty where it has none."""
    found = points.assign(ours=np.nan, uncertainty=np.nan, stated=np.nan, correlation=None)
    for (name, system, has_p), own in points.groupby(["property", "system", points.p.notna()]):
        molality = {salt: own.molality.str[salt].to_numpy() for salt in own.molality.iloc[0]}
        state = {"temperature": own.t.to_numpy(), "pressure": own.p.to_numpy() if has_p else None}
        try:
            with warnings.catch_warnings(action="ignore", category=aed.AedWarning):
                answer = db.value(
                    name, system, molality=molality, correlation=correlation, errors="mask", **state
                )
        except aed.AedError:
            continue
        found.loc[own.index, "ours"] = answer.value
        found.loc[own.index, "uncertainty"] = answer.uncertainty
        found.loc[own.index, "stated"] = answer.stated_uncertainty
        found.loc[own.index, "correlation"] = answer.correlation
    return found


def shares(points, column):
    """Returns the shares that get an answer and a good one, each averaged over papers."""
    is_good = (points[column] / points.value - 1).abs() <= points.property.map(GOOD_WITHIN)
    marks = pd.DataFrame({"answered": points[column].notna(), "good": is_good})
    return marks.groupby(points.doi).mean().mean()
