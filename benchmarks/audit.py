"""What the audit finds of errors planted in ThermoML files, what else it flags, and its speed.

The papers of the sample are parted as in measured.py. The audit's limits were chosen on half A, so
the figures are from half B. Each trial writes the files with planted errors, loads them into a new
database, and takes the findings that are shown by default.
"""

import argparse
import random
import tarfile
import tempfile
import warnings
import zlib
from collections import Counter
from pathlib import PurePath

import numpy as np
from lxml import etree
from measuring import database_in, process, ratio, report, scratch_database, tenfold, test_files
from planting import FEWEST_POINTS, choose_errors
from points import write_table

from aed.formats.sheets.cells import last_place

SAMPLE = "data/collections/thermoml/sample.tgz"
_POINTS = """
SELECT d.printed_table, p.table_row, p.point_id, p.printed_value, p.printed_state
FROM points p JOIN datasets d ON d.dataset_id = p.dataset_id WHERE d.origin = 'ThermoML'
"""


def papers(sample, half):
    """Returns the content of each file of one half, by its name."""
    with tarfile.open(sample) as archive:
        members = (one for one in archive if one.name.endswith(".xml"))
        files = {PurePath(one.name).name: archive.extractfile(one).read() for one in members}
    dois = {
        name: etree.fromstring(xml).findtext("{*}Citation/{*}sDOI") for name, xml in files.items()
    }
    return {
        name: files[name]
        for name, doi in dois.items()
        if "AB"[zlib.crc32((doi or "").lower().encode()) % 2] in half
    }


def plant(root, generator, *, in_state):
    """Changes a file's tree. Yields the set, row, true number and new text of each error."""
    place = 0
    for block in root.iter("{*}PureOrMixtureData", "{*}ReactionData"):
        place += (count := len(block.findall("{*}Property")))
        rows = block.findall("{*}NumValues")
        values = [row.find("{*}PropertyValue/{*}nPropValue") for row in rows]
        states = [row.findall("{*}VariableValue/{*}nVarValue") for row in rows]
        if count != 1 or len(rows) < FEWEST_POINTS or None in values:
            continue
        if len(set(map(len, states))) > 1:
            continue
        x = np.array([[float(cell.text) for cell in row] for row in states])
        if not len(varying := np.flatnonzero(np.ptp(x, axis=0))):
            continue
        states = [[row[n] for n in varying] for row in states]
        texts = [cell.text for cell in values]
        for row, axis, text in choose_errors(
            generator,
            x[:, varying],
            np.array(texts, float),
            np.array(list(map(last_place, texts))),
            [[cell.text for cell in row] for row in states],
            texts,
            in_state=in_state,
        ):
            cell = values[row] if axis is None else states[row][axis]
            yield place, row + 1, float(cell.text), text
            cell.text = text


def loaded(db, folder, *, every_kind):
    with warnings.catch_warnings(action="ignore"):
        if every_kind:
            db.import_file(folder, audit=False)
        else:
            db.collect("thermoml", from_path=folder)
    return {row[:2]: row[2:] for row in db.sql(_POINTS).itertuples(index=False, name=None)}


def trial(files, generator, *, in_state, every_kind):
    """Returns counts of planted errors, of those found and corrected, and of other points."""
    with scratch_database() as (db, folder):
        (folder := folder / "papers").mkdir()
        planted = {}
        for name, xml in files.items():
            root = etree.fromstring(xml)
            for place, row, true, text in plant(root, generator, in_state=in_state):
                planted[f"{name}, set {place}", row] = true, text
            (folder / name).write_bytes(etree.tostring(root))
        points = loaded(db, folder, every_kind=every_kind)
        findings = db.audit()
    by_point = {n: one for one in reversed(findings) if one.point_id for n in one.point_ids}
    counts, touched = Counter(), set()
    for key in planted.keys() & points.keys():
        (true, text), (number, *printed) = planted[key], points[key]
        assert text in printed[in_state], (key, text, printed)
        touched.add(number)
        counts["planted"] += 1
        if found := by_point.get(number):
            counts["found"] += 1
            if found.variable and (found.variable != "value") == in_state:
                counts["corrected"] += bool(
                    np.isclose(float(found.suggestion.split()[0]), true, 1e-9, 0)
                )
    untouched = {number for number, *_ in points.values()} - touched
    counts["untouched"], counts["flagged"] = len(untouched), len(untouched & by_point.keys())
    return counts


