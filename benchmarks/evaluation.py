"""What the evaluations and the evidence are worth, with each paper predicted from the others."""

import tempfile
import time
import warnings

import numpy as np
from left_out import answers_left_out
from measured import measured_points, sample_database, shares
from measuring import database_in, ratio, test_files

import aed

# isort: split
from generate_evaluated_seeds import seeds_without_evaluations


def coverage(points):
    """Returns the share within the combined uncertainty, averaged over papers."""
    own = points.dropna(subset="ours")
    allowed = np.hypot(own.uncertainty.fillna(0), own.own_uncertainty)
    return ((own.ours - own.value).abs() <= allowed).groupby(own.doi).mean().mean()


def left_out(db):
    points = answers_left_out(db, measured_points(db))
    print(f"{len(points):,} points of {points.doi.nunique()} papers, in %, averaged over papers")
    print(f"{'':<26}{'answered':>9}{'good':>7}{'not good':>10}{'within':>8}{'median U':>10}")
    parts = {"all": points, **{f"half {k}": own for k, own in points.groupby("half")}}
    parts |= dict(list(points.groupby("property")))
    medians = {name: (own.uncertainty / own.ours).median() for name, own in parts.items()}
    for name, own in parts.items():
        answered, good = 100 * shares(own, "ours")
        figures = f"{answered:>9.1f}{good:>7.1f}{100 - 100 * good / answered:>z10.1f}"
        print(f"{name:<26}{figures}{100 * coverage(own):>8.1f}{100 * medians[name]:>10.2f}")
    targets = {
        "60 % good": shares(points, "ours").good >= 0.6,
        "90 % within the combined uncertainty": coverage(points) >= 0.9,
        "a median uncertainty under 0.5 % for density": medians["density"] < 0.005,
        "a median uncertainty under 7 % for viscosity": medians["viscosity"] < 0.07,
    }
    for target, is_met in targets.items():
        print(f"Target {target}: {'met' if is_met else 'MISSED'}")


def speed(sample):
    """The shipped evaluations are left out, so that all the work is done."""

    def timed(work):
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    with (
        tempfile.TemporaryDirectory() as folder,
        seeds_without_evaluations(),
        aed.connect(database_in(folder)) as db,
    ):
        collecting = timed(lambda: db.collect("thermoml", from_path=sample))
        first, again = timed(db.evaluate_all), timed(db.evaluate_all)
    ratio("aed evaluate --all / collecting the sample", first, collecting, 20)
    ratio("The same, run again", again, collecting)


def main():
    warnings.simplefilter("ignore", aed.AedWarning)
    if sample := test_files("data/collections/thermoml/sample.tgz"):
        speed(sample)
        with sample_database() as db:
            left_out(db)


if __name__ == "__main__":
    main()
