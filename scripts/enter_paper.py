"""Enters one paper with its table of numbers, and prints the points as they were stored.

    python scripts/enter_paper.py paper.toml table.csv NaCl+H2O

paper.toml has the fields of the citation, such as authors, title and year. The table's headers
give its quantities and units, such as "T/K" and "density (g/cm3)".
"""

import sys
import tomllib
from pathlib import Path

import aed


def main(paper: str, table: str, system: str) -> None:
    fields = tomllib.loads(Path(paper).read_text(encoding="utf-8-sig"))
    with aed.connect() as db:
        code = str(db.add_citation(fields).short_code)
        # Add what the headers do not say here, such as method="vibrating tube" or uncertainty="1%".
        loaded = db.import_file(table, source=code, system=system)
        print(f"{code}: {loaded.added.total()} points added")
        points = db.measurements(source=code)
    print(points[["property", "temperature_c", "molality", "value", "unit"]].to_string(index=False))


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except (aed.AedError, OSError, ValueError) as error:
        sys.exit(str(error))
