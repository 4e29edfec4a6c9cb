"""Many processes at once."""

import pytest
from children import Child

import aed

pytestmark = pytest.mark.slow


def paper(location, number, **options):
    title = f"Part {number}"
    return Child(
        location, "add", "--author", "Writer, A.", "--year", 1999, "--title", title, **options
    )


def codes_printed(children):
    endings = [child.ending() for child in children]
    assert [status for status, _ in endings] == [0] * len(children), endings
    assert not any("locked" in printed for _, printed in endings)
    return [
        next(line for line in text.splitlines() if line.startswith("Writer")) for _, text in endings
    ]


def assert_each_has_its_own(location, codes):
    assert sorted(codes) == [f"Writer99{letter}".strip() for letter in " abcdefg"]
    with aed.connect(location) as db:
        assert [db.citation(code).title for code in codes] == [f"Part {n}" for n in range(8)]
        assert db.check() == []


def test_eight_writers_at_once_each_get_their_own_code(location):
    first = paper(location, 0, holds=True).reaches("written")
    others = [paper(location, number) for number in range(1, 8)]
    for child in others:
        child.reaches("asking")
    first.release()
    assert_each_has_its_own(location, codes_printed([first, *others]))


def test_eight_writers_at_once_create_the_default_database_once(tmp_path):
    codes = codes_printed([paper("aed.sqlite", number) for number in range(8)])
    assert_each_has_its_own("aed.sqlite", codes)


def test_readers_are_served_during_a_long_import(run, location, papers):
    count = ("--db", location, "sql", "SELECT count(*) FROM citations", "--format", "csv")
    child = Child(location, "import", papers(300), holds=True).reaches("written")
    assert run(*count).out.split()[1] == "108"
    for command in (
        ["search", "Riedel"],
        ["value", "density", "NaCl+H2O", "-T", "25", "-m", "1"],
        ["dump", "dump"],
    ):
        assert run("--db", location, *command).status == 0
    child.release()
    assert child.ending()[0] == 0
    assert run(*count).out.split()[1] == "408"
