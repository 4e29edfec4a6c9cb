"""The same uncertainty, stated as standard or as expanded, must have the same effect."""

import pytest

import aed

# Rowe70's equation gives 1037.7, 1033.9, 1029.6 and 1024.8 kg/m3. These lie 8 above.
HIGH = [(20, 1045.7), (30, 1041.9), (40, 1037.6), (50, 1032.8)]
SAME = [("u", 2.5, {}), ("U", 5.0, {}), ("U", 7.5, {"coverage_factor": 3})]


def table(write, rows, letter, size, name="t.csv"):
    lines = "".join(f"{t},1,{value},{size}\n" for t, value in rows)
    return write(name, f"t [°C],m [mol/kg],density [kg/m3],{letter}(density)\n{lines}")


@pytest.mark.parametrize(("letter", "size", "options"), SAME)
@pytest.mark.parametrize(("share", "is_flagged"), [(1, False), (0.2, True)])
def test_the_audit_judges_them_alike(db, write, letter, size, options, share, is_flagged):
    path = table(write, HIGH, letter, size * share)
    found = db.import_file(path, source="Haas76", system="NaCl", **options).findings
    assert [one.rule for one in found] == ["departs-from-correlation"] * is_flagged


@pytest.mark.parametrize(("letter", "size", "options"), SAME)
def test_a_fit_weights_them_alike(db, write, letter, size, options):
    low = table(write, [(20, 1030), (21, 1030)], "U", 10.0, "low.csv")
    db.import_file(low, source="Rowe70", system="NaCl")
    high = table(write, [(20, 1040), (21, 1040)], letter, size)
    db.import_file(high, source="Haas76", system="NaCl", **options)
    mean = db.fit("density", "NaCl", formula="a + 0 * t").constants[0].value
    assert mean == pytest.approx((1.030 / 100 + 1.040 / 25) / (1 / 100 + 1 / 25))


@pytest.mark.parametrize(("letter", "size", "options"), SAME)
def test_a_saved_fit_has_an_expanded_uncertainty(db, write, letter, size, options):
    db.import_file(table(write, HIGH, letter, size), source="Haas76", system="NaCl", **options)
    db.fit("density", "NaCl", form="linear", save="Haas76:line")
    answer = db.value("density", "NaCl", temperature=35, molality=1, correlation="Haas76:line")
    # One source's offset of 0.0025 counts in the constants, and again in a new measurement.
    assert answer.uncertainty == pytest.approx(0.005 * 2**0.5, rel=0.06)


def test_an_rms_deviation_is_doubled_in_an_answer_and_kept_beside_it(seeded):
    state = {"temperature": 25, "molality": 1, "correlation": "Phillips81"}
    answer = seeded.value("density", "NaCl", **state)
    assert answer.uncertainty == pytest.approx(2 * 0.012 * answer.value)
    (row,) = seeded.correlations("Phillips81", property="density")
    assert (row["uncertainty"], row["coverage_factor"]) == (1.2, 1)


def test_a_coverage_factor_survives_an_export(db, write):
    db.import_file(table(write, HIGH, "U", 7.5), source="Haas76", system="NaCl", coverage_factor=3)
    for name in ("out.csv", "out.xml"):
        db.export("measurements", name, source="Haas76")
        with aed.connect(f"{name}.sqlite") as other:
            other.init()
            other.import_file(name)
            points = other.measurements(source="Haas76")
        assert points.coverage_factor.tolist() == [3] * 4
        assert points.columns[-3:].tolist() == ["composition", "conditions", "coverage_factor"]


def test_a_standard_uncertainty_takes_no_other_factor(db, write):
    path = table(write, HIGH, "u", 1)
    with pytest.raises(aed.InputError, match="no coverage factor other than 1"):
        db.import_file(
            path, source="Haas76", system="NaCl", uncertainty_kind="standard", coverage_factor=2
        )
