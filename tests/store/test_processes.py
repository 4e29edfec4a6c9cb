"""Several processes on one database."""

import subprocess
import sys

import pytest

import aed


def elsewhere(location, *arguments):
    command = [sys.executable, "-m", "aed", "--db", str(location), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_a_long_lived_program_and_other_processes_see_each_others_writes(db):
    # Closing any plain handle of a SQLite file drops all the locks that the process has on it.
    # Another process then takes itself for the last, and deletes the log that is still in use.
    db.edit_citation("Rowe70", {"pages": "1"})
    db.edit_citation("Rowe70", {"pages": "2"})
    aed.connect(db.name).close()
    with pytest.raises(aed.InputError, match="is a database"):
        db.import_file(db.name)
    with pytest.raises(aed.InputError, match="is a database"):
        db.export("citations", db.name)
    elsewhere(db.name, "edit", "Rowe70", "--set", "volume=3")
    elsewhere(db.name, "edit", "Rowe70", "--set", "issue=4")
    db.edit_citation("Rowe70", {"pages": "5"})
    seen = elsewhere(db.name, "sql", "SELECT * FROM citations WHERE short_code = 'Rowe70'")
    work = db.citation("Rowe70")
    assert (work.volume, work.issue, work.pages) == ("3", "4", "5")
    assert "1970 J. Chem. Eng. Data 3 4 5" in " ".join(seen.split())
