"""Mixtures that are put together from their solutes' parameters."""

import numpy as np
import pytest

import aed

# Sea water of 35 g/kg, as salts in mol/kg.
SEA = {"NaCl": 0.4275, "MgCl2": 0.0547, "Na2SO4": 0.0293, "CaCl2": 0.0107, "KCl": 0.0106}
OWN = """
    [[citation]]
    short_code = "Lab26"
    title = "Made up"

    [[correlation]]
    source = "Lab26"
    system = "{system}"
    range = {{ t = [15, 40], m = [0, 3] }}
    {fields}
"""


def brine(db, name, t, molality, **more):
    return db.value(name, "brine", temperature=t, molality=molality, **more)


def add(db, write, system, *fields):
    db.import_file(write("own.toml", OWN.format(system=system, fields="\n".join(fields))))


def test_a_mixture_that_is_not_listed_answers_and_names_its_parts(seeded):
    answer = brine(seeded, "density", 60, {"NaCl": 2, "KCl": 0.5, "CaCl2": 0.3})
    assert answer.value == pytest.approx(1.09674, abs=1e-5)
    assert answer.parts == "NaCl: Laliberte09; KCl: Laliberte09; CaCl2: Laliberte09"
    listed = seeded.sql("SELECT name FROM correlations WHERE system LIKE '%+%+ H2O'")
    assert set(listed.name) == {"Aed26:evaluated"}


def test_the_sources_of_all_parts_are_cited(seeded):
    answer = brine(seeded, "density", 190, {"NaCl": 2, "CaCl2": 1}, pressure=30)
    assert answer.correlation == "Driesner07+AlGhafri12"
    assert "Driesner" in answer.citation
    assert "Al Ghafri" in answer.citation


@pytest.mark.parametrize(("name", "within"), [("density", 0.001), ("viscosity", 0.015)])
def test_minor_salts_do_not_limit_the_range_of_sea_water(seeded, name, within):
    t = np.array([5, 25, 60, 90])
    theirs = seeded.value(name, "seawater", temperature=t, salinity=35).value
    assert brine(seeded, name, t, SEA).value == pytest.approx(theirs, rel=within)


def test_a_second_main_salt_limits_the_range(seeded):
    with pytest.raises(aed.RangeError, match="MgCl2 at 15 to 70 °C"):
        brine(seeded, "viscosity", 105, {"NaCl": 1, "MgCl2": 1})


@pytest.mark.parametrize(
    ("name", "state"),
    [
        ("density", {"t": 25}),
        ("density", {"t": 280, "pressure": 30}),
        ("enthalpy", {"t": 100}),
        ("osmotic_coefficient", {"t": 25}),
    ],
)
def test_a_trace_with_no_parameters_does_not_refuse_a_brine(seeded, name, state):
    alone = brine(seeded, name, molality={"NaCl": 2}, **state)
    traced = brine(seeded, name, molality={"NaCl": 2, "ZnF2": 0.001}, **state)
    assert traced.value == pytest.approx(alone.value, rel=2e-3)
    with pytest.raises(aed.RangeError, match="only as a trace"):
        brine(seeded, name, molality={"NaCl": 2, "ZnF2": 1}, extrapolate=True, **state)


def test_a_trace_widens_the_uncertainty(seeded):
    found = brine(seeded, "viscosity", 25, {"NaCl": 2, "ZnF2": [0, 0.02]}).uncertainty
    assert found[1] > 1.5 * found[0]


def test_each_state_of_an_array_gets_what_it_would_alone(seeded):
    t, magnesium = [25, 105, 105, 25], [0.5, 0.1, 1, 0]
    many = brine(seeded, "viscosity", t, {"NaCl": 2, "MgCl2": magnesium}, errors="mask")
    assert many.mask.tolist() == [False, False, True, False]
    for n in (0, 1, 3):
        one = brine(seeded, "viscosity", t[n], {"NaCl": 2, "MgCl2": magnesium[n]})
        assert (many.value[n], many.uncertainty[n]) == pytest.approx((one.value, one.uncertainty))


