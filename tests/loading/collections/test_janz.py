"""Janz's equations. The rows here are made up, and the expected values worked by hand."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import aed
from aed.errors import noting
from aed.registry.systems import read_system

HEADER = (
    "Salt,Composition range,Data type,T min (K),T max (K),Uncertainty,"
    "Data 1,Data 2,Data 3,Data 4,Data 5,Comment,Formatting comment"
)
DENSITY, VISCOSITY = "Density in g * cm-3", "Viscosity in mN * s * m-2"
TRAILER = (
    '\n"Data from a made-up source, version 0"\n\n"Data column definitions\n\n(Salt) -- x\n"\n'
)
KCL, LICL = "KCl,100,P1,1000,1200,0.5%,2.1,-6E-4", "LiCl,100,P1,900,1200,,1.9,-4E-4"


def text_of(*rows, title=DENSITY):
    whole = [row + "," * (12 - row.count(",")) for row in rows]
    return "\n".join([title, "", HEADER, *whole, TRAILER])


def load(db, text):
    Path("rows.txt").write_text(text, encoding="utf-8")
    with noting():
        return db.collect("janz", from_path="rows.txt")["janz"]


@pytest.fixture(autouse=True)
def _no_real_addresses(mirror):
    """Even a mistake in a test can then reach only the test's own server."""


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("DP,,,,1.5,1000K", 1.5),
        ("+E,900,1100,,0.5,8314.41", 1.359141),
        ("E1,900,1100,,0.5,8314.41,1E6", 3.694528),
        ("E2,900,1100,,0.5,8314.41,500.", 3.694528),
        ("P1,900,1100,,5,-1E-3", 4),
        ("P2,900,1100,,5,-1E-3,-1E-6", 3),
        ("P3,900,1100,,5,-1E-3,-1E-6,-1E-9", 2),
        ("P4,900,1100,,6,-1E-3,-1E-6,-1E-9,-5E-13", 2.5),
    ],
)
def test_each_function_of_temperature_is_nists(db, cells, expected):
    load(db, text_of(f"KCl,100,{cells}", title=VISCOSITY))
    answer = db.value("viscosity", "KCl(l)", temperature="1000K")
    assert (answer.value, answer.unit) == (pytest.approx(expected), "mPa s")


def test_a_function_of_composition_takes_the_named_salt_at_one_temperature(db):
    load(db, text_of("AgBr-KCl,80-10 AgBr,I4,1000,,,1,0.01,1E-4,1E-6,1E-8"))
    ask = {"property": "density", "system": "KCl+AgBr", "temperature": "1000K"}
    assert db.value(**ask, mole_fraction={"KCl": 0.8}).value == pytest.approx(1.2496)
    for state in ({"AgBr": 0.05}, {"AgBr": 0.85}):
        with pytest.raises(aed.RangeError):
            db.value(**ask, mole_fraction=state)
    with pytest.raises(aed.RangeError):
        db.value(**ask | {"temperature": "1010K"}, mole_fraction={"KCl": 0.8})


def test_shares_follow_the_files_order_of_salts_not_the_systems(either):
    rows = ["KCl-NaCl,30-70,P1,1000,1200,2%,2.1,-5E-4,,,,Twice.", "KCl-NaCl,70-30,DP,,,,1.4,1100K"]
    load(either, text_of(*rows))
    answer = either.value("density", "NaCl+KCl", temperature="1100K", mole_fraction={"KCl": 0.3})
    assert (answer.value, answer.uncertainty) == pytest.approx((1.55, 0.031))
    assert answer.correlation == "JanzSRD27:30KCl"
    assert either.correlations(answer.correlation)[0]["note"] == "Twice."
    assert not load(either, text_of(*reversed(rows))).added
    either.undo()
    assert answer.correlation not in {one["name"] for one in either.correlations("JanzSRD27")}


