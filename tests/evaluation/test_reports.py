import re
from pathlib import Path

import pytest

import aed

BRINE = ("thermal_conductivity", "NaCl")


def test_the_comparison_gives_the_printed_table_but_for_its_faults(seeded):
    columns, rows = seeded.compare(*BRINE).rows()
    ours = {row[0]: dict(zip(columns, row, strict=True)) for row in rows}
    printed = seeded.sql("SELECT * FROM comparisons")
    assert len(ours) == len(printed) == 53
    for row in printed.itertuples():
        if (point := ours[row.point_id])["short_code"] != "Tufeu66":
            assert point["calculated"] == pytest.approx(row.calculated, abs=6e-4)
    korosi = [p["deviation_percent"] for p in ours.values() if p["status"] == "rejected"]
    assert (len(korosi), round(min(korosi), 1), round(max(korosi), 1)) == (12, 3.9, 32.5)


def test_coverage_arrives_at_the_advice_of_1980(seeded):
    advice = " ".join(gap.message for gap in seeded.coverage(*BRINE))
    for gap in ("above 80 °C", "at raised pressure", "for mixtures"):
        assert gap in advice
    inside = seeded.coverage(*BRINE, temperature=(20, 80))
    assert not [gap for gap in inside if "above 80" in gap.message]


def test_a_report_stands_alone_and_keeps_text_as_text(db):
    db.judge("suspect", "<script>alert(1)</script>", point=1)
    db.report(*BRINE, "report.html")
    page = Path("report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page
    assert "<script" not in page
    assert not re.search(r'<link[^>]+stylesheet|src="(?!data:)', page)
    for part in ("Sources and methods", "Smoothed values", "traded-columns", "Gaps", "References"):
        assert part in page


@pytest.mark.parametrize(
    ("ending", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_a_figure_is_saved_as_its_name_ends(seeded, ending, start):
    seeded.coverage(*BRINE, figure=f"map.{ending}")
    assert Path(f"map.{ending}").read_bytes().startswith(start)


def test_another_ending_is_refused(seeded):
    with pytest.raises(aed.InputError, match="svg, png or pdf"):
        seeded.coverage(*BRINE, figure="map.bmp")


def test_viscosity_has_an_arrhenius_plot(db, add):
    add("t (°C),m (mol/kg),viscosity (mPa s)", [(20, 1, 1.09), (40, 1, 0.72), (60, 2, 0.58)])
    db.report("viscosity", "NaCl", "report.html", figures="figures")
    names = {"arrhenius", "concentration", "coverage", "deviations", "parity", "temperature"}
    assert {path.stem for path in Path("figures").iterdir()} == names
