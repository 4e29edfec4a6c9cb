"""Recommended values against the measurements of the ThermoML sample, beside thermo and PHREEQC.

The shipped evaluations were fitted to this sample. evaluation.py leaves each paper out.
"""

import argparse

from measured import GOOD_WITHIN, answers, measured_points, sample_database, shares
from peers import by_phreeqc, by_thermo


def compare(db, points):
    listed = db.sql("SELECT label, molar_mass, cas_number FROM aed_substance")
    substances = {label: rest for label, *rest in listed.itertuples(index=False)}
    states = list(zip(points.property, points.t, points.p, points.molality, strict=True))
    points = answers(db, points).assign(
        thermo=[by_thermo(*state, substances) for state in states],
        PHREEQC=[by_phreeqc(*state) for state in states],
    )
    print(f"{len(points):,} points of {points.doi.nunique()} papers, in %, averaged over papers")
    print(f"{'':<28}{'answered':>9}{'good':>7}{'answers not good':>18}")
    parts = {"aed": points, **{f"aed, half {k}": own for k, own in points.groupby("half")}}
    parts |= {f"aed, {name}": own for name, own in points.groupby("property")}
    rows = {name: shares(own, "ours") for name, own in parts.items()}
    rows |= {peer: shares(points, peer) for peer in ("thermo", "PHREEQC")}
    for name, (answered, good) in rows.items():
        bad = 1 - good / answered
        print(f"{name:<28}{100 * answered:>9.1f}{100 * good:>7.1f}{100 * bad:>18.1f}")
    answered, good = rows["aed"]
    is_met = good >= max(0.5, 0.9 * answered, rows["thermo"].good, rows["PHREEQC"].good)
    print(
        f"Target 50 % good, ahead of both, at most 10 % not good: {'met' if is_met else 'MISSED'}"
    )


def each_correlation(db, points):
    """Prints every correlation against each paper, over its whole range, recommended or not."""
    print("property, system, correlation, paper: points; median, least and most deviation in %")
    for (name, system), own in points.groupby(["property", "system"]):
        for one in db.correlations(property=name, system=system):
            found = answers(db, own, one["name"]).dropna(subset="ours")
            for doi, off in (100 * (found.ours / found.value - 1)).groupby(found.doi):
                fails = "  FAILS" * bool((off.abs() > 100 * GOOD_WITHIN[name]).mean() > 0.1)
                figures = f"{len(off)}; {off.median():+.2f}, {off.min():+.2f}, {off.max():+.2f}"
                print(f"{name}, {system}, {one['name']}, {doi}: {figures}{fails}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--db", help="a database that holds ThermoML's points, in place of the sample"
    )
    parser.add_argument("--each", action="store_true", help="list each correlation's deviations")
    asked = parser.parse_args()
    with sample_database(asked.db) as db:
        if db:
            (each_correlation if asked.each else compare)(db, measured_points(db))


if __name__ == "__main__":
    main()
