"""A million points in and out, and ThermoML against a bare parse."""

import os
import shutil
import tempfile
import warnings
from pathlib import Path

import numpy as np
from lxml import etree
from measuring import best_of, database_in, process, ratio, report, test_files

import aed

ROWS = 1_000_000
BARE_IMPORT = """
import csv, sqlite3, sys
with sqlite3.connect(sys.argv[1]) as db, open(sys.argv[2], newline="") as file:
    db.execute("CREATE TABLE point (t REAL, p REAL, m REAL, value REAL)")
    rows = csv.reader(file)
    next(rows)
    db.executemany("INSERT INTO point VALUES (?, ?, ?, ?)", rows)
"""
PANDAS_EXPORT = """
import pandas, sqlite3, sys
pandas.read_sql("SELECT * FROM measurements", sqlite3.connect(sys.argv[1])).to_csv(sys.argv[2])
"""


def write_table(path, rows, seed=0):
    """Made-up densities of NaCl solutions, isotherm by isotherm."""
    random = np.random.default_rng(seed)
    t, p, m = np.sort(random.uniform(20, 150, rows)), *random.uniform((1, 0), (300, 5), (rows, 2)).T
    density = 1005 - 0.55 * t + 0.04 * p + 35 * m + random.normal(0, 0.1, rows)
    header = "T [K],P [bar],molality,density [kg/m3]"
    columns = np.column_stack([t + 273.15, p, m, density])
    np.savetxt(path, columns, "%.2f,%.1f,%.4f,%.2f", header=header, comments="")


def tables(folder):
    write_table(path := folder / "points.csv", ROWS)
    location = database_in(folder)
    bare, _ = process("-c", BARE_IMPORT, folder / "bare.sqlite", path)
    ours = ["-m", "aed", "--db", location]
    seconds, memory = process(*ours, "import", path, "--source", "Rowe70", "--system", "NaCl")
    ratio("Import of a million rows / csv and executemany", seconds, bare, 3)
    report("Its peak memory, MiB", memory, 300)
    theirs, _ = process("-c", PANDAS_EXPORT, location, os.devnull)
    seconds, memory = process(*ours, "export", "measurements", "--out", os.devnull)
    ratio("Export of a million points / pandas", seconds, theirs, 1)
    report("Its peak memory, MiB", memory, 200)


def thermoml(folder):
    if not (files := test_files("data/thermoml")):
        return
    blank = shutil.copy(database_in(folder), folder / "blank")

    def ours():
        with aed.connect(shutil.copy(blank, folder / "copy")) as db:
            db.import_file(files, audit=False)

    with warnings.catch_warnings(action="ignore"):
        times = best_of(4, ours=ours, bare=lambda: [etree.parse(p) for p in files.glob("*.xml")])
    ratio("ThermoML, parsed and stored / lxml's parse", times["ours"], times["bare"], 7)


def main():
    for part in (thermoml, tables):
        with tempfile.TemporaryDirectory() as folder:
            part(Path(folder))


if __name__ == "__main__":
    main()