def test_shipped_correlations_come_first_and_a_salt_may_have_two_rows(db):
    row = "KNO3-NaNO3,50-50,P1,{},{},,2.3,-6E-4"
    load(db, text_of(row.format(600, 900), row.format(900, 1000)))
    ask = {"property": "density", "system": "0.5NaNO3-0.5KNO3"}
    assert db.value(**ask, temperature=400).short_code == "Nissen80"
    assert db.value(**ask, temperature=700).correlation == "JanzSRD27:50KNO3_2"
    assert [one["rank"] for one in db.correlations("JanzSRD27") if one["rank"] > 99] == [1000, 1001]


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("KCl-LiCl,0-9 KCl,I1,1000,,,1,-1,,,,,Below zero.", "NIST warns"),
        ("KCl-LiCl,40-40,P1,1000,1200,,2,-5E-4", "adds up to 80 %"),
        ("KCl-LiCl,50-50,P1,1000,1200,,1,5E-4", "rises with temperature"),
        ("KCl-LiCl,50-50,DP,,,,0.15,1000K", "which no molten salt has"),
        ("KCl-LiCl,100-0,DP,,,,1.7,1000K", "and KCl alone 1.5."),
        ("KCl-LiCl,50-50,DP,,,,2.5,1000K", "KCl alone 1.5 and LiCl alone 1.5."),
        ("KI-LiI,50-50,DP,,,,2.9,900K", "the compositions beside it 2.6 and 2.5."),
    ],
)
def test_a_doubtful_row_is_on_record_and_not_recommended(db, row, note):
    sides = ["KI-LiI,40-60,DP,,,,2.6,900K", "KI-LiI,60-40,DP,,,,2.5,900K"]
    load(db, text_of(KCL, LICL, *sides, row))
    (doubted,) = [one for one in db.correlations("JanzSRD27") if one["rank"] is None]
    assert note in doubted["note"]


def test_a_series_whose_pure_end_is_off_carries_a_caution(db):
    load(db, text_of(KCL, "KCl-KI,100-0,DP,,,,1.8,1000K", "KCl-KI,50-50,DP,,,,2.1,1000K"))
    (row,) = db.correlations("JanzSRD27:50KCl")
    assert row["rank"]
    assert "for pure KCl, this series is +20%" in row["note"]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("KI,100,P1,,,,2,-5E-4,,,,,Bad range.", "no range of temperature. NIST warns: Bad range."),
        ("KI,100,P1,900,800,,2,-5E-4", "900 to 800 K"),
        ("KI,100,P9,800,900,,2,-5E-4", 'the data type "P9"'),
        ("KI,100,P1,800,900,,2", 'column "data 2": it is empty'),
        ("KI,100,P1,800,900,,2,-5E-4,1", 'no use for column "data 3"'),
        ("KI,100,P1,800,900,0.01,2,-5E-4", "should be like 1.5%"),
        ("KI-LiI,Oct-90,P1,800,900,,2,-5E-4", "taken it for a date"),
        ("KI-LiI,0-100 KCl,I1,800,,,2,1E-3", "a span of one of two salts"),
        ("KI-KI,50-50,P1,800,900,,2,-5E-4", "names a salt twice"),
        ("Xy,100,P1,800,900,,2,-5E-4", '"Xy" is no formula'),
    ],
)
def test_a_row_that_gives_no_equation_is_named_and_kept_as_a_note(db, ask, row, reason):
    loaded = load(db, text_of(KCL, row))
    assert loaded.added["correlation"] == 1
    (problem,) = loaded.rejected
    assert problem.startswith("rows.txt, line 5, ")
    assert reason in problem
    ((note,),) = ask(db, "SELECT text FROM notes WHERE short_code = 'JanzSRD27'")
    assert note.endswith(row)


