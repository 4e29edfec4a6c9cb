import json
import shutil
import tempfile
from pathlib import Path

import pytest

import aed


@pytest.fixture
def papers(write):
    """A RIS file of made-up papers."""

    def file(count, name="papers.ris"):
        record = "TY  - JOUR\nAU  - Writer{0}, A.\nTI  - Sample {1}\nPY  - 1999\nER  -\n"
        letters = str.maketrans("0123456789", "abcdefghij")
        return write(
            name, "".join(record.format(str(n).translate(letters), n) for n in range(count))
        )

    return file


@pytest.fixture
def state(tmp_path):
    """All that a database holds, but for the times of its changes; None if there is none."""

    def of(location, *, checks=True):
        with aed.connect(location) as db:
            try:
                assert not checks or db.check() == []
                db.dump(tmp_path / "state", replace=True)
            except aed.StorageError as error:
                if "There is no database" not in str(error):
                    raise
                return None
        listed = json.loads((tmp_path / "state/tables/manifest.json").read_text())["files"]
        return [file["lines" if file["name"] == "change.jsonl" else "sha256"] for file in listed]

    return of


@pytest.fixture(params=["sqlite", "postgresql"])
def places(request, seeded_file):
    """Makes one place after another on an engine, with the shipped collection or with nothing."""

    def place(*, seeded=True):
        if request.param == "postgresql":
            return request.getfixturevalue("server").database(seeded=seeded)
        path = Path(tempfile.mkdtemp(dir="."), "aed.sqlite").absolute()
        return str(shutil.copy(seeded_file, path) if seeded else path)

    return place