@pytest.mark.parametrize(("name", "water"), [("viscosity", 0.890), ("osmotic_coefficient", 1)])
def test_a_mixture_with_nothing_dissolved_is_water(seeded, name, water):
    found = brine(seeded, name, 25, {"NaCl": 0, "MgSO4": 0, "ZnF2": 0}).value
    assert found == pytest.approx(water, rel=1e-3)


def test_an_acid_beside_a_base_is_refused(seeded):
    with pytest.raises(aed.RangeError, match="which react"):
        brine(seeded, "density", 25, {"HCl": 1, "NaOH": 1})


@pytest.mark.parametrize("molality", [{"H2SO4": 1}, {"NaCl": 1, "H2SO4": 1}, {"NaHCO3": 0.5}])
def test_ions_that_would_need_speciation_are_refused(seeded, molality):
    with pytest.raises(aed.AedError, match="speciation"):
        brine(seeded, "osmotic_coefficient", 25, molality)


@pytest.mark.parametrize(
    ("t", "molality", "salt", "osmotic", "activity"),
    # By PHREEQC 3.8.6, with pitzer.dat.
    [
        (25, {"NaCl": 2, "MgSO4": 1}, "MgCl2", 1.0299, 0.5889),
        (50, {"KCl": 1, "NaBr": 1, "LiCl": 0.5}, "KBr", 1.0384, 0.6681),
        (25, {"HCl": 1, "CaCl2": 1}, "HCl", 1.2728, 1.1984),
        (90, {"Na2SO4": 1, "KCl": 1}, "Na2SO4", 0.7786, 0.1821),
    ],
)
def test_pitzers_equations_agree_with_phreeqc(seeded, t, molality, salt, osmotic, activity):
    assert brine(seeded, "osmotic_coefficient", t, molality).value == pytest.approx(
        osmotic, rel=2e-3
    )
    found = brine(seeded, f"activity_coefficient:{salt}", t, molality).value
    assert found == pytest.approx(activity, rel=8e-3)


def test_the_activity_coefficient_of_a_mixture_needs_a_salt_of_its_ions(seeded):
    with pytest.raises(aed.InputError, match="activity_coefficient:NaCl"):
        brine(seeded, "activity_coefficient", 25, SEA)
    with pytest.raises(aed.InputError, match="does not hold the ions of LiCl"):
        brine(seeded, "activity_coefficient:LiCl", 25, SEA)


@pytest.mark.parametrize(
    ("below", "above", "mineral"),
    # PHREEQC has them saturated at 2.63 mol/kg of NaCl, and at 3.59 of KCl.
    [
        ({"NaCl": 2.53, "MgCl2": 2}, {"NaCl": 2.74, "MgCl2": 2}, "halite"),
        ({"NaCl": 2, "KCl": 3.44}, {"NaCl": 2, "KCl": 3.73}, "sylvite"),
    ],
)
def test_a_mixed_brine_past_saturation_warns(seeded, below, above, mineral):
    brine(seeded, "density", 25, below)
    with pytest.warns(aed.AedWarning, match=mineral):
        brine(seeded, "density", 25, above)
    with pytest.warns(aed.AedWarning, match=mineral):
        brine(seeded, "density", 25, {salt: [below[salt], above[salt]] for salt in above})


def test_a_users_solute_answers_alone_and_in_mixtures(db, write):
    # An apparent density of 4000 kg/m3, whatever the state.
    constants = "constants = { c0 = 4000, c1 = 4000, c2 = 1, c3 = 0, c4 = -25 }"
    add(db, write, "CsI + H2O", 'model = "Laliberté"', 'property = "density"', constants)
    alone = db.value("density", "CsI+H2O", temperature=25, molality="10wt%").value
    assert alone == pytest.approx(1 / (0.9 / 0.997045 + 0.1 / 4), rel=1e-5)
    assert brine(db, "density", 25, {"NaCl": 1, "CsI": 1}).parts == "NaCl: Laliberte09; CsI: Lab26"


