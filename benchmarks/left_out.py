"""Recommended values for each paper of the sample, as if that paper had never been seen."""

from unittest import mock

import numpy as np
import pandas as pd
from measured import answers, half_of

import aed
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.evidence import checking
from aed.evaluation.fitting.survey import Survey

# The module measuring has put the scripts on the path.
# isort: split
from generate_evaluated_seeds import NAME, all_checks, as_shipped, typical_scatters


class ChecksWithout(checking.EquationChecks):
    """The evidence lacks one paper's points, and any copies of them."""

    def __init__(self, known, doi):
        super().__init__(known)
        self.doi = doi

    def held(self, equation, component):
        held = super().held(equation, component)
        own = {(one.state, one.value) for one in held.points if one.paper == self.doi}
        return held._replace(points=[x for x in held.points if (x.state, x.value) not in own])


class CorrelationsWithout(CorrelationSet):
    """`anew` has the evaluations that take the place of the shipped ones, or None, by subject."""

    def __init__(self, connection, doi, anew):
        super().__init__(connection)
        self.checks, self.anew = ChecksWithout(self, doi), anew

    def of_system(self, wanted):
        kept = [
            one
            for one in super().of_system(wanted)
            if one.name != NAME or (wanted.name, one.property.name) not in self.anew
        ]
        return kept + [e for (name, _), e in self.anew.items() if e and name == wanted.name]


def evaluated_without(survey, gathered, code, known):
    """Returns the evaluation that would be shipped without a work's points, or None."""
    points = gathered.points
    texts = np.array(points.texts())
    rest = gathered._replace(points=points.only(~np.isin(texts, texts[points.work == code])))
    try:
        return as_shipped(survey.evaluated(rest, NAME), known)
    except aed.InputError:
        return None


def evaluations_without(db, codes):
    """Yields each work's code, with the evaluations that it touches made anew without it."""
    known = db._access.correlation_set()
    common = set(db.sql("SELECT DISTINCT property FROM common_measurements").property)
    with db._access.reading() as connection:
        survey = Survey(connection, known)
        gathered = {}
        subjects = {
            (system.name, property_.name): (property_, system)
            for property_, system in survey.subjects()
            if property_.name in common
        }
        for code in codes:
            anew = {}
            for subject, (property_, system) in subjects.items():
                if any(row.short_code == code for row in survey.rows[subject]):
                    try:
                        survey.refuse_indirect(property_, system)
                        own = gathered[subject] = gathered.get(subject) or survey.gathered(
                            property_, system
                        )
                    except aed.InputError:
                        continue
                    anew[subject] = evaluated_without(survey, own, code, known)
            yield code, anew


def answers_left_out(db, points, evaluations=None):
    """Each half of the papers gets the typical figures of the other half."""
    checks = [check for _, check in all_checks(db)]
    dois = {doi for check in checks for doi in check.paper_errors()}
    typical = {h: typical_scatters(checks, {d for d in dois if half_of(d) != h}) for h in "AB"}
    found = []
    for code, anew in evaluations or evaluations_without(db, points.short_code.unique()):
        own = points[points.short_code == code]
        with (
            db._access.reading() as connection,
            mock.patch.object(checking, "typical_scatter", typical[own.half.iloc[0]].get),
        ):
            known = CorrelationsWithout(connection, own.doi.iloc[0].lower(), anew)
            with mock.patch.object(db._access, "correlation_set", return_value=known):
                found.append(answers(db, own))
    return pd.concat(found).sort_index()
