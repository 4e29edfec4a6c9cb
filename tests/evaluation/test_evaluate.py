"""The points are made up from known curves, so that the right equation is known."""

from math import exp, log, sqrt

import numpy as np
import pytest

import aed
from aed.quantities.water import operations

WATER = operations(arrays=False)
DENSITY = "t (°C),m (mol/kg),density (g/cm3)"
VISCOSITY = "t (°C),m (mol/kg),viscosity (mPa s)"
SALT, GRAMS = "CsBr+H2O", 212.809
WORKS = ("Wylie60", "Rowe70", "Riedel51", "Korosi68")
GRID = [(t, m) for t in (20, 35, 50, 65) for m in (0.3, 0.8, 1.5, 2.2, 3)]


def density(t, m):
    volume = 46 + 1.9 * sqrt(m) + 0.05 * (t - 25)
    return (1000 + GRAMS * m) / (1000 / WATER["water_density"](t, 0.101325) + volume * m)


def viscosity(t, m):
    return WATER["water_viscosity"](t, 0.101325) * exp((0.08 + 0.001 * t) * m + 0.012 * m * m)


def rows(curve, states=GRID, factor=1.0, noise=2e-5, seed=0):
    random = np.random.default_rng(seed)
    return [
        (t, m, f"{curve(t, m) * factor * (1 + noise * random.normal()):.6f}") for t, m in states
    ]


@pytest.fixture
def measure(add):
    def added(table, work=0, header=DENSITY, system=SALT):
        return add(header, table, WORKS[work], system, audit=False)

    return added


def asked(db, t, m, name="density", system=SALT, **more):
    return db.value(name, system, temperature=t, molality=m, **more)


def test_it_recovers_the_curve_and_gives_water_at_zero(db, measure, run):
    measure(rows(density))
    status, out, err = run("evaluate", "density", SALT, "--save", "Mine26")
    assert (status, err) == (0, "Saved as Mine26, with the rank 150.\n")
    assert "apparent volume" in out
    assert "a single source cannot vouch for itself" in out
    for t, m in ((27, 1.1), (60, 2.7), (40, 0.05)):
        assert asked(db, t, m).value == pytest.approx(density(t, m), rel=1e-4)
    assert asked(db, 25, 0).value == pytest.approx(0.997048, abs=1e-5)


def test_one_long_table_does_not_outvote_three_short_ones(db, measure):
    long = [(t, m) for t in range(20, 66, 3) for m in np.arange(2, 31, 2) / 10]
    measure(rows(viscosity, long, 1.06, 1e-4), 0, VISCOSITY)
    for work in (1, 2, 3):
        measure(rows(viscosity, GRID[work - 1 :: 2], 1, 3e-3, work), work, VISCOSITY)
    found = db.evaluate("viscosity", SALT, save="Mine26")
    assert asked(db, 40, 2, "viscosity").value == pytest.approx(viscosity(40, 2), rel=0.012)
    offsets = {code: offset for code, _, offset, *_ in found.sources.values}
    assert offsets["Wylie60"] == pytest.approx(5.5, abs=1.2)


def test_misprints_and_verdicts_are_heeded(db, measure, ask):
    table = rows(density)
    table[7] = (*table[7][:2], table[7][2].replace("1.2", "1.7", 1))
    measure(table)
    measure(rows(density, factor=1.05, seed=1), 1)
    ((number,),) = ask(db, "SELECT max(dataset_id) FROM datasets")
    db.judge("rejected", "Another salt.", dataset=number)
    found = db.evaluate("density", SALT, save="Mine26")
    assert "Left out 20 points judged suspect or rejected." in found.choices
    assert "Left out 1 point for the audit's sure findings." in found.choices
    assert asked(db, 35, 1.5).value == pytest.approx(density(35, 1.5), rel=1e-4)


def test_a_second_source_narrows_the_uncertainty_and_a_reprint_does_not(db, measure):
    def saved():
        found = db.evaluate("density", SALT, save="Mine26", replace=True)
        return found, asked(db, 40, 2).stated_uncertainty

    measure(rows(density))
    _, alone = saved()
    measure(rows(density)[:15], 1)
    with pytest.warns(aed.AedWarning, match="Replaced"):
        found, reprinted = saved()
    assert "Rowe70 repeats 15 points of Wylie60, which count once." in found.choices
    assert reprinted == pytest.approx(alone)
    measure(rows(density, seed=2), 2)
    with pytest.warns(aed.AedWarning, match="Replaced"):
        assert saved()[1] < 0.6 * alone