@pytest.mark.filterwarnings("ignore:RbClO4 is a new substance")
def test_a_users_pitzer_parameters_give_what_follows_from_them(db, write):
    # Those of NaCl at 25 °C, for which the printed γ at 1 mol/kg is 0.657.
    constants = "constants = { beta0 = 0.0765, beta1 = 0.2664, C = 0.00127 }"
    add(db, write, "RbClO4", 'model = "pitzer"', 'property = "osmotic_coefficient"', constants)
    found = db.value("activity_coefficient", "RbClO4+H2O", temperature=25, molality=1)
    assert found.value == pytest.approx(0.657, abs=0.002)


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ("constants = { beta0 = 0.1 }", "needs beta1"),
        ("constants = { beta0 = 0.1, beta1 = 0.2, beta_2 = 1 }", 'Unknown parameter "beta_2"'),
        ('constants = { beta0 = 0.1 }\nterms = { beta1 = "m" }', "but not on m"),
        ('constants = { beta0 = 0.1, beta1 = 0.2 }\nformula = "1"', "its model gives the formula"),
    ],
)
def test_faulty_parameters_are_refused(db, write, fields, complaint):
    with pytest.raises(aed.AedError, match=complaint):
        add(db, write, "CsCl + H2O", 'model = "pitzer"', 'property = "osmotic_coefficient"', fields)


def test_a_users_formula_may_call_a_mixture_that_is_put_together(either, write):
    fields = (
        'property = "surface_tension"',
        'unit = "mN/m"',
        """formula = '70 * density("Laliberte09")'""",
    )
    add(either, write, "NaCl + KCl + H2O", *fields)
    molality = {"NaCl": 1, "KCl": 1}
    expected = 70 * brine(either, "density", 25, molality).value
    assert brine(either, "surface_tension", 25, molality).value == pytest.approx(expected)


def test_a_mixture_follows_the_rank_of_its_parts(db):
    with pytest.raises(aed.InputError, match="follows its parts"):
        db.retire_correlation("Laliberte09", property="density", system="NaCl+KCl+H2O")
    db.retire_correlation("Laliberte09", property="density", system="KCl+H2O")
    assert brine(db, "density", 25, {"NaCl": 1, "KCl": 1}).correlation == "Rowe70+AlGhafri12"


TAP_WATER = {"Ca": 80, "Mg": 20, "Na": 30, "K": 3, "HCO3": 280, "SO4": 60, "Cl": 40}


@pytest.mark.parametrize(
    ("name", "expected", "within"),
    [
        ("prandtl_number", 7.01, 0.03),
        ("vapor_pressure", 0.002339, 2e-6),
        ("freezing_point", -0.02, 0.005),
    ],
)
def test_a_fresh_water_answers_whatever_its_ions(seeded, name, expected, within):
    ions = {ion: f"{amount}ppm" for ion, amount in TAP_WATER.items()}
    found = seeded.value(name, "brine", temperature=20, ions=ions)
    assert found.value == pytest.approx(expected, abs=within)


@pytest.mark.parametrize(
    ("name", "state"),
    [("osmotic_coefficient", {"t": 150, "pressure": 20}), ("freezing_point", {"t": None})],
)
def test_a_trace_does_not_take_a_salts_best_correlation_away(seeded, name, state):
    alone = brine(seeded, name, molality={"NaCl": 4}, **state)
    traced = brine(seeded, name, molality={"NaCl": 4, "KCl": 1e-6}, **state)
    assert (traced.value, traced.uncertainty) == pytest.approx(
        (alone.value, alone.uncertainty), rel=1e-3
    )


def test_a_dissolved_gas_is_no_trace_for_the_boiling_point(seeded):
    with pytest.raises(aed.RangeError):
        brine(seeded, "boiling_point", None, {"NaCl": 2, "CO2": 0.01})
    assert brine(seeded, "boiling_point", None, {"NaCl": 2, "SiO2": 0.001}).value > 101


@pytest.mark.parametrize(
    ("salt", "traces"),
    [
        ("H2SO4", {"H2SO4": 0.01}),
        ("CaCO3", {"CaCl2": 0.01, "Na2CO3": 0.01}),
        ("HCl", {"HCl": 0.01, "NaOH": 0.02}),
    ],
)
def test_a_trace_whose_own_ions_react_has_no_activity_coefficient(seeded, salt, traces):
    with pytest.raises(aed.RangeError, match="speciation"):
        brine(seeded, f"activity_coefficient:{salt}", 25, {"NaCl": 1} | traces)
