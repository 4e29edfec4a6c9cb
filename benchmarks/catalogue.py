"""Import, duplicates, indexes and search, at 10,000 and 100,000 generated records."""

import io
import itertools
import random
import tempfile
from pathlib import Path

import rispy
from measuring import best_of, database_in, process, ratio, report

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


def measure(size, folder):
    path = Path(folder, "records.ris")
    with path.open("w", encoding="utf-8") as file:
        file.writelines(generated_ris(size))
    location = database_in(folder)
    times = best_of(2, rispy=lambda: rispy.loads(path.read_text(encoding="utf-8")))
    times["import"], memory = process("-m", "aed", "--db", location, "import", path)
    with aed.connect(location) as db:
        db.accept_suggestions(db.suggest())
        times |= best_of(2, duplicates=db.duplicates)
        for kind in INDEX_TITLES:
            times |= best_of(
                2, **{f"index {kind}": lambda kind=kind: db.index(kind, io.StringIO())}
            )
        times |= best_of(9, search=lambda: db.search("author:zyxwick year:1930..2025"))
    for command in (["duplicates"], ["index", "author-title"], ["index", "subject"]):
        memory = max(memory, process("-m", "aed", "--db", location, *command)[1])
    return times, memory


def main():
    results = []
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            results.append(measure(size, folder))
    (small, _), (large, memory) = results
    for size, (times, _) in zip(SIZES, results, strict=True):
        ratio(
            f"Import of {size:,} records, whole process / rispy's parse",
            times["import"],
            times["rispy"],
            6,
        )
    for name in list(large)[1:]:
        ratio(
            f"{name}: ten times the records",
            large[name],
            small[name],
            2 if name == "search" else 12,
        )
    report("Peak memory of import, duplicates and indexes, MiB", memory, 500)


if __name__ == "__main__":
    main()
