"""Writes the seeds that rest on measurements: the evaluations, and the figures of the evidence.

    python scripts/generate_evaluated_seeds.py sample.tgz [--evidence-only]

The file is ThermoML's archive, or a part of it. No point of it goes into the seeds.
"""

import argparse
import json
import shutil
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from correlation_jumps import jumps_among

import aed
from aed import shipped
from aed.bibliography.citations import FileCodes
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import CorrelationRow, Equation
from aed.correlations.evidence import shipped_figures
from aed.correlations.evidence.check import BAND_EDGES, EquationCheck, quantile
from aed.correlations.storing import CheckedCorrelation
from aed.deriving.settling import settle
from aed.evaluation.fitting.evaluating import Evaluation
from aed.evaluation.fitting.saving import named_record
from aed.evaluation.fitting.writing import EvaluationWriter
from aed.registry.systems import System, read_system

SEEDS = shipped.SEEDS
NAME = "Aed26:evaluated"
EVALUATED = "correlations/evaluated.toml"
_HEAD = """\
# Evaluations of the ThermoML sample that extend or beat the published equations.
# Written by scripts/generate_evaluated_seeds.py: change that, and not this file.
# The measurements are by the papers in fitted_to, as NIST's ThermoML Archive has them.
"""
# Evaluations whose one paper, as the archive has it, is not to be believed.
_LEFT_OUT = {
    ("electrical_conductivity", "BeCl2"): "as high as an ionic melt's, which this is not",
    ("density", "CaCO3 + NH4Cl + H2O"): "with many mol/kg of a salt that hardly dissolves",
    ("viscosity", "CaCO3 + NH4Cl + H2O"): "the same",
}
_SUBJECTS = "SELECT DISTINCT property, system FROM common_measurements ORDER BY 1, 2"
_FEWEST_SYSTEMS, _FEWEST_PAPERS = 3, 4
_BANDS = (None, *range(len(BAND_EDGES) + 1))
# A standard deviation holds this share of the papers. Those on mixtures have a longer tail.
_SHARE, _OF_MIXTURES, _PAPERS_FOR_A_TAIL = 0.68, 0.8, 8


@contextmanager
def seeds_without_evaluations() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as folder:
        shipped.SEEDS = shutil.copytree(SEEDS, Path(folder, "seeds"))
        (shipped.SEEDS / EVALUATED).write_text("", encoding="utf-8")
        try:
            yield
        finally:
            shipped.SEEDS = SEEDS


@contextmanager
def _collected(archive: Path) -> Iterator[tuple[aed.Database, CorrelationSet]]:
    """Yields a database with the archive, and what it knew before."""
    with tempfile.TemporaryDirectory() as folder, aed.connect(Path(folder, "aed.sqlite")) as db:
        db.init()
        before = db._access.correlation_set()
        db.collect("thermoml", from_path=archive)
        yield db, before


def as_shipped(found: Evaluation, known: CorrelationSet) -> Equation | None:
    """Returns the equation of an evaluation that is fit to ship, and else None.

    It must add something, and rest wholly on papers that have a DOI. Where it meets a published
    equation, the two must agree within their uncertainties.
    """
    has_dois = set(found._points.work.tolist()) <= found._gathered.dois.keys()
    is_wanted = (found.property, found.system) not in _LEFT_OUT
    if not (has_dois and is_wanted and (found._placing.beats or found._placing.extends)):
        return None
    record = named_record(found._record(""), NAME)
    with known.reading() as connection:
        checked = CheckedCorrelation.of(record, FileCodes(connection), known, tries_out=False)
    row = checked.numbered_rows(-1, 0, found.rank).row
    own = replace(
        checked.equation, about=CorrelationRow._make(map(row.get, CorrelationRow._fields))
    )
    others = (e for e in known.ranked(own.property, checked.system) if not e.is_evaluated)
    ranked = sorted([*others, own], key=lambda equation: equation.about.rank)
    steps = (one for one in jumps_among(ranked) if own in one[:2])
    return None if any(abs(one.percent) > one.allowed for one in steps) else own


def _can_be_named(found: Evaluation, known: CorrelationSet) -> bool:
    """Tells whether a new database knows its property, and can compose its anhydrous salts."""
    try:
        system = read_system(found.system, known.substances)
    except aed.AedError:
        return False
    is_hydrate = "·" in system.name
    return (
        found.property in known.properties.by_name
        and system.name == found.system
        and not is_hydrate
    )


def write_evaluations(archive: Path) -> None:
    with seeds_without_evaluations(), _collected(archive) as (db, before):
        with db._access.writing("evaluate all") as change:
            writer = EvaluationWriter(change, "Evaluated")
            writer.evaluate_all(lambda: settle(change))
        found = (writer.evaluations[subject] for subject in sorted(writer.evaluations))
        known = db._access.correlation_set()
        kept = [one for one in found if _can_be_named(one, before) and as_shipped(one, known)]
    own = dict(zip(("source", "variant"), NAME.split(":"), strict=True))
    text = "".join(_record(own | one._record("")) for one in kept)
    (SEEDS / EVALUATED).write_text(_HEAD + text, encoding="utf-8")
    print(f"{len(kept)} of {len(writer.evaluations)} evaluations are shipped.")