def test_the_stored_uncertainty_holds_the_covariance(db, measure):
    measure(rows(viscosity, [(25, m / 2) for m in range(1, 7)], noise=2e-3), 0, VISCOSITY)
    found = db.evaluate("viscosity", SALT, save="Mine26")
    assert found.form.endswith("in molality")
    m, w = 2.0, 2 * GRAMS / (1000 + 2 * GRAMS)
    slopes = m ** np.arange(1, len(found.constants) + 1)
    answer = asked(db, 25, m, "viscosity")
    variance = (
        answer.stated_uncertainty / 2 / answer.value
    ) ** 2 - slopes @ found.covariance @ slopes
    # What is left is 1.5 times the usual scatter, and a little of the points' own.
    assert sqrt(variance) == pytest.approx(1.5 * (0.003 + 0.05 * w), rel=0.02)


def test_a_corner_with_no_points_is_out_of_range(db, measure):
    measure(rows(viscosity, [(t, m) for t, m in GRID if m <= (t - 5) / 18]), 0, VISCOSITY)
    db.evaluate("viscosity", SALT, save="Mine26")
    db.fit("viscosity", SALT, formula="exp(a + b * m + c / T + d * m * t + e * t)", save="Own26")
    for name in ("Mine26", "Own26"):
        inside = asked(db, 55, 2, "viscosity", correlation=name)
        assert abs(inside.value - viscosity(55, 2)) < inside.uncertainty
        with pytest.raises(aed.RangeError, match="below the line from"):
            asked(db, 22, 2.9, "viscosity", correlation=name)


@pytest.mark.parametrize(
    ("table", "why"),
    [
        (rows(density)[:4], "4 points that can be used, and needs 5"),
        (rows(density, noise=0.04), "no form describes its points"),
    ],
)
def test_what_the_points_cannot_carry_is_not_saved(db, measure, run, table, why):
    measure(table)
    status, _, err = run("evaluate", "density", SALT, "--save", "Mine26")
    assert status == 1
    assert why in err
    assert db.sql("SELECT * FROM citations WHERE short_code = 'Mine26'").empty


def test_water_activities_give_pitzers_parameters_which_serve_in_mixtures(db, measure):
    def activity(_, m):
        root = sqrt(m)
        phi = 1 - 0.3915 * root / (1 + 1.2 * root) + m * (0.03 + 0.06 * exp(-2 * root))
        return exp(-2 * 0.01801528 * m * phi)

    states = [(25, m) for m in (0.2, 0.5, 1, 1.5, 2, 3, 4, 5)]
    measure(rows(activity, states, noise=0), 0, "t (°C),m (mol/kg),water activity")
    found = db.evaluate("water_activity", SALT, save="Mine26")
    assert found.property == "osmotic_coefficient"
    assert [c.value for c in found.constants] == pytest.approx([0.03, 0.06], abs=0.002)
    mixed = asked(db, 25, {"NaCl": 1, "CsBr": 1e-9}, "water_activity", "brine")
    assert mixed.value == pytest.approx(0.9669, abs=2e-4)
    nearly_pure = asked(db, 25, {"NaCl": 0.01, "CsBr": 3}, "water_activity", "brine")
    assert log(nearly_pure.value) == pytest.approx(log(activity(25, 3.01)), rel=0.003)
    assert "CsBr: Mine26" in nearly_pure.parts
    assert nearly_pure.uncertainty > 0


def test_without_dilute_points_it_gives_no_activity_coefficient(db, measure):
    table = [(25, m, 0.8 + 0.02 * m) for m in (2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5)]
    measure(table, 0, "t (°C),m (mol/kg),osmotic coefficient")
    db.evaluate("osmotic_coefficient", SALT, save="Mine26")
    assert asked(db, 25, 3, "water_activity").value == pytest.approx(exp(-0.108 * 0.86), 1e-3)
    with pytest.raises(aed.NotFoundError):
        asked(db, 25, 3, "activity_coefficient")
    with pytest.raises(aed.RangeError):
        asked(db, 25, 0.5, "osmotic_coefficient")


