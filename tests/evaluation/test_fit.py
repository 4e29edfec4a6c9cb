from math import exp

import pytest

import aed

VISCOSITY = "t (°C),m (mol/kg),viscosity (mPa s)"
R = 8.314462618
MELT = ("density", "NaNO3+KNO3")
BRINE = ("thermal_conductivity", "NaCl")


def values(fit):
    return {constant.name: constant.value for constant in fit.constants}


@pytest.mark.parametrize(
    ("sample", "at_zero", "slope"), [("fresh", 2.1012, -6.592e-4), ("aged", 2.0614, -6.122e-4)]
)
def test_nissens_densities_give_his_lines(seeded, sample, at_zero, slope):
    found = values(seeded.fit(*MELT, form="linear", sample=sample))
    assert (round(found["c0"], 4), round(found["c1"], 7)) == (at_zero, slope)


def test_standard_errors_are_those_of_linear_regression(seeded):
    from scipy.stats import linregress

    points = seeded.measurements(property="density", source="Nissen80").query("sample == 'fresh'")
    line = linregress(points.temperature_c, points.value)
    errors = [c.error for c in seeded.fit(*MELT, form="linear", sample="fresh").constants]
    assert errors == pytest.approx([line.intercept_stderr, line.stderr], rel=1e-4)


def two_ranges(kelvin):
    apart = 1 / kelvin - 1 / 345
    return 0.5 * exp((17000 if apart > 0 else 11000) * apart / R)


@pytest.mark.parametrize(
    ("form", "curve", "constants"),
    [
        ("arrhenius", lambda T: 0.002 * exp(15000 / R / T), {"A": 0.002, "E": 15000}),
        ("arrhenius2", two_ranges, {"A": 0.5, "E_low": 17000, "E_high": 11000, "T_b": 345}),
        ("vogel-tamman", lambda T: 0.03 * exp(520 / (T - 145)), {"A": 0.03, "B": 520, "T0": 145}),
    ],
)
def test_ready_forms_recover_their_constants(db, add, form, curve, constants):
    add(VISCOSITY, [(t, 1, f"{curve(t + 273.15):.7f}") for t in range(10, 151, 10)], audit=False)
    found = db.fit("viscosity", "NaCl", form=form)
    assert values(found) == pytest.approx(constants, rel=1e-3)
    assert found.problems == []


def test_the_four_term_form_needs_no_starting_values(db, add):
    def curve(t, m):
        return 0.12 + 1.25 * exp(-0.04 * t) + 0.02 * exp(0.4 * m) + 0.45 * exp(0.2 * m - 0.01 * t)

    rows = [(t, m, f"{curve(t, m):.6f}") for t in range(0, 151, 15) for m in range(6)]
    add(VISCOSITY, rows, audit=False)
    found = db.fit("viscosity", "NaCl", form="lbl78")
    assert found.overall.rms < 0.001
    assert values(found)["a1"] == pytest.approx(-0.04, rel=1e-3)


def test_rejected_points_are_fitted_only_when_asked_for(seeded):
    assert seeded.fit(*BRINE, form="linear").overall.count == 41
    everything = seeded.fit(*BRINE, form="linear", include=["rejected"])
    assert everything.overall.count == 53
    assert max(everything.left_out, key=everything.left_out.get) == "Korosi68"


def test_a_constant_that_the_data_cannot_fix_is_named_and_not_saved(db):
    formula = "a * b + c * t + d * m"
    assert "cannot fix a, b" in db.fit(*BRINE, formula=formula).problems[0]
    with pytest.raises(aed.InputError, match="Not saved"):
        db.fit(*BRINE, formula=formula, save="Mine26")
    held = db.fit(*BRINE, formula=formula, hold={"b": 1})
    assert (held.problems, values(held)["b"]) == ([], 1)


def test_a_fit_that_runs_away_is_not_called_sound(db, add):
    add(VISCOSITY, [(t, 1, 2 - t / 100) for t in range(10, 100, 10)], audit=False)
    assert db.fit("viscosity", "NaCl", formula="a + b * exp(c * t)").problems


def test_a_saved_fit_is_served_within_its_range(either, ask):
    name = either.fit(*MELT, form="linear", sample="fresh", save="Mine26").saved_as
    state = {"mole_fraction": {"NaNO3": 0.5}, "correlation": name}
    assert either.value(*MELT, temperature=400, **state).value == pytest.approx(1.8375, abs=1e-4)
    with pytest.raises(aed.AedError, match="595"):
        either.value(*MELT, temperature=598, **state)
    assert ask(either, "SELECT count(*) FROM fitted_points") == [(7,)]
    either.undo()
    assert ask(either, "SELECT count(*) FROM fitted_points") == [(0,)]


def test_a_fit_of_a_solid_is_not_served_as_the_liquids(db, add):
    ice = [(-30, 2.5), (-20, 2.41), (-10, 2.3), (-5, 2.26)]
    add("t (°C),thermal conductivity (W/m K)", ice, system="H2O", phase="crystal", audit=False)
    with (
        pytest.warns(aed.AedWarning, match="of the crystal"),
        pytest.raises(aed.InputError, match="for the liquid"),
    ):
        db.fit("thermal_conductivity", "H2O", form="linear", save="Ice26")


def test_a_fit_along_one_line_of_compositions_is_not_served_off_it(db, add):
    rows = [(t, m, m / 2, 1.4 - t / 100 + m / 9) for t in (20, 40, 60) for m in (1, 2, 3)]
    add("t (°C),m_NaCl,m_KCl,viscosity (mPa s)", rows, system="NaCl+KCl+H2O", audit=False)
    with (
        pytest.warns(aed.AedWarning, match="vary in m_KCl"),
        pytest.raises(aed.InputError, match="only together"),
    ):
        db.fit("viscosity", "NaCl+KCl+H2O", formula="a + b * t + c * m_NaCl", save="Mix26")


def test_a_saved_fit_claims_no_more_than_the_printed_digits(db, add):
    add(VISCOSITY, [(t, 1, f"{2.5 - t / 100:.1f}") for t in (30, 40, 50, 60, 70)], audit=False)
    name = db.fit("viscosity", "NaCl", form="linear", save="Mine26").saved_as
    found = db.value("viscosity", "NaCl", temperature=49, molality=1, correlation=name)
    assert 0.05 <= found.uncertainty < 0.1


def test_a_saved_fit_names_its_sample_and_accuses_no_one(db, run):
    before = db.audit()
    db.fit(*MELT, form="linear", sample="fresh", save="Nissen80:refit")
    db.fit(*MELT, form="linear", sample="aged", save="Mine26", rank=1)
    assert db.audit() == before
    assert "aged 72 hours" in run("value", *MELT, "-T", 400, "-x", "NaNO3=0.5").out


def test_a_held_constant_must_be_a_number(seeded):
    with pytest.raises(aed.InputError, match="a must be a number"):
        seeded.fit(*BRINE, formula="a + b * t", hold={"a": float("nan")})