def _record(fields: Mapping[str, Any]) -> str:
    def written(value: Any) -> str:
        if not isinstance(value, dict):
            return json.dumps(value, ensure_ascii=False)
        keys = (key if key.isidentifier() else written(key) for key in value)
        pairs = (f"{k} = {written(x)}" for k, x in zip(keys, value.values(), strict=True))
        return f"{{ {', '.join(pairs)} }}"

    first = {name: fields[name] for name in ("source", "variant", "property", "system")}
    rest = {k: x for k, x in fields.items() if x not in (None, {}) and k != "terms"}
    lines = [f"{name} = {written(value)}" for name, value in (first | rest).items()]
    lines += [f"terms.{name} = {written(formula)}" for name, formula in fields["terms"].items()]
    return "\n[[correlation]]\n" + "".join(f"{line}\n" for line in lines)


def all_checks(db: aed.Database) -> Iterator[tuple[str | None, EquationCheck]]:
    """Yields the check of each correlation that has points held, with its component."""
    known = db._access.correlation_set()
    with db.rows(_SUBJECTS) as (_, rows):
        subjects = list(rows)
    for name, system_name in subjects:
        property_ = known.properties.find(name)
        system = System.stored_as(system_name, known.substances)
        is_each = name == "activity_coefficient" and len(system.solutes) > 1
        for component in system.solutes if is_each else (None,):
            label = component.label if component else None
            offered = known.ranked(property_, system, component)
            for equation in (*offered, *known.of(property_, system, component)):
                if (check := known.checks.of(equation, label)).points:
                    yield label, check


def typical_scatters(checks: Iterable[EquationCheck], papers: Any = None) -> dict[str, list[float]]:
    """Returns the figures of each family, from all papers or from those that are given.

    A fit to the very points says nothing of other salts, and is left out.
    """
    errors: dict[tuple[str, int | None], dict[tuple[str, str], float]] = defaultdict(dict)
    ranked = (c for c in checks if c.equation.about.rank is not None and c.equation.name != NAME)
    for check, band in product(ranked, _BANDS):
        for paper, error in check.paper_errors(band).items():
            if paper not in check.fitted_to and (papers is None or paper in papers):
                own = errors[shipped_figures.family_of(check.equation), band]
                own.setdefault((check.equation.medium.name, paper), error)

    def figure(family: str, band: int | None) -> float | None:
        own = errors[family, band]
        counts, systems = Counter(paper for _, paper in own), {system for system, _ in own}
        if len(systems) < _FEWEST_SYSTEMS or len(counts) < _FEWEST_PAPERS + (band is not None):
            return None
        weighted = [(error, 1 / counts[paper]) for (_, paper), error in own.items()]
        has_tail = "mixture" in family and len(counts) >= _PAPERS_FOR_A_TAIL
        return float(f"{quantile(weighted, _OF_MIXTURES if has_tail else _SHARE):.2g}")

    return {
        family: [figure(family, band) or whole for band in _BANDS[1:]]
        for family in sorted({family for family, _ in errors})
        if (whole := figure(family, None))
    }


def write_evidence(archive: Path) -> None:
    folder = SEEDS / shipped_figures.FOLDER
    shutil.rmtree(folder, ignore_errors=True)
    lines: dict[str, dict[str, None]] = defaultdict(dict)
    with _collected(archive) as (db, _):
        checks = list(all_checks(db))
    for component, check in checks:
        # The founding collection has no DOIs, and is in every database.
        if patches := [patch for patch in check.patches if "/" in patch.paper]:
            state = check.points[len(check.points) // 2].held.state
            line = shipped_figures.as_line(check.equation, component, state, patches)
            lines[check.equation.property.name][line] = None
    folder.mkdir()
    for name, own in lines.items():
        (folder / f"{name}.jsonl").write_text("".join(f"{x}\n" for x in own), encoding="utf-8")
    typical = json.dumps(typical_scatters(check for _, check in checks), indent=1)
    (folder / shipped_figures.TYPICAL).write_text(f"{typical}\n", encoding="utf-8")
    print(f"{sum(map(len, lines.values()))} correlations have figures.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path)
    parser.add_argument("--evidence-only", action="store_true", help="keep the evaluations")
    asked = parser.parse_args()
    warnings.simplefilter("ignore", aed.AedWarning)
    if not asked.evidence_only:
        write_evaluations(asked.archive)
    write_evidence(asked.archive)


if __name__ == "__main__":
    main()