def test_a_fitted_density_serves_in_a_mixture(db, measure):
    measure(rows(density))
    db.evaluate("density", SALT, save="Mine26")
    found = asked(db, 30, {"NaCl": 0.5, "CsBr": 1}, system="brine")
    # The apparent volume of NaCl is about 19.5 cm3/mol at this concentration.
    volume = (1000 + GRAMS) / density(30, 1) + 0.5 * 19.5
    assert found.value == pytest.approx((1000 + GRAMS + 29.22) / volume, rel=2e-3)
    assert "CsBr: Mine26" in found.parts


def test_a_melts_viscosity_follows_arrhenius(db, measure):
    table = [(t, f"{0.09 * exp(2600 / (t + 273.15)):.4f}") for t in range(700, 901, 25)]
    measure(table, 0, "t (°C),viscosity (mPa s)", "CsBr")
    assert db.evaluate("viscosity", "CsBr(l)", save="Mine26").form == "Arrhenius"
    found = db.value("viscosity", "CsBr", temperature=810)
    assert found.value == pytest.approx(0.09 * exp(2600 / 1083.15), rel=1e-3)


@pytest.mark.parametrize(("works", "leads"), [(1, False), (3, True)])
def test_it_outranks_a_published_equation_only_if_sources_left_out_show_it(
    db, measure, works, leads
):
    for work in range(works):
        measure(rows(viscosity, noise=1e-3, seed=work), work, VISCOSITY, "KCl+H2O")
    db.evaluate_all()
    assert (asked(db, 40, 2, "viscosity", "KCl").correlation == "Evaluated") == leads


def test_all_is_one_change_and_redoes_only_what_is_new(either, write, ask):
    def bring(work, table):
        text = "\n".join([DENSITY, *(",".join(map(str, row)) for row in table)])
        either.import_file(write(f"{work}.csv", text), source=WORKS[work], system=SALT, audit=False)

    def outcomes():
        return {one[:2]: one.outcome for one in either.evaluate_all()}

    subject, changes = ("density", "CsBr + H2O"), "SELECT max(change_id) FROM history"
    bring(0, rows(density))
    first = outcomes()
    assert first[subject] == first["thermal_conductivity", "NaCl + H2O"] == "saved"
    last = ask(either, changes)
    assert set(outcomes().values()) <= {"unchanged", "skipped"}
    assert ask(either, changes) == last
    bring(1, rows(density, seed=1))
    assert [k for k, x in outcomes().items() if x not in ("unchanged", "skipped")] == [subject]
    own = "SELECT count(*) FROM fitted_points WHERE system = 'CsBr + H2O'"
    assert ask(either, own) == [(40,)]
    either.undo(), either.undo(), either.undo()
    assert ask(either, "SELECT * FROM correlations WHERE name = 'Evaluated'") == []


def test_all_says_what_it_skips_and_retires_what_lost_its_points(db, measure, run, ask):
    measure(rows(density))
    db.evaluate_all()
    ((number,),) = ask(db, "SELECT max(dataset_id) FROM datasets")
    db.judge("rejected", "Another salt.", dataset=number)
    measure(rows(viscosity)[:2], 0, VISCOSITY)
    out = " ".join(run("evaluate", "--all").out.split())
    assert "skipped viscosity of CsBr + H2O: It has 2 points that can be used, and needs 5." in out
    assert "retired density of CsBr + H2O" in out
    db.judge("accepted", "It is the right one.", dataset=number)
    db.evaluate_all()
    assert asked(db, 30, 1).correlation == "Evaluated"


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"formula": "a + b * t"}, "does not depend on m"),
        ({"formula": "a * t * m"}, "does not describe the points"),
        ({"form": "polynomial", "degree": 5}, "too few to test"),
    ],
)
@pytest.mark.filterwarnings("ignore:The points vary")
def test_a_manual_fit_is_guarded_too(db, measure, options, why):
    measure(rows(viscosity, [*GRID, (27, 0.3), (27, 1.5)]), 0, VISCOSITY)
    with pytest.raises(aed.InputError, match=f"Not saved.*({why})"):
        db.fit("viscosity", SALT, save="Mine26", **options)


