import pytest

import aed


def test_a_record_comes_back_whole(either):
    work = aed.Citation(
        short_code="Full01",
        title='5% "NaCl"; <b>\'); DROP TABLE x; --',
        original_title="Теплопроводность",
        authors=[
            aed.Person(family="Øye", given="H.A.", affiliation="Trondheim"),
            "Rowe, A.M., Jr.",
        ],
        editors=["Petrucci, S."],
        year=2001,
        journal="J. Test",
        volume=3,
        report_numbers=["A-1", "B-2"],
        doi="https://doi.org/10.1063/1.555641",
        indicators=["thesis", "numerical data"],
        abstract="Two\n\nparagraphs.",
        keywords=["brine", "hot"],
        descriptors=["VISCOSITY", "DENSITY"],
        links=[aed.Link(target="Riedel51", number=4)],
        extra={"call number": "QD 565"},
    )
    stored = either.add_citation(work)
    assert stored == either.citation("full01")
    assert stored.model_dump(exclude={"record_number"}) == work.model_dump(
        exclude={"record_number"}
    )
    assert (stored.doi, stored.record_type) == ("10.1063/1.555641", "journal article")


def test_broader_terms_are_upposted_and_the_assigned_one_stays_plain(either, ask):
    work = aed.Citation(title="Salt", descriptors=["common salt", "SALTS"])
    code = either.add_citation(work).short_code
    query = "SELECT descriptor, upposted FROM citation_descriptors WHERE short_code = :code"
    posted = dict(ask(either, query, code=code))
    assert {term for term, upposted in posted.items() if not upposted} == {
        "SODIUM CHLORIDES",
        "SALTS",
    }
    assert posted["CHLORIDES"] == posted["ALKALI METAL COMPOUNDS"] == 1


def test_an_unknown_descriptor_is_refused_with_the_nearest(db):
    with pytest.raises(aed.NotFoundError, match="Nearest: VISCOSITY"):
        db.add_citation(aed.Citation(title="A", descriptors=["viscosty"]))


def test_broader_terms_may_not_go_in_a_circle(db, write):
    text = '[[descriptor]]\nterm = "A"\nbroader = "B"\n[[descriptor]]\nterm = "B"\nbroader = "A"'
    with pytest.raises(aed.InputError, match="circle"):
        db.import_file(write("terms.toml", text))


def test_a_record_must_name_a_work():
    with pytest.raises(ValueError, match="at least a title"):
        aed.Citation(year=1950)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Smith JK", "Smith, JK"),
        ("Le Neindre B.", "Le Neindre, B."),
        ("J. K. Smith", "Smith, J. K."),
        ("Allen M. Rowe Jr.", "Rowe, Allen M., Jr."),
        ("Rowe, Jr., A.M.", "Rowe, A.M., Jr."),
    ],
)
def test_a_name_may_be_typed_in_the_usual_ways(text, name):
    assert str(aed.Citation(authors=[text]).authors[0]) == name


@pytest.mark.parametrize("joint", ["; ", " and ", ", "])
def test_two_names_are_not_taken_for_one(joint):
    with pytest.raises(ValueError, match="Smith"):
        aed.Citation(authors=[f"Smith, J.{joint}Jones, K."])
