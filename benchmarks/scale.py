"""The same questions, with the same answers, among a million points and among ten million."""

import tempfile
import warnings
from pathlib import Path

from measuring import best_of, database_in, process, ratio, report
from points import write_table

import aed

MILLION = 1_000_000
SOURCES, POINTS_A_SOURCE = 200, 500
WINDOW = (
    "SELECT * FROM measurements WHERE system = 'NaCl + H2O' AND property = 'density' "
    "AND temperature_c BETWEEN 50 AND 51 AND molality BETWEEN 1 AND 2"
)
QUERIES = {
    "One source's points, in SQL": "SELECT * FROM measurements WHERE short_code = 'Source007'",
    "A window of temperature and molality, in SQL": WINDOW,
}
WHOLE = "SELECT count(*) FROM measurements WHERE value < 0"


def count(db, query):
    with db.rows(query) as (_, values):
        return sum(1 for _ in values)


def load(db, path, rows, seed, source, system="NaCl", temperatures=(20, 100)):
    write_table(path, rows, seed, temperatures)
    db.import_file(path, source=source, system=system, label=f"Table {seed}", audit=False)


def first_million(db, path):
    works = [{"short_code": f"Source{n:03}", "title": f"Work {n}"} for n in range(SOURCES)]
    for seed, work in enumerate(db.add_citations(works)):
        load(db, path, POINTS_A_SOURCE, seed, work.short_code)
    load(db, path, MILLION - SOURCES * POINTS_A_SOURCE, SOURCES, "Rowe70")


def nine_more(db, path):
    """Of the same system at other temperatures, and of another at the same ones."""
    for seed in range(1, 10):
        where = ("NaCl", (100, 150)) if seed % 2 else ("KCl", (20, 100))
        load(db, path, MILLION, SOURCES + seed, "Haas76", *where)


def measure(db):
    asked = {name: lambda query=query: count(db, query) for name, query in QUERIES.items()}
    asked["One source's points, as a DataFrame"] = lambda: len(db.measurements(source="Source007"))
    return best_of(9, **asked), {name: ask() for name, ask in asked.items()}


def main():
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore"):
        folder = Path(name)
        with aed.connect(location := database_in(folder)) as db:
            first_million(db, folder / "points.csv")
            small, rows = measure(db)
            keeping(location, folder)
            nine_more(db, folder / "points.csv")
            large, same_rows = measure(db)
            scan = best_of(2, scan=lambda: count(db, WHOLE))["scan"]
    assert rows == same_rows
    for what in large:
        ratio(f"{what} ({rows[what]:,}): 10 million / 1", large[what], small[what], 2)
        ratio("    / a pass over all ten million", large[what], scan)


def keeping(location, folder):
    """At a million points."""
    ours = ["-m", "aed", "--db"]
    export, _ = process(*ours, location, "export", "measurements", "--out", folder / "points.csv")
    for command, place in (
        (["dump", folder / "dump"], location),
        (["restore", folder / "dump"], database_in(tempfile.mkdtemp(dir=folder), vacant=True)),
        (["check"], location),
    ):
        seconds, memory = process(*ours, place, *command)
        ratio(f"aed {command[0]} of a million points / their export", seconds, export)
        report("    Its peak memory, MiB", memory)


if __name__ == "__main__":
    main()
