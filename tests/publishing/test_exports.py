from pathlib import Path

import pandas as pd
import pytest

import aed


def test_pandas_reads_the_export_as_the_database_gives_it(either):
    assert either.export("measurements", "points.csv") == 74
    read, held = pd.read_csv("points.csv"), either.measurements()
    for column in ("point_id", "temperature_c", "molality", "value", "uncertainty"):
        pd.testing.assert_series_equal(read[column], held[column])
    assert read.unit[0] == "W/(m K)"
    assert read.reference[0] == "Riedel, L. Chem.-Ing.-Technik 23 (3), 59-64 (1951)."


def test_excel_is_told_that_the_file_is_utf8(seeded):
    seeded.export("citations", "works.csv")
    assert Path("works.csv").read_bytes().startswith(b"\xef\xbb\xbfrecord_number,")
    assert pd.read_csv("works.csv").authors.str.contains("Øye").sum() == 2


@pytest.mark.parametrize(
    ("what", "filters", "count"),
    [
        ("measurements", {"source": "ozbek79"}, 53),
        ("measurements", {"system": "NaNO3+KNO3", "property": "density"}, 11),
        ("smoothed", {"source": "Janz72"}, 12),
        ("citations", {"property": "surface tension"}, 3),
        ("citations", {"source": "Riedel51"}, 1),
    ],
)
def test_filters(seeded, what, filters, count):
    assert seeded.export(what, "out.csv", **filters) == len(pd.read_csv("out.csv")) == count


def test_a_refused_export_leaves_the_old_file(seeded, write):
    old = write("out.csv", "old")
    with pytest.raises(aed.InputError, match="no format"):
        seeded.export("citations", old, format="pdf")
    assert [path.read_text() for path in old.parent.iterdir()] == ["old"]


def test_an_export_never_overwrites_a_database(db):
    with pytest.raises(aed.InputError, match="is a database"):
        db.export("citations", "aed.sqlite")
