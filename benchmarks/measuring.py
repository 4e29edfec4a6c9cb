"""Timing side by side. Every figure is a ratio of two things measured in the same run."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import aed

sys.path.append(str(Path(__file__).parents[1] / "scripts"))
import throwaway_postgresql

SERVER = "AED_BENCHMARK_SERVER"
"""all.py sets this variable to the folder of a server, to measure on PostgreSQL."""


def best_of(rounds, **contenders):
    """The best time of each, in seconds. They take turns, so that a busy moment hits all."""
    times = dict.fromkeys(contenders, float("inf"))
    for _ in range(rounds):
        for name, work in contenders.items():
            start = time.perf_counter()
            work()
            times[name] = min(times[name], time.perf_counter() - start)
    return times


# A child starts with the peak memory of its parent, so a small process stands between.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def process(*arguments):
    """Runs Python with these arguments, and returns its seconds and its peak memory in MiB."""
    command = [sys.executable, "-c", _LAUNCHER, *map(str, arguments)]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    if ended.returncode:
        sys.exit(ended.stderr)
    seconds, peak = map(float, ended.stdout.split())
    return seconds, peak / (1024**2 if sys.platform == "darwin" else 1024)


def report(what, figure, target=None, detail=""):
    verdict = (
        "" if target is None else f"target {target:g}, {'met' if figure <= target else 'MISSED'}"
    )
    print(f"{what:<66}{figure:>9.3g}  {verdict:<20}{detail}", flush=True)


def ratio(what, ours, theirs, target=None):
    report(what, ours / theirs, target, f"{ours:.3g} s against {theirs:.3g} s")


def tenfold(what, small, large, work, rounds=3, target=12):
    """The same work on two databases, in turns."""
    times = best_of(rounds, large=lambda: work(large), small=lambda: work(small))
    ratio(what, times["large"], times["small"], target)


def database_in(folder, *, vacant=False):
    """The location of a new database with the shipped collection, on the engine of this run."""
    location = str(Path(folder, "aed.sqlite"))
    if SERVER in os.environ:
        server = throwaway_postgresql.Server(Path(os.environ[SERVER]))
        location = server.url(server.create())
    if not vacant:
        with aed.connect(location) as db:
            db.init()
    return location


@contextmanager
def scratch_database():
    with tempfile.TemporaryDirectory() as folder, aed.connect(database_in(folder)) as db:
        yield db, Path(folder)


def test_files(name):
    """Files by others, which are not part of the project; None, with a word, if they are absent."""
    root = os.environ.get("AED_TEST_FILES") or Path(__file__).parents[2] / "shared"
    if not (path := Path(root, name)).exists():
        print(f"Skipped: $AED_TEST_FILES does not hold {name}.")
        return None
    return path
