"""Slips that must not end in a wrong answer, or in advice that leads nowhere."""

import shlex

import pytest


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("judge rejected --point 1 --point 2 --reason x", 2, "--point takes one value"),
        ("value density NaCl -m 1 -T 25 --temperature=50", 2, "--temperature takes one value"),
        ("thesaurus retire brines --use salts --use water", 2, "--use takes one value"),
        ("value density NaCl -m 1 -T 20:80:20", 1, "aed smooth"),
        ("add --author 'John Smith and Jane Doe' --title T", 1, "names several people"),
        ("add new.ris", 2, "aed import new.ris"),
        ("export measurements --out m.tsv", 2, "writes no .tsv"),
        ("export measurements --out m.xls", 2, ".xlsx"),
        ("export measurements --format csv --out m.xml", 0, "Wrote"),
        ("index author --out x.pdf", 2, "writes no .pdf"),
        ("index author year:1950 --query year:1960", 2, "one query"),
        ("report density NaCl --out d.pdf", 2, ".html"),
        ("fit density NaNO3+KNO3 --rank 1", 2, "--save"),
        ("fit density NaNO3+KNO3 --form linear --degree 3", 2, "polynomial"),
        ("fit density NaNO3+KNO3 --form linear --sample fresh --save Rowe70", 0, "gave none of"),
        ("search autor:riedel", 0, "the fields are author,"),
        ("search riedel or korosi", 0, "in capitals"),
    ],
)
def test_a_slip_is_named(run, db, line, status, message):
    ended = run(*shlex.split(line))
    assert (ended.status, message in ended.err) == (status, True), ended.err


@pytest.mark.parametrize(
    ("header", "status", "message"),
    [
        ("P [barg]", 1, '"barg" is a gauge pressure'),
        ("pressure_psig", 1, '"psig" is a gauge pressure'),
        ("Wellhead (kPa g)", 1, "is a gauge pressure"),
        ("Pressure (ft head)", 1, "its unit is not understood"),
        ("BHP [psi]", 0, "was NOT taken as the pressure"),
    ],
)
def test_a_column_of_pressures_is_never_passed_over_in_silence(
    run, db, write, header, status, message
):
    path = write("states.csv", f"T [degC],NaCl [wt%],{header}\n85,12,300\n")
    ended = run("value", "density", "NaCl", "--states", path)
    assert (ended.status, message in ended.err) == (status, True), ended.err


def test_an_imported_gauge_pressure_is_called_so(run, db, write):
    path = write("t.csv", "t (°C),P (psig),m,density [kg/m3]\n20,300,1,1038\n")
    assert "gauge" in run("import", path, "--source", "Rowe70", "--system", "NaCl").err


def test_states_take_the_decimal_sign_that_the_error_asks_for(run, db, write):
    path = write("states.csv", "T [degC];molality\n25;1,000\n")
    command = ("value", "density", "NaCl", "--states", path)
    assert "--decimal" in run(*command).err
    assert ",25.0,0.101325,1.036" in run(*command, "--decimal", ",").out


@pytest.mark.parametrize(("typed", "shown"), [("MPa s", "mPa s"), ("mPa·s", "mPa·s"), ("cP", "cP")])
def test_an_answer_bears_the_unit_that_it_is_in(seeded, typed, shown):
    answer = seeded.value("viscosity", "NaCl", temperature=20, molality=0, unit=typed)
    assert (round(answer.value, 3), answer.unit) == (1.002, shown)


@pytest.mark.parametrize("target", ["point", "dataset"])
def test_a_saved_fit_tells_when_its_points_are_rejected(run, either, location, ask, target):
    either.fit("density", "NaNO3+KNO3", form="linear", sample="fresh", save="Nissen80:refit")
    value = "value density NaNO3+KNO3 -T 400 -x NaNO3=0.5 --correlation Nissen80:refit"
    command = ("--db", location, *value.split())
    assert run(*command)[::2] == (0, "")
    query = f"SELECT max({target}_id) FROM fitted_points JOIN points USING (point_id)"
    either.judge("rejected", "A trial", **{target: ask(either, query)[0][0]})
    assert "Nissen80:refit was fitted to points of which" in run(*command).err