def planted_errors(files, draws, *, every_kind):
    generator = np.random.default_rng(1)
    values, states = (
        sum(
            (trial(files, generator, in_state=one, every_kind=every_kind) for _ in range(draws)),
            Counter(),
        )
        for one in (False, True)
    )
    both = values + states
    for what, counts, name, target in (
        ("Planted errors in values not found, %", values, "found", 2),
        ("Planted errors in states not found, %", states, "found", 12),
        ("Planted errors without the right correction, %", both, "corrected", 15),
    ):
        share, detail = counts[name] / counts["planted"], f"{counts[name]} of {counts['planted']}"
        report(what, 100 - 100 * share, target, f"{detail} {name}")
    detail = f"{both['flagged']} of {both['untouched']}"
    report("Untouched points flagged, %", 100 * both["flagged"] / both["untouched"], 0.25, detail)


def for_reading(files, count):
    """Prints sure findings on the untouched files, drawn at random, with the rows around each."""
    with scratch_database() as (db, folder):
        (folder := folder / "papers").mkdir()
        for name, xml in files.items():
            (folder / name).write_bytes(xml)
        points = loaded(db, folder, every_kind=True)
        sure = [one for one in db.audit() if one.confidence == "sure"]
    rows = {number: (table, *printed) for (table, _), (number, *printed) in points.items()}
    print(f"{len(sure)} sure findings.")
    for one in random.Random(1).sample(sure, min(count, len(sure))):
        print(f"\n{one.rule}, {one.short_code}: {one.message} Likely: {one.suggestion}")
        for number in range(one.point_id - 3, one.point_id + 4) if one.point_id else ():
            if number in rows and rows[number][0] == rows[one.point_id][0]:
                print("*" if number == one.point_id else " ", *rows[number][1:])


def speed(sample, rounds=2):
    """Times both as commands, in turns."""
    collecting = auditing = float("inf")
    for _ in range(rounds):
        with tempfile.TemporaryDirectory() as folder:
            command = ("-m", "aed", "--db", database_in(folder))
            collecting = min(
                collecting, process(*command, "collect", "thermoml", "--from", sample)[0]
            )
            auditing = min(auditing, process(*command, "audit")[0])
    ratio("The audit of the collected sample / its collection", auditing, collecting, 2)


def growth():
    with scratch_database() as (small, folder), scratch_database() as (large, _):
        for db, rows in ((small, 100_000), (large, 1_000_000)):
            write_table(path := folder / "points.csv", rows)
            db.import_file(path, source="Rowe70", system="NaCl")
        for name, work, rounds in (
            ("compare", lambda db: db.compare("density", "NaCl").summary(), 3),
            ("audit", lambda db: db.audit(source="Rowe70"), 2),
        ):
            tenfold(f"{name}: a million points / 100,000", small, large, work, rounds)


def main():
    parts = ("planted", "speed", "growth")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--half", choices=("A", "B", "AB"), default="B")
    parser.add_argument("--draws", type=int, default=3, help="trials for values, and for states")
    parser.add_argument("--every-kind", action="store_true", help="import the files whole")
    parser.add_argument("--read", type=int, metavar="N", help="only print N sure findings")
    asked = parser.parse_args()
    sample, parts = test_files(SAMPLE), [asked.only] if asked.only else parts
    if asked.read:
        if sample:
            for_reading(papers(sample, asked.half), asked.read)
        return
    if sample and "planted" in parts:
        planted_errors(papers(sample, asked.half), asked.draws, every_kind=asked.every_kind)
    if sample and "speed" in parts:
        speed(sample)
    if "growth" in parts:
        growth()


if __name__ == "__main__":
    main()
