import json

import pytest

import aed


@pytest.fixture
def add(db, write):
    def correlation(formula, extra="", range_="t = [10, 200], m = [0, 2]"):
        text = (
            '[[correlation]]\nsource = "Riedel51"\nvariant = "mine"\nproperty = "density"\n'
            f'system = "NaCl(aq)"\nunit = "kg/m3"\nrange = {{ {range_} }}\n'
            f"formula = {json.dumps(formula)}\n{extra}"
        )
        return db.import_file(write("mine.toml", text))

    return correlation


def test_a_new_correlation_comes_last_unless_it_is_ranked(db, add):
    state = {"temperature": 25, "molality": 2}
    assert db.value("density", "NaCl", **state).correlation == "Rowe70"
    add("a + 2^3^2 / 512 * m", "constants = { a = 1000 }\nrank = 1")
    answer = db.value("density", "NaCl", **state)
    assert (answer.correlation, answer.value, answer.uncertainty) == ("Riedel51:mine", 1.002, None)


def test_the_same_again_adds_nothing_and_a_changed_one_is_refused(add):
    add("1000 + m")
    assert add("1000 + m").present == {"correlation": 1}
    with pytest.raises(aed.InputError, match="there already, and differs"):
        add("1000 - m")


def test_it_holds_only_where_the_correlations_that_it_calls_do(db, add):
    with pytest.raises(aed.InputError, match="no raised pressure"):
        add('1000 * density("Laliberte09")', range_="t = [10, 200], p = [10, 50]")
    with pytest.warns(aed.AedWarning, match="saturation only"):
        add('1000 * density("Laliberte09")', range_="t = [10, 200], p = [0, 50]")
    (found,) = db.correlations("Riedel51:mine")
    assert found["ranges"] == "10 to 140 °C, to 6 mol/kg, to 26.6 wt %, at 1 atm or saturation"


def test_slopes_and_branches(db, add):
    add("1000 + d_dT(T^2) / T + where(m > 1, ln(m - 1), 0)")
    found = [
        db.value("density", "NaCl", temperature=25, molality=m, correlation="Riedel51:mine")
        for m in (0.5, 2)
    ]
    assert [answer.value for answer in found] == pytest.approx([1.002, 1.002])


CHAIN = "[correlation.terms]\n" + "".join(
    f'a{n} = "d_dT(a{n + 1}) + total(d_dT(a{n + 1}))"\n' for n in range(200)
)


@pytest.mark.parametrize(
    ("formula", "extra", "message"),
    [
        ("t.__class__", "", "not plain arithmetic"),
        ("__import__(1)", "", "Unknown function"),
        ("open('a b')", "", "Unknown property"),
        ("[t][0]", "", "not plain arithmetic"),
        ("(lambda: 1)()", "", "not plain arithmetic"),
        ("1000 # - m", "", "cannot be read"),
        ("2 t", "", "every product"),
        ("log(t)", "", r"ln\(\) or log10"),
        ("1000 + q", "", 'Unknown name "q"'),
        ("9^9^9^9", "", "too large"),
        ("1" * 400, "", "too large"),
        ("t + " * 2000 + "1", "", "too long"),
        ("(" * 300 + "t" + ")" * 300, "", "too deep"),
        ("-" * 3000 + "t", "", "too deep"),
        ("a0", CHAIN + 'a200 = "t"', "too (deep|large)"),
        ("a", 'terms = { a = "b + 1", b = "a" }', "circular: a > b > a"),
        ('density("Riedel51:mine")', "", "circular"),
        ("1000", "constants = { T = 1 }", "fixed meaning"),
        ("sqrt(100 - t)", "", "no number at"),
        ("100 - t", "", "gives -"),
    ],
    ids=lambda value: value[:20],
)
def test_a_formula_that_is_no_sound_arithmetic_is_refused(add, formula, extra, message):
    with pytest.raises(aed.AedError, match=rf"mine\.toml.*{message}"):
        add(formula, extra)


