"""Killed at any moment, a command leaves all of its change or none. $AED_KILLS asks for more."""

import os
import random
import signal
import time

import pytest
from children import Child

import aed

pytestmark = pytest.mark.slow

RANDOM_KILLS = int(os.environ.get("AED_KILLS", 2))
TABLE = "t (°C),m,density [kg/m3]\n" + "".join(
    f"{t},{m},{1000 - t / 2 + 35 * m}\n" for t in range(10, 90, 4) for m in range(1, 5)
)
COMMANDS = {
    "import citations": ["import", "papers.ris"],
    "import a table": ["import", "table.csv", "--source", "Rowe70", "--system", "NaCl+H2O"],
    "merge": ["merge", "Rowe70", "Riedel51"],
    "undo": ["undo"],
    "restore": ["restore", "dump"],
}


# All commands write through one path, so by default the server gets those that write in bulk.
ON_THE_SERVER = COMMANDS if "AED_KILLS" in os.environ else ("import a table", "restore")
CASES = [("sqlite", name) for name in COMMANDS] + [("postgresql", name) for name in ON_THE_SERVER]


@pytest.mark.parametrize(("places", "name"), CASES, indirect=["places"])
def test_a_killed_command_leaves_all_or_nothing(name, places, state, seeded_file, papers, write):
    command = COMMANDS[name]
    papers(60), write("table.csv", TABLE)
    if name == "restore":
        with aed.connect(seeded_file) as db:
            db.dump("dump")

    def prepared():
        location = places(seeded=name != "restore")
        if name == "undo":
            with aed.connect(location) as db:
                db.import_file("papers.ris")
        return location

    location = prepared()
    nothing = state(location, checks=False)
    child = Child(location, *command, holds=True).reaches("locked")
    start = time.monotonic()
    child.reaches("written")
    seconds = time.monotonic() - start
    child.signal(signal.SIGKILL)
    assert child.ending()[0] == -signal.SIGKILL
    assert state(location) == nothing

    assert Child(location, *command).ending()[0] == 0
    everything = state(location)
    assert everything != nothing

    moments, found = random.Random(name), everything
    for kill in range(RANDOM_KILLS):
        location = prepared() if found == everything else location
        at_commit = kill % 2
        child = Child(location, *command).reaches("written" if at_commit else "locked")
        time.sleep(moments.random() * (0.002 if at_commit else seconds))
        child.signal(signal.SIGKILL)
        child.ending()
        found = state(location)
        assert found in (nothing, everything)
