import itertools

import pytest


@pytest.fixture
def add(db, write):
    """Imports rows under a header, and returns the outcome."""
    numbers = itertools.count()

    def imported(header, rows, source="Wylie60", system="NaCl+H2O", **options):
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        path = write(f"table{next(numbers)}.csv", "\n".join(lines))
        return db.import_file(path, source=source, system=system, **options)

    return imported
