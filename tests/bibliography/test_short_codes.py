import pytest

import aed
from aed.bibliography.short_codes import bare_code


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"authors": "Chernen'kaya, E.I.", "year": 1972}, "Chernenkaya72"),
        ({"authors": "Le Neindre, B.", "year": 1966}, "LeNeindre66"),
        ({"authors": "Øye, H.A.", "year": 1979}, "Oye79"),
        ({"authors": "Mu\u0308ller, K.", "year": 1955}, "Muller55"),
        ({"authors": "J. D. van der Waals", "year": 1873}, "VanDerWaals73"),
        ({"authors": "RIEDEL, L", "year": 2005}, "Riedel05"),
        ({"authors": "McCleskey, R.B.", "year": 2011}, "McCleskey11"),
        ({"authors": "Варгафтик, Н.Б.", "year": 1956}, "Vargaftik56"),
        ({"editors": "Washburn, E.W.", "corporate_body": "NRC", "year": 1929}, "Washburn29"),
        ({"corporate_body": "Bureau of Mines", "year": 1960}, "BureauOfMines60"),
        ({"title": "No more is known"}, "AnonND"),
    ],
)
def test_code_is_family_name_and_year(fields, code):
    assert bare_code(aed.Citation(**fields)) == code


def test_later_papers_of_a_year_get_letters_past_z(db, write, ask):
    papers = (
        f'[[citation]]\nauthors = ["Riedel"]\nyear = 1951\ntitle = "{n}"\n' for n in range(28)
    )
    db.import_file(write("many.toml", "".join(papers)))
    codes = ask(db, "SELECT short_code FROM citations WHERE year = 1951 ORDER BY record_number")
    assert [code[8:] for (code,) in codes[:3] + codes[-3:]] == ["", "a", "b", "z", "aa", "ab"]


def test_codes_that_differ_only_in_case_are_one_code(either):
    work = aed.Citation(authors=["McNeil"], year=1990)
    assert either.add_citation(work).short_code == "McNeil90"
    assert (
        either.add_citation(aed.Citation(authors=["Mcneil"], year=1990)).short_code == "Mcneil90a"
    )
    assert either.citation(" MCNEIL90").short_code == "McNeil90"


def test_an_unknown_code_gets_the_nearest_ones(seeded):
    with pytest.raises(aed.NotFoundError, match="Nearest: Riedel51"):
        seeded.citation("Reidel51")
