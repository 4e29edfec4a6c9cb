import json

import pytest

from aed.formats.citations import bibtex, csl, ris, web_of_science, worksheet
from aed.formats.citations.drafts import people
from aed.formats.citations.latex import from_latex
from aed.formats.text import decode


def read(reader, text):
    return [draft.citation() for draft in reader.read(text)]


def names(work):
    return [str(person) for person in work.authors]


def test_ris_loses_no_record_and_no_repeated_tag():
    text = (
        "\ufeffTY  - JOUR\nAU  - Tarvel,N.\nTI  - Brine\n  A\nN2  - Same.\nAB  - Same.\nAD  - One\n"
        "AD  - Two\nKW  - hot\nsalty\nY2  - 2019/03/28\nPY  - 1961/12//\nER  - \n\nC1  - stray\n"
        "2.\nTY  -  CHAP\nA1  - Salt Institute\nT2  - A Book\nSP  - 3\nEP  - 9"
    )
    first, last = read(ris, decode(text.encode(), "a.ris"))
    assert (first.title, first.abstract, first.year) == ("Brine A", "Same.", 1961)
    assert (first.keywords, first.extra["AD"], "C1" in first.extra) == (
        ("hot", "salty"),
        "One\nTwo",
        False,
    )
    assert (names(last), last.book_title, last.pages, last.extra) == (
        ["Salt Institute"],
        "A Book",
        "3-9",
        {},
    )


def test_web_of_science_ties_addresses_to_their_authors():
    text = (
        "FN Clarivate\nVR 1.0\nPT J\nAU Tarvel, N\n   Osmek, P\nAF Tarvel, Nora\n   Osmek, Pia\n"
        "TI Brine\n   A\nSO J TEST\nC1 [Osmek, Pia] Salt Lab, Oslo.\nPY 1961\nBP 3\nEP 9\nER\n\nEF"
    )
    (work,) = read(web_of_science, text)
    assert (work.title, work.journal, work.pages) == ("Brine A", "J TEST", "3-9")
    assert [(p.given, p.affiliation) for p in work.authors] == [
        ("Nora", None),
        ("Pia", "Salt Lab, Oslo"),
    ]


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        ("5% NaCl & 3\\% KCl", "5% NaCl & 3% KCl"),
        (r"at 25\celsius and 30\,$^\circ$C", "at 25°C and 30 °C"),
        (r"200\,{\mbox{$\mu$}}{J}", "200 μJ"),
        (r"{H$_2$O} and \ce{SO4^{2-}} in cm$^{-3}$", "H₂O and SO4²⁻ in cm⁻³"),
        (
            r"{\c{C}}engel, M\"uller, {\O}ye, Aks{\i}n, Mart\'{\i}n",
            "Çengel, Müller, Øye, Aksın, Martín",
        ),
        ("~5 mol/kg for US$5 to US$10", "~5 mol/kg for US$5 to US$10"),
        (r"{\em In situ} \emph{x}--y", "In situ x–y"),
        (r"\unheardof{NaCl} costs $5", r"\unheardof{NaCl} costs $5"),
    ],
)
def test_chemistry_titles_come_through_whole(latex, text):
    assert from_latex(latex) == text


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("Tarvel, Nora K and Osmek, Pia", ["Tarvel, Nora K", "Osmek, Pia"]),
        ("Ana {Verdel Acosta} AND J. van der Waals", ["Verdel Acosta, Ana", "van der Waals, J."]),
        (
            "{Marsh Salt and Brine Institute, Inc.} and others",
            ["Marsh Salt and Brine Institute, Inc."],
        ),
        ("Yong Zhou & Eric W. Lemmon", ["Zhou, Yong", "Lemmon, Eric W."]),
        ("N. Tarvel, P. Osmek, and U. Brönnek", ["Tarvel, N.", "Osmek, P.", "Brönnek, U."]),
        (r"Mu\~noz, J. and Jo\~{a}o Magalh\~{a}es", ["Muñoz, J.", "Magalhães, João"]),
        (r"Fran\c cois Dupont et al.", ["Dupont, François"]),
        (
            "Stanley E. Babb Jr. and Henry E. Kyburg, Jr.",
            ["Babb, Stanley E., Jr.", "Kyburg, Henry E., Jr."],
        ),
        ("Rowe, Jr., A. M.", ["Rowe, A. M., Jr."]),
    ],
)
def test_bibtex_names(written, expected):
    assert names(read(bibtex, f"@book{{k, AUTHOR = {{{written}}}}}")[0]) == expected


