"""Import, duplicates, indexes and search, at 10,000 and 100,000 generated records."""

import io
import itertools
import random
import tempfile
from contextlib import ExitStack
from pathlib import Path

import rispy
from measuring import best_of, database_in, process, ratio, report, tenfold

import aed
from aed.records.terms import INDEX_TITLES

SIZES = (10_000, 100_000)
SYLLABLES = [consonant + vowel for consonant in "bdklmrstv" for vowel in "aio"]
SUBJECTS = ["viscosity", "density", "thermal conductivity", "solubility", "heat capacity"]
SALTS = ["NaCl", "KCl", "CaCl2", "sodium nitrate", "sea water"]


def generated_ris(count):
    """Authors, journals and words repeat by Zipf's law, as real ones do."""
    chance = random.Random(1)

    def zipf(size, make, offset):
        items = [make() for _ in range(size)]
        weights = list(itertools.accumulate(1 / (rank + offset) for rank in range(size)))
        return lambda k: chance.choices(items, cum_weights=weights, k=k)

    def word():
        return "".join(chance.choices(SYLLABLES, k=chance.randint(2, 4)))

    authors = zipf(count // 3, lambda: f"{word().title()}, {chance.choice('ABCDEFGHJK')}.", 20)
    journals, words = zipf(400, lambda: f"J. {word().title()}", 2), zipf(20_000, word, 5)
    for number in range(count):
        page = chance.randint(1, 3000)
        # One rare name, on as many records whatever the size.
        names = authors(chance.randint(1, 5)) + ["Zyxwick, Q."] * (number < 20)
        tags = [
            ("TY", "JOUR"),
            *(("AU", name) for name in names),
            ("TI", f"{chance.choice(SUBJECTS)} of {chance.choice(SALTS)} {' '.join(words(6))}"),
            ("PY", chance.randint(1930, 2025)),
            ("T2", journals(1)[0]),
            ("VL", chance.randint(1, 120)),
            ("SP", page),
            ("EP", page + 9),
            ("DO", f"10.5555/{number}"),
            *(("KW", keyword) for keyword in words(2)),
            ("AB", " ".join(words(40))),
            ("ER", ""),
        ]
        yield "".join(f"{tag}  - {value}\n" for tag, value in tags) + "\n"


def fill(size, folder):
    """Returns the database, and the import's seconds and peak memory."""
    path = Path(folder, "records.ris")
    with path.open("w", encoding="utf-8") as file:
        file.writelines(generated_ris(size))
    rounds = []
    for _ in range(2):
        location = database_in(tempfile.mkdtemp(dir=folder))
        bare = best_of(1, rispy=lambda: rispy.loads(path.read_text(encoding="utf-8")))["rispy"]
        rounds.append((bare, *process("-m", "aed", "--db", location, "import", path)))
    bare, seconds, memory = map(min, zip(*rounds, strict=True))
    ratio(f"Import of {size:,} records, whole process / rispy's parse", seconds, bare, 6)
    return location, seconds, memory


def main():
    with ExitStack() as stack:
        folders = [stack.enter_context(tempfile.TemporaryDirectory()) for _ in SIZES]
        locations, seconds, peaks = zip(*map(fill, SIZES, folders), strict=True)
        ratio("import: ten times the records", seconds[1], seconds[0], 12)
        both = [stack.enter_context(aed.connect(location)) for location in locations]
        for db in both:
            db.accept_suggestions(db.suggest())
        tenfold("duplicates: ten times the records", *both, aed.Database.duplicates)
        for kind in INDEX_TITLES:
            tenfold(
                f"index {kind}: likewise",
                *both,
                lambda db, kind=kind: db.index(kind, io.StringIO()),
            )
        tenfold(
            "search: likewise", *both, lambda db: db.search("author:zyxwick year:1930..2025"), 9, 2
        )
        for command in (["duplicates"], ["index", "author-title"], ["index", "subject"]):
            peaks += (process("-m", "aed", "--db", locations[1], *command)[1],)
    report("Peak memory of import, duplicates and indexes, MiB", max(peaks), 500)


if __name__ == "__main__":
    main()