def test_calls_follow_a_seed_that_got_another_code(tmp_path):
    with aed.connect(tmp_path / "own.sqlite") as db:
        db.init(empty=True)
        db.add_citation(aed.Citation(authors="Haywood", year=1966))
        db.init()
        assert '"Haywood66a"' in db.correlations("Yusufova75")[0]["formula"]
        assert (
            round(db.value("thermal_conductivity", "NaCl", temperature=20, molality=1).value, 3)
            == 0.596
        )


def test_an_uncertainty_term_may_be_in_per_cent(db, add):
    add("1040", 'terms = { uncertainty = "2 * m" }\nuncertainty_unit = "%"\nrank = 1')
    assert db.value("density", "NaCl", temperature=25, molality=1).uncertainty == pytest.approx(
        0.0208
    )


def test_the_same_numbers_with_another_meaning_are_not_called_present(add):
    add("1000 + m", 'terms = { uncertainty = "2" }')
    with pytest.raises(aed.InputError, match="there already, and differs"):
        add("1000 + m", 'terms = { uncertainty = "2" }\nuncertainty_unit = "%"')
    for extra in ("rank = 1", "recommended = false"):
        with pytest.warns(aed.AedWarning, match="keeps the rank"):
            add("1000 + m", f'terms = {{ uncertainty = "2" }}\n{extra}')


def test_an_uncertainty_is_a_number_or_a_term(add):
    with pytest.raises(aed.InputError, match="not as both"):
        add("1000", 'uncertainty = 2\nuncertainty_unit = "%"\nterms = { uncertainty = "2" }')


def record(write, **fields):
    lines = [f"{name} = {json.dumps(value)}" for name, value in fields.items()]
    head = '[[correlation]]\nsource = "Riedel51"\nrange = { t = [10, 90] }\n'
    return write("other.toml", head + "\n".join(lines))


# 20 wt % of KCl (74.551 g/mol) is 3.3534 mol/kg, and there 1 wt % is 0.20959 mol/kg.
@pytest.mark.parametrize(
    ("unit", "expected"),
    [("wt %", 0.20959), ("%", 0.041918), ("mol/kg", 1), ("mmol/kg", 0.001), ("mol/L", None)],
)
def test_the_uncertainty_of_a_solubility_keeps_its_own_unit(db, write, unit, expected):
    path = record(
        write,
        property="solubility",
        system="KCl",
        formula="20",
        unit="wt %",
        uncertainty=1,
        uncertainty_unit=unit,
    )
    if expected is None:
        with pytest.raises(aed.InputError, match="not in mol/L"):
            db.import_file(path)
        return
    db.import_file(path)
    answer = db.value("solubility", "KCl", temperature=25, correlation="Riedel51")
    assert (answer.value, answer.uncertainty) == pytest.approx((3.3534, expected), rel=1e-4)


def test_a_system_is_not_taken_for_another_in_silence(db, write):
    density = {"property": "density", "formula": "1.05", "unit": "g/cm3"}
    with pytest.raises(aed.InputError, match="takes no mole fractions"):
        db.import_file(record(write, system="0.02KCl-0.98H2O", **density))
    with pytest.warns(aed.AedWarning, match="for pure KCl"):
        db.import_file(record(write, system="KCl", **density))


def test_it_cannot_carry_an_equation_for_raised_pressure_to_one_atmosphere(db, write):
    def correlation(variant, formula, pressures):
        text = (
            f'[[correlation]]\nsource = "Riedel51"\nvariant = "{variant}"\nproperty = "density"\n'
            f'system = "NaCl(aq)"\nunit = "g/cm3"\nformula = {json.dumps(formula)}\n'
            f"range = {{ t = [10, 90]{pressures} }}\n"
        )
        db.import_file(write("mine.toml", text))

    correlation("deep", "1 + 0.0004 * p", ", p = [10, 50]")
    with pytest.raises(aed.InputError, match="only at raised pressure"):
        correlation("caller", 'density("Riedel51:deep")', "")
    correlation("caller", 'density("Riedel51:deep")', ", p = [0, 30]")
    assert db.correlations("Riedel51:caller")[0]["ranges"].endswith("10 to 30 MPa")
