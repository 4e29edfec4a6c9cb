"""Timing side by side. Every figure is a ratio of two things measured in the same run."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import aed


def best_of(rounds, **contenders):
    """The best time of each, in seconds. They take turns, so that a busy moment hits all."""
    times = dict.fromkeys(contenders, float("inf"))
    for _ in range(rounds):
        for name, work in contenders.items():
            start = time.perf_counter()
            work()
            times[name] = min(times[name], time.perf_counter() - start)
    return times


def process(*arguments):
    """Runs Python with these arguments, and returns its seconds and its peak memory in MiB."""
    start = time.perf_counter()
    with tempfile.TemporaryFile() as errors:
        command = [sys.executable, *map(str, arguments)]
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            errors.seek(0)
            sys.exit(f"{command} failed:\n{errors.read().decode()}")
    return time.perf_counter() - start, usage.ru_maxrss / (
        1024**2 if sys.platform == "darwin" else 1024
    )


def report(what, figure, target=None, detail=""):
    verdict = (
        "" if target is None else f"target {target:g}, {'met' if figure <= target else 'MISSED'}"
    )
    print(f"{what:<66}{figure:>9.3g}  {verdict:<20}{detail}", flush=True)


def ratio(what, ours, theirs, target=None):
    report(what, ours / theirs, target, f"{ours:.3g} s against {theirs:.3g} s")


@contextmanager
def scratch_database():
    """A new database with the shipped collection, and the folder that it lies in."""
    with tempfile.TemporaryDirectory() as folder, aed.connect(Path(folder, "aed.sqlite")) as db:
        db.init()
        yield db, Path(folder)
