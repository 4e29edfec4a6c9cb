import json
import re
from concurrent.futures import ThreadPoolExecutor

import aed

VERDICT = """
    [[judgement]]
    on = { printed_in = "Ozbek79", table = "Table 1", source = "Korosi68" }
    status = "suspect"
    reason = "Good enough at 25 °C."
"""


def test_a_write_is_logged_with_who_when_and_what(location, ask):
    with aed.connect(location, user="librarian") as db:
        db.add_citation(aed.Citation(authors=["Øye, H.A."], year=1979))
        ((who, when, kind, label, action, before, after),) = ask(
            db,
            "SELECT made_by, made_at, kind, label, action, before_rows, after_rows "
            "FROM history WHERE change_id = 2",
        )
    assert (who, kind, label, action, before) == ("librarian", "citation", "Oye79", "added", None)
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ", when)
    assert json.loads(after)["person"][0]["family"] == "Øye"


def test_a_change_keeps_the_rows_before_and_after(either, ask, write):
    either.import_file(write("verdict.toml", VERDICT))
    (rows,) = ask(either, "SELECT before_rows, after_rows FROM history WHERE action = 'changed'")
    assert [json.loads(text)["judgement"][0]["status"] for text in rows] == ["rejected", "suspect"]


def test_a_bulk_load_is_one_entry_for_each_dataset(seeded, ask):
    logged = ask(seeded, "SELECT record_id FROM history WHERE kind = 'dataset' ORDER BY 1")
    assert logged == ask(seeded, "SELECT dataset_id FROM datasets ORDER BY 1")
    assert ask(seeded, "SELECT * FROM history WHERE kind = 'point'") == []


def test_writers_at_the_same_time_get_different_codes(location):
    def add(number):
        with aed.connect(location) as db:
            work = aed.Citation(authors=["Mayer, J."], year=1950, title=f"Part {number}")
            return db.add_citation(work).short_code

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(add, range(4))) == ["Mayer50", "Mayer50a", "Mayer50b", "Mayer50c"]
