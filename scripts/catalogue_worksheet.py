"""Catalogues a worksheet of new papers, and prints the short code to write on each.

    python scripts/catalogue_worksheet.py papers.csv

The worksheet is CSV in UTF-8. Its columns are named as the fields of a citation, such as authors,
title, year, journal and descriptors. Several authors or descriptors have semicolons between them.
"""

import csv
import sys
from pathlib import Path

import aed


def main(worksheet: str) -> None:
    with Path(worksheet).open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if any(row.values())]
    # Adapt this line to your own columns and house rules.
    papers = [{column: cell for column, cell in row.items() if cell} for row in rows]

    with aed.connect() as db:
        for record in db.add_citations(papers):
            print(f"{record.short_code}\t{record.title or ''}")
            for pair in db.duplicates(of=record):
                print(f"{record.short_code} may be {pair.other}: {pair.reason}", file=sys.stderr)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        main(sys.argv[1])
    except (aed.AedError, OSError, UnicodeError) as error:
        sys.exit(str(error))
