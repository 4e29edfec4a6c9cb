import shutil
import zipfile
from pathlib import Path

import pytest

import aed


def test_a_files_ending_chooses_its_format(db):
    db.export("smoothed_values", "points.xlsx")
    db.export("citations", Path("works.RIS"))
    db.index("author", "authors.html")
    db.export_thesaurus("terms.xml")
    assert zipfile.is_zipfile("points.xlsx")
    assert Path("works.RIS").read_text().startswith("TY  - ")
    assert Path("authors.html").read_text().lower().startswith("<!doctype html>")
    assert Path("terms.xml").read_text().startswith("<?xml")
    with pytest.raises(aed.InputError, match=r"no \.pdf"):
        db.index("author", "authors.pdf")


def test_one_text_stands_for_a_list_and_a_list_for_several(db):
    found = db.audit(rules="off-trend", judged=True)
    assert {finding.rule for finding in found} == {"off-trend"}
    assert db.suggest(["Rowe70", "Haas76"]) == db.suggest("Rowe70", "Haas76")
    db.add_descriptor("made-up ponds", related="brines")
    assert list(db.thesaurus()["MADE-UP PONDS"].related) == ["BRINES"]
    with pytest.raises(aed.InputError, match="not 7"):
        db.suggest(7)


def test_duplicates_are_found_of_a_code_or_of_fields(db):
    work = db.citation("Riedel51")
    fields = {"title": work.title, "authors": work.authors, "year": 1952}
    assert [pair.other for pair in db.duplicates(fields)] == ["Riedel51"]
    copy = db.add_citation(fields)
    assert [pair.other for pair in db.duplicates(copy.short_code)] == ["Riedel51"]


def test_a_file_of_a_folder_is_not_left_out_in_silence(db):
    Path("folder").mkdir()
    db.export("measurements", "folder/whole.xml", source="Riedel51")
    cut = Path(shutil.copy("folder/whole.xml", "folder/cut.xml"))
    cut.write_bytes(cut.read_bytes()[:-200])
    with pytest.warns(aed.AedWarning, match="1 of 2 files could not be read"):
        (problem,) = db.import_file("folder").failed_files
    assert "cut.xml" in problem


def test_undo_takes_a_colleagues_change_only_by_its_number(db):
    with aed.connect(db.name, user="colleague") as other:
        other.edit_citation("Rowe70", {"pages": "1-2"})
    with pytest.raises(aed.InputError, match=r"is colleague's.*aed undo 2"):
        db.undo()
    assert db.undo(2)[0] == 2
    assert db.citation("Rowe70").pages != "1-2"