def test_a_polysulfide_gets_its_true_mass_and_an_isomer_is_not_merged(db, write, ask):
    db.import_file(
        write("a.toml", '[[substance]]\nlabel = "cetylamine-HBr"\nformula = "C16H36BrN"')
    )
    load(db, text_of("Na2S3.5,100,DP,,,,1.9,600K", "N(C4H9)4Br,100,DP,,,,1.0,400K"))
    masses = dict(ask(db, "SELECT label, molar_mass FROM aed_substance"))
    assert masses["Na2S3.5"] == pytest.approx(2 * 22.990 + 3.5 * 32.065, abs=0.02)
    assert "cetylamine-HBr" not in {one["system"] for one in db.correlations("JanzSRD27")}


def test_a_file_as_a_german_spreadsheet_saves_it_reads_alike(db):
    load(db, text_of(KCL).replace(",", ";").replace(".", ",").replace("1000", "1.000"))
    assert db.value("density", "KCl(l)", temperature="1000K").value == pytest.approx(1.5)


def test_one_decimal_comma_does_not_turn_the_points_of_others_into_thousands(db):
    load(db, text_of("KI,100,DP,,,,1.234,900K", KCL, 'LiI,100,DP,,,,"2,5",900K', title=VISCOSITY))
    assert db.value("viscosity", "KI(l)", temperature="900K").value == 1.234


def test_a_file_without_its_title_is_refused(db):
    with pytest.raises(aed.InputError, match="does not say what it holds"):
        load(db, text_of(KCL, title=""))


def test_messages_name_only_the_nearest_of_many(db):
    series = [f"KCl-LiCl,{x}-{100 - x},DP,,,,1.5,1000K" for x in range(1, 100)]
    others = [f"K{n}Cl,100,DP,,,,1.5,1000K" for n in range(2, 40)]
    load(db, text_of(*series, *others))
    with pytest.raises(aed.RangeError) as refusal:
        db.value("density", "KCl+LiCl", temperature="1000K", mole_fraction={"KCl": 0.705})
    assert str(refusal.value).count("holds for") == 8
    assert ":70KCl holds" in str(refusal.value)
    with pytest.raises(aed.NotFoundError, match=r"property: KCl \+ LiCl, ") as none:
        db.value("density", "LiCl(l)", temperature=700)
    assert len(str(none.value)) < 600


def test_threads_that_hold_connections_can_all_read_correlations(either):
    load(either, text_of(*(f"K{n}Cl,100,DP,,,,1.{n},1000K" for n in range(10, 40))))
    known = either._access.correlation_set()

    def constant(n):
        with either._access.reading():
            melt = read_system(f"K{n}Cl(l)", known.substances)
            return known.ranked(known.properties.find("density"), melt)[0].constants["D1"]

    with ThreadPoolExecutor(30) as pool:
        assert list(pool.map(constant, range(10, 40))) == [n / 100 for n in range(110, 140)]


def test_a_function_outlives_its_database(db):
    load(db, text_of(KCL))
    density = db.function("density", "KCl")
    db.close()
    Path(db.name).unlink()
    assert density(726.85) == pytest.approx(1.5)
    assert density(25, 1) == pytest.approx(1.0414, abs=5e-4)


@pytest.mark.slow
def test_every_real_row_is_accounted_for(db, shared):
    with noting():
        loaded = db.collect("janz", from_path=shared("data/collections"))["janz"]
    assert (loaded.added["correlation"], len(loaded.rejected)) == (3608 + 1414 - 20, 20)
    rows = db.correlations("JanzSRD27")
    warned = [one["rank"] for one in rows if (one["note"] or "").startswith("NIST warns")]
    assert warned == [None] * (29 - 20)
    assert sum(one["rank"] is None for one in rows) < 0.03 * len(rows)
    ask = {"system": "NaCl(l)", "temperature": "1100K"}
    # 2.1389 - 5.426e-4 T, and 0.089272 exp(21960.09 / RT).
    for name, expected in (("density", 1.54204), ("viscosity", 0.98515)):
        found = db.value(name, correlation="JanzSRD27", **ask)
        assert found.value == pytest.approx(expected, abs=1e-4)
    assert db.check() == []
