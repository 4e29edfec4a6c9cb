"""What a release offered and stored must go on working. scripts/freeze_format.py froze it."""

import json
import zipfile
from collections import Counter
from pathlib import Path

import freeze_format
import pytest

import aed

HERE = Path(__file__).parent
pytestmark = pytest.mark.filterwarnings("ignore:A copy of", "ignore:The shipped records in")


def assert_whole(db):
    for name, view in json.loads(Path("views.json").read_text()).items():
        rows = freeze_format.seen(db, name, view["columns"])
        assert not rounded(view["rows"]) - rounded(rows), name
    assert db.check() == []
    assert [work.short_code for work in db.search("evaporation")] == ["Example01"]
    answer = db.value("viscosity", "NaCl+H2O", temperature=150, molality=2, pressure=20)
    assert answer.value == pytest.approx(0.2408, abs=5e-5)  # As the first release answered.
    while len(db.measurements(source="Example01")):
        db.undo()
    assert db.check() == []


def rounded(rows):
    """The engines' arithmetic may differ in its last digit."""
    return Counter(tuple(float(f"{v:.12g}") if type(v) is float else v for v in r) for r in rows)


@pytest.fixture(params=sorted(path.name for path in HERE.glob("????.zip")))
def _frozen(request):
    with zipfile.ZipFile(HERE / request.param) as archive:
        archive.extractall()


@pytest.mark.usefixtures("_frozen")
@pytest.mark.slow
def test_a_released_file_opens_whole():
    with aed.connect("aed.sqlite", user="recipe") as db:
        db.init(empty=True)
        assert_whole(db)


@pytest.mark.usefixtures("_frozen")
def test_a_released_dump_restores_whole(vacant):
    with aed.connect(vacant, user="recipe") as db:
        db.restore("dump")
        assert_whole(db)


def test_all_that_was_offered_still_is(db):
    promised = (HERE / "offered.txt").read_text(encoding="utf-8").splitlines()
    assert set(promised) - set(freeze_format.offered()) == set()
