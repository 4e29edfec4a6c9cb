import io

import pytest

import aed

FULLER = {
    "authors": "Riedel, Ludwig",
    "year": 1951,
    "title": "Mine",
    "doi": "10.1/r",
    "keywords": "hot",
}


def test_an_edit_keeps_the_code_and_an_old_file_does_not_bring_the_record_again(either):
    code = either.add_citation(FULLER).short_code
    edited = either.edit_citation(code, {"authors": ["Osmek, P."], "year": 1999, "doi": None})
    assert (edited.short_code, edited.year, edited.doi) == ("Riedel51a", 1999, None)
    assert [work.short_code for work in either.search("osmek")] == [code]
    with pytest.warns(aed.AedWarning, match="there already"):
        assert either.add_citation(FULLER) == edited
    with pytest.raises(aed.InputError, match="never changes"):
        either.edit_citation(code, {"short_code": "Osmek99"})


def test_an_edit_keeps_affiliations_and_who_assigned_each_term(db, ask):
    terms = [*db.citation("Ozbek79").descriptors, "diffusion"]
    edited = db.edit_citation("Ozbek79", {"authors": "Ozbek, Huseyin", "descriptors": terms})
    assert edited.authors[0].affiliation.startswith("Lawrence")
    query = "SELECT descriptor FROM citation_descriptors WHERE assigned_by = 'person'"
    assert ask(db, query) == [("DIFFUSION",)]


def test_saving_over_a_newer_edit_is_refused(db):
    read = db.citation("Rowe70")
    db.edit_citation("Rowe70", {"title": "Theirs"})
    with pytest.raises(aed.ConflictError, match="title"):
        db.edit_citation("Rowe70", {"title": "Mine"}, as_read=read)


def test_delete_refuses_while_data_depends_on_the_record(either):
    with pytest.raises(aed.InputError, match="1 correlation, 1 dataset"):
        either.delete_citation("Riedel51")


def test_a_deleted_code_goes_to_no_other_work_but_returns_to_its_own(either):
    either.delete_citation(either.add_citation(FULLER).short_code)
    with pytest.raises(aed.NotFoundError, match="has been deleted"):
        either.citation("Riedel51a")
    assert either.add_citation(FULLER | {"title": "Other"}).short_code == "Riedel51b"
    assert either.add_citation(FULLER).short_code == "Riedel51a"


def test_a_merge_moves_data_and_links_and_the_old_code_leads_on(either):
    either.add_citation(FULLER)
    kept = either.merge("Riedel51a", "Riedel51")
    assert either.citation("riedel51") == kept
    assert (kept.title, kept.doi, kept.pages) == ("Mine", "10.1/r", "59-64")
    assert either.measurements(source="Riedel51").short_code.tolist() == ["Riedel51a"] * 5
    assert aed.Link(target="Riedel51a", number=11) in either.citation("Ozbek79").links
    asked = {"temperature": 20, "molality": 1, "correlation": "Riedel51"}
    assert either.value("thermal_conductivity", "NaCl", **asked).short_code == "Riedel51a"
    assert either.init().added == {}
    with pytest.raises(aed.InputError, match="leads to Riedel51a"):
        either.delete_citation("Riedel51")


def test_variants_file_under_one_heading(either):
    either.add_citations([{"authors": n, "title": n} for n in ("Oeye, H.", "ØYE, H. A")])
    either.join_headings("author", "Øye, H.A.", "Oeye, H.")
    either.index("author", out := io.StringIO(), query="author:øye")
    entries = {entry.split("\n")[0]: entry for entry in out.getvalue().split("\n\n")}
    assert entries["Oeye, H."].endswith("see Øye, H.A.")
    assert len(entries["Øye, H.A."].strip().splitlines()) == 5


def test_authors_of_one_family_name_keep_their_own_affiliations(db):
    authors = [
        {"family": "Wang", "given": "A.", "affiliation": "Brine Lab"},
        {"family": "Wang", "given": "B.", "affiliation": "Melt Lab"},
    ]
    code = db.add_citation({"title": "Brines", "authors": authors}).short_code
    retyped = ["Wang, B.", "Wang, A.", "Wang, C."]
    edited = db.edit_citation(code, {"authors": retyped})
    twin = db.add_citation({"title": "On brines", "authors": retyped}).short_code
    for work in (edited, db.merge(twin, code)):
        assert [person.affiliation for person in work.authors] == ["Melt Lab", "Brine Lab", None]


def test_a_merge_keeps_who_assigned_each_term(db, ask):
    code = db.add_citation({"title": "Mine", "descriptors": "diffusion"}).short_code
    db.merge(code, "Ozbek79")
    query = "SELECT descriptor FROM citation_descriptors WHERE assigned_by = 'person'"
    assert ask(db, query) == [("DIFFUSION",)]
