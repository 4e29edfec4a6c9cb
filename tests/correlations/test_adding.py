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
