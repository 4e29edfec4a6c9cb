"""How findings are ranked, joined, shown and settled."""

import copy
import pickle

import pytest

import aed
from aed.evaluation.audit.findings import Finding

pytestmark = pytest.mark.filterwarnings("ignore:RbBrO3 is a new substance")
RARE = "RbBrO3+H2O"
BOTH = "t (°C),m (mol/kg),density (g/cm3),viscosity (mPa s)"


def table(label="35"):
    """The isotherm at 35 °C bears the label."""
    return [
        (
            label if t == 35 else t,
            m,
            f"{1.002 - 4e-4 * t + 0.07 * m:.4f}",
            f"{2 - t / 60 + m / 9:.4f}",
        )
        for t in range(15, 75, 10)
        for m in (0.5, 1, 1.5, 2, 2.5)
    ]


def test_a_finding_unpacks_to_seven_and_keeps_its_attributes():
    plain = Finding("jump", "Lab26", 1, 2, "A step.")
    sure = plain._replace(confidence="sure", variable="value", point_ids=(2, 3))
    assert (len(sure), sure, plain.confidence) == (7, plain, "likely")
    for other in (
        sure._replace(status="suspect"),
        pickle.loads(pickle.dumps(sure)),
        copy.copy(sure),
    ):
        assert (other.row()[-2:], other.point_ids) == (("sure", "value"), (2, 3))


def test_an_isotherm_mislabelled_in_two_properties_is_one_finding_and_takes_one_verdict(db, add):
    (found,) = add(BOTH, table("38"), system=RARE).findings
    assert (found.rule, found.confidence) == ("mislabelled-series", "sure")
    assert (found.variable, found.suggestion) == ("temperature", "35 °C (one wrong digit)")
    points = db.measurements(source="Wylie60")
    assert sorted(found.point_ids) == sorted(points.point_id[points.temperature_c == 38])
    db.judge("rejected", "Mislabelled.", point=found.point_ids[-1], rule=found.rule)
    assert db.audit(source="Wylie60") == []
    points = db.measurements(source="Wylie60")
    assert sorted(points.point_id[points.status == "rejected"]) == sorted(found.point_ids)
    db.judge("accepted", "Sound after all.", point=found.point_id, rule=found.rule)
    assert set(db.measurements(source="Wylie60").status) == {"accepted"}


def test_a_verdict_settles_one_finding_and_survives_a_dump(either, tmp_path):
    def waiting(db):
        return {one.rule for one in db.audit(source="Wylie60")}

    cells = "t (°C),m (mol/kg),density (g/cm3)\n20,1,1.137\n30,1,1.133\n40,1,1.129\n"
    (path := tmp_path / "high.csv").write_text(cells, encoding="utf-8")
    either.import_file(path, source="Riedel51", system="NaCl", audit=False)
    (number,) = either.import_file(path, source="Wylie60", system="NaCl", audit=False).dataset_ids
    assert waiting(either) == {"published-twice", "departs-from-correlation"}
    with pytest.raises(aed.NotFoundError, match=r"no jump finding on dataset .* It has departs"):
        either.judge("accepted", "No such.", dataset=number, rule="jump")
    either.judge("suspect", "A reprint.", dataset=number, rule="published-twice")
    assert waiting(either) == {"departs-from-correlation"}
    assert set(either.measurements(source="Wylie60").status) == {"suspect"}
    either.dump(tmp_path / "dump")
    with aed.connect(tmp_path / "restored.sqlite") as restored:
        restored.restore(tmp_path / "dump")
        assert waiting(restored) == {"departs-from-correlation"}
    either.undo()
    assert waiting(either) == {"published-twice", "departs-from-correlation"}
    assert set(either.measurements(source="Wylie60").status) == {"accepted"}


def test_findings_do_not_depend_on_the_order_of_import(db, write):
    # Molar concentrations, and the molalities that follow from these densities, with 213.37 g/mol.
    molar = [(t, 1, f"{1.17 - 4e-4 * t:.4f}") for t in (20, 25, 30, 35, 40)]
    molal = [(t, 1.06, density) for t, _, density in molar]
    files = {"Riedel51": molal, "Wylie60": molar, "Rowe70": molal}
    outcomes = []
    for order in (list(files), list(files)[::-1]):
        for code in order:
            lines = [
                "t (°C),m (mol/kg),density (g/cm3)",
                *(",".join(map(str, r)) for r in files[code]),
            ]
            db.import_file(write("t.csv", "\n".join(lines)), source=code, system=RARE, audit=False)
        found = db.audit(system=RARE, rules=["published-twice", "published-at-other-states"])
        outcomes.append([(one.rule, one.short_code, one.suggestion[:20]) for one in found])
        for _ in order:
            db.undo()
    expected = [
        ("published-at-other-states", "Wylie60", "They are in mol/L, a"),
        ("published-twice", "Rowe70", "Reject one of the tw"),
    ]
    assert outcomes == [expected, expected]


def test_a_jump_in_two_properties_is_one_finding(add):
    rows = [
        (20, 1, 1.160, 1.50),
        (25, 1, 1.158, 1.40),
        (30, 1, 1.1260, 0.80),
        (35, 1, 1.1240, 0.75),
    ]
    rows = [(t, m, f"{density:.4f}", f"{viscosity:.3f}") for t, m, density, viscosity in rows]
    (found,) = add(BOTH, rows, system=RARE).findings
    assert (found.rule, len(found.point_ids)) == ("jump", 4)


def test_doubtful_findings_come_last_and_only_on_request(run, db, add):
    # NaCl is saturated at 6.15 mol/kg, and no viscosity is 0.
    rows = [(25, 6.7, 1.212, 0)]
    assert [one.confidence for one in add(BOTH, rows).findings] == ["sure"]
    command = ("--db", db.name, "audit", "--source", "Wylie60", "--format", "csv")
    plain, more = run(*command), run(*command, "--doubtful")
    assert plain.out.splitlines()[0].endswith(",suggestion,status,confidence,variable")
    assert [line.split(",")[-2] for line in more.out.splitlines()[1:]] == ["sure", "doubtful"]
    assert len(plain.out.splitlines()) == 2
    assert "shown by --doubtful: 1 more" in plain.err


def test_a_steep_dilute_end_is_no_error(db, shared):
    path, held = shared("data/tables/nacl-activity-25c.csv"), {"temperature [degC]": 25}
    assert db.import_file(path, source="Wylie60", system="NaCl", set=held).findings == []