def test_a_manual_fit_that_a_long_table_pulls_says_so_in_its_uncertainty(db, measure):
    long = [(t, m) for t in range(20, 66, 3) for m in np.arange(2, 31, 2) / 10]
    measure(rows(density, long, 1.004))
    for work in (1, 2, 3):
        measure(rows(density, GRID[work - 1 :: 2], seed=work), work)
    db.fit("density", SALT, save="Mine26")
    found = asked(db, 40, 1.5, correlation="Mine26")
    assert 0.003 < found.value - density(40, 1.5) < found.stated_uncertainty


def test_a_curve_with_two_branches_is_not_served_as_one(db, measure):
    header = "t (°C),solubility (mol/kg)"
    for work in range(3):
        measure([(t + work, 3.6 - t / 200) for t in (0, 4, *range(45, 100, 5))], work, header)
    measure([(22, 1.4), (24, 1.7), (26, 2.0)], 3, header)
    with pytest.raises(aed.InputError, match="far from the curve of the others"):
        db.evaluate("solubility", SALT)


def test_stray_points_lend_no_range(db, measure):
    header = "t (°C),solubility (mol/kg)"
    measure([(t, 3.6 - t / 200) for t in range(35, 100, 5)], 0, header)
    measure([(300, 0.2)], 1, header)
    assert db.evaluate("solubility", SALT).range == "35 to 95 °C"


def test_far_below_the_points_the_uncertainty_covers_the_bend(db, measure):
    def steep(t, m):
        return (1000 + GRAMS * m) / (
            1000 / WATER["water_density"](t, 0.1) + (40 + 12 * sqrt(m)) * m
        )

    for work in range(3):
        measure(rows(steep, [(t, 3) for t in (20, 30, 40, 50, 60)], seed=work), work)
    db.evaluate("density", SALT, save="Mine26")
    found = asked(db, 40, 0.7)
    assert 0.003 < abs(found.value - steep(40, 0.7)) < found.stated_uncertainty


def test_a_work_that_is_off_for_other_salts_counts_less(db, measure):
    for salt in ("NaCl", "KCl", "CaCl2"):
        table = [(t, 2, 1.01 * asked(db, t, 2, system=salt).value) for t in (30, 40)]
        measure(table, 0, system=f"{salt}+H2O")
    measure(rows(density, factor=1.01))
    measure(rows(density, seed=1), 1)
    found = db.evaluate("density", SALT, save="Mine26")
    assert any(one.startswith("Wylie60 lies above the published") for one in found.choices)
    answer = asked(db, 40, 2)
    assert answer.value == pytest.approx(density(40, 2), rel=0.005)
    assert answer.stated_uncertainty > 0.01 * answer.value


@pytest.mark.parametrize(
    ("name", "system", "header", "table", "why"),
    [
        (
            "activity_coefficient",
            SALT,
            "t (°C),m (mol/kg),activity coefficient",
            [(25, m, exp(3 * m * exp(-1.5 * sqrt(m)))) for m in (0.05, 0.1, 0.2, 0.3, 0.5, 0.7)],
            "no salt of these charges",
        ),
        (
            "viscosity",
            "NaNO3+KNO3",
            "t (°C),x_NaNO3,viscosity (mPa s)",
            [(t, x, 4 - t / 200) for t in (350, 375, 400, 425) for x in (0.02, 0.98)],
            "a gap of 0.96",
        ),
    ],
)
def test_an_unphysical_equation_is_refused(db, measure, name, system, header, table, why):
    measure(table, 0, header, system)
    with pytest.raises(aed.InputError, match=why):
        db.evaluate(name, system)


def test_it_takes_over_from_an_evaluation_whose_paper_was_rejected(db, measure, ask):
    for work in (0, 1):
        db.edit_citation(WORKS[work], {"doi": f"10.5555/made-up{work}"})
        measure(rows(density, factor=1 + work / 500, seed=work), work)
    db.evaluate("density", SALT, save="First26")
    ((number,),) = ask(db, "SELECT max(dataset_id) FROM datasets")
    db.judge("rejected", "Impure.", dataset=number)
    db.evaluate("density", SALT, save="Second26")
    assert asked(db, 40, 2).correlation == "Second26"