def test_bibtex_macros_joins_comments_and_crossrefs():
    text = """@string{t = "Test"}
        @inbook(a, Title = "A {"}#" # t, crossref = {B},
        % year = 1900,
        pages = {1--2})
        @book{b, title = t # { Book}, date = {1979-05}, doi = {10.1/x\\_y}}"""
    part, book = read(bibtex, text)
    assert (part.title, part.book_title, part.year, part.doi) == (
        'A "#Test',
        "Test Book",
        1979,
        None,
    )
    assert book.doi == "10.1/x_y"


def test_crossref_lists_markup_and_affiliations():
    item = {
        "type": "journal-article",
        "title": ["CaCl<sub>2</sub> at <i>T</i> < 300 K &amp; p > 1"],
        "author": [{"family": "Tarvel", "affiliation": [{"name": "Salt Lab"}]}, {"name": "A Team"}],
        "issued": {"date-parts": [[None]]},
        "published": {"date-parts": [[2022, 8]]},
        "article-number": "022212",
    }
    (work,) = read(csl, json.dumps({"status": "ok", "message": {"items": [item]}}))
    assert (work.title, work.year, work.pages) == ("CaCl₂ at T < 300 K & p > 1", 2022, "022212")
    assert (names(work), work.authors[0].affiliation) == (["Tarvel", "A Team"], "Salt Lab")


def test_the_csv_of_scopus():
    header = [
        "Authors",
        "Title",
        "Year",
        "Source title",
        "Page start",
        "Page end",
        "Document Type",
        "EID",
    ]
    row = ["Tarvel N., van Osmek P.-K.", "Brine", "1961", "J. Test", "3", "9", "Article", "2-s2"]
    (work,) = read(worksheet, [(1, header), (2, row)])
    assert names(work) == ["Tarvel, N.", "van Osmek, P.-K."]
    assert (work.journal, work.pages, work.extra) == ("J. Test", "3-9", {"key": "2-s2"})


@pytest.mark.parametrize(
    "cell", ["A, B.; C, D.", "A, B. & C, D.", "A, B., C, D.", "A, B., and C, D."]
)
def test_names_in_a_cell_may_be_parted_in_many_ways(cell):
    assert [name.strip() for name in people(cell)] == ["A, B.", "C, D."]


def test_a_per_cent_sign_is_a_comment_only_between_fields():
    text = "% @misc{x, title={No}}\n@misc{k, year = 1999, % check {\n title = {5\n % NaCl}}"
    assert [(work.title, work.extra) for work in read(bibtex, text)] == [("5 % NaCl", {"key": "k"})]


@pytest.mark.parametrize(
    ("cell", "families"),
    [
        ("Smith R.L., Jr., Fang Z., Wang J.-F.", ["Smith", "Fang", "Wang"]),
        ("Rowe, A.M., Jr., Chou, J.C.S. et al.", ["Rowe", "Chou"]),
        (
            "Nora S. Tarvel, Pia Osmek, Ulla Brönnek, Ana Morvik",
            ["Tarvel", "Osmek", "Brönnek", "Morvik"],
        ),
        ("Verdel Acosta, Ana Maria", ["Verdel Acosta"]),
    ],
)
def test_suffixes_and_full_names_in_a_cell(cell, families):
    (work,) = read(worksheet, [(1, ["Authors", "Title"]), (2, [cell, "A"])])
    assert [person.family for person in work.authors] == families


def test_markup_in_any_format_keeps_its_powers():
    power = "<mml:msup><mml:mn>10</mml:mn><mml:mn>5</mml:mn></mml:msup>"
    (work,) = read(ris, f"TY  - JOUR\nTI  - SO<sub>4</sub> at {power} Pa\nET  - 2019/02/11\nER  -")
    assert (work.title, work.edition) == ("SO₄ at 10⁵ Pa", None)
