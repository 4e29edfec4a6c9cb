import numpy as np
import pytest

import aed

NACL, KCL, CACL2, SEA = "NaCl+H2O", "KCl+H2O", "CaCl2+H2O", "seawater"


def at(t, p=None, **amounts):
    names = {"m": "molality", "S": "salinity", "x": "mole_fraction"}
    return {"temperature": t, "pressure": p} | {names[k]: v for k, v in amounts.items()}


# Each row ends with the expected value, and the tolerance in %.
INDEPENDENT = [
    # With no salt these are water, by CoolProp.
    ("Driesner07", "density", NACL, at(450, 150, m=0), 0.692071, 0.01),
    ("Driesner07", "enthalpy", NACL, at(300, 150, m=0), 1345.97, 0.01),
    ("DriesnerHeinrich07", "vapor_pressure", NACL, at(300, m=0), 8.5879, 0.01),
    ("Yusufova75:IAPWS", "thermal_conductivity", NACL, at(320, 30, m=0), 0.55512, 0.02),
    ("Sharqawy10", "boiling_point", SEA, at(None, 0.5, S=0), 151.831, 0.01),
    # Melinder's equations, by CoolProp.
    ("Driesner07", "density", NACL, at(30, m=2), 1.07012, 0.1),
    ("Mao08", "density", NACL, at(30, m=2), 1.07012, 0.1),
    ("Driesner07", "heat_capacity", NACL, at(30, m=2), 3.7184, 4),
    ("Mao09", "viscosity", NACL, at(30, m=2), 0.9701, 2),
    ("Klyukin17", "viscosity", NACL, at(30, m=2), 0.9701, 9),
    ("Aed26:CaCl2-viscosity-fit", "viscosity", CACL2, at(30, m=2), 1.4185, 3),
    ("Conde04", "thermal_conductivity", CACL2, at(30, m=2), 0.5920, 1.2),
    # Laliberté's equation, by thermo.
    ("AlGhafri12", "density", CACL2, at(30, m=2), 1.15571, 0.1),
    ("Mao08", "density", CACL2, at(30, m=2), 1.15571, 0.1),
    ("AlGhafri12", "density", KCL, at(30, m=2), 1.07984, 0.1),
    ("Mao08", "density", KCL, at(30, m=2), 1.07984, 0.1),
    # The program aquasol.
    ("Dutcher10", "surface_tension", NACL, at(25, m=4), 78.203, 0.01),
    ("Dutcher10", "surface_tension", "MgCl2+H2O", at(25, m=2), 78.945, 0.01),
    ("DriesnerHeinrich07", "solubility", NACL, at(40), 6.2227, 0.5),
    ("Aed26:KCl-solubility-fit", "solubility", KCL, at(30), 4.9947, 1),
    # TEOS-10 by gsw, and then CoolProp's refit of sea water.
    ("Nayar16", "density", SEA, at(15, 10, S=35), 1.03020, 0.06),
    ("Sharqawy10", "heat_capacity", SEA, at(15, S=35), 3.9939, 0.3),
    ("Sharqawy10", "density", SEA, at(60, S=50), 1.02003, 0.05),
    ("Sharqawy10", "viscosity", SEA, at(60, S=50), 0.5252, 0.9),
    ("Nayar16", "vapor_pressure", SEA, at(60, S=50), 0.019404, 0.26),
    # CoolProp's solar salt.
    ("Zavoico01", "density", "solar salt", at(450), 1.8038, 0.01),
    ("Zavoico01", "viscosity", "solar salt", at(450), 1.47242, 0.01),
    ("Zavoico01", "thermal_conductivity", "solar salt", at(450), 0.5285, 0.01),
    ("JanzSRD27:mixing-rule", "density", "solar salt", at(450), 1.8038, 0.3),
    # By hand: 2.28022 - 7.33e-4 * 600, 0.116 exp(31200 / 8314.46), and 84.2 / 41.2911.
    ("Du18", "density", "HITEC", at(326.85), 1.84042, 0.001),
    ("Cantor68", "viscosity", "FLiBe", at(726.85), 4.9448, 0.01),
    ("Rogers82", "heat_capacity", "FLiNaK", at(726.85), 2.03918, 0.001),
]


@pytest.mark.parametrize(("name", "of", "system", "state", "expected", "percent"), INDEPENDENT)
def test_an_equation_meets_an_independent_value(seeded, name, of, system, state, expected, percent):
    varied = "pressure" if state["temperature"] is None else "temperature"
    for asked in (state, state | {varied: [state[varied]] * 2}):
        found = seeded.value(of, system, correlation=name, **asked).value
        assert np.ravel(found)[0] == pytest.approx(expected, rel=percent / 100)


@pytest.mark.parametrize(
    ("name", "of", "system", "state"),
    [
        ("Driesner07", "density", NACL, at(25, m=8)),  # Halite would fall out.
        ("Driesner07", "density", NACL, at(450, 30, m=2)),  # Liquid and vapor.
        ("Driesner07", "density", NACL, at(400, 28.2, m=0.001)),  # Lighter than critical water.
        ("Klyukin17", "viscosity", NACL, at(350, 10, m=11)),  # It boils.
        ("DriesnerHeinrich07", "vapor_pressure", NACL, at(450, m=0.1)),  # There is no liquid.
        ("DriesnerHeinrich07", "vapor_pressure", NACL, at(100, m=8)),
        ("DriesnerHeinrich07", "solubility", NACL, at(300, 1)),
        ("Watanabe21", "electrical_conductivity", NACL, at(25, m=0.1)),
        ("Aed26:CaCl2-viscosity-fit", "viscosity", CACL2, at(150, m=4)),
    ],
)
def test_a_state_beyond_a_boundary_is_refused(seeded, name, of, system, state):
    for t in (state["temperature"], [state["temperature"]]):
        with pytest.raises(aed.RangeError, match="out of range"):
            seeded.value(of, system, correlation=name, **state | {"temperature": t})


@pytest.mark.parametrize(
    ("system", "name"),
    [
        ("0.5NaNO3-0.5KNO3", "Nissen80"),
        ("solar salt", "Zavoico01"),
        ("0.3NaNO3-0.7KNO3", "JanzSRD27:mixing-rule"),
    ],
)
def test_a_nitrate_melt_prefers_the_equation_of_its_own_composition(seeded, system, name):
    assert seeded.value("viscosity", system, temperature=400).correlation == name


@pytest.mark.parametrize(("system", "percent"), [(NACL, 0.9), (KCL, 2.5)])
def test_the_uncertainty_of_potter77_is_a_share_of_the_molality(seeded, system, percent):
    answer = seeded.value("solubility", system, temperature=200, correlation="Potter77")
    assert answer.stated_uncertainty / answer.value == pytest.approx(percent / 100)
