"""Evaluates every property and system that has enough data, and saves the results."""

from collections.abc import Callable
from typing import NamedTuple

from aed.bibliography.citations import FileCodes
from aed.bibliography.short_codes import holder_of
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import Equation
from aed.correlations.narrowing import narrow_callers
from aed.correlations.storing import CheckedCorrelation
from aed.databank.stale_conversions import stale_imports
from aed.errors import InputError, warn
from aed.evaluation.fitting.evaluating import Evaluation
from aed.evaluation.fitting.saving import add_own_work, named_record, refuse_bad_name
from aed.evaluation.fitting.survey import Survey
from aed.progress import counting
from aed.records.words import counted
from aed.registry.properties import KnownProperty
from aed.registry.systems import System
from aed.store.history import Change
from aed.store.records import StoredRecord, read_stored
from aed.store.schema.correlations import correlation

DEFAULT_NAME = "Evaluated"
_REFUSED = "refused"
_MOST_PASSES = 3


class EvaluationOutcome(NamedTuple):
    """What became of one property of one system.

    `outcome` is "saved", "replaced", "unchanged", "retired" or "skipped", and `reason` says why.
    `correlation` and `rank` are those of its evaluation, if it has one.
    """

    property: str
    system: str
    outcome: str
    correlation: str | None
    rank: int | None
    reason: str


class EvaluationWriter:
    """Evaluates and stores under one name. `evaluations` keeps those that it has saved."""

    def __init__(self, change: Change, name: str) -> None:
        refuse_bad_name(name)
        self._change, self._name = change, name
        self.evaluations: dict[tuple[str, str], Evaluation] = {}
        self._refusals: dict[tuple[str, ...], InputError] = {}
        self._added: set[tuple[str, str]] = set()

    def evaluate_all(self, settle: Callable[[], None]) -> list[EvaluationOutcome]:
        """Saves an evaluation of each property and system whose points are new to its own.

        Densities come first, since they give other points their molalities through `settle`.
        """
        change, outcomes = self._change, dict[tuple[str, str], EvaluationOutcome]()
        for _ in range(_MOST_PASSES):
            found = self._pass(of_density=True)
            changed = [one for one in found if one.outcome not in ("unchanged", "skipped")]
            outcomes = {one[:2]: one for one in (*found, *outcomes.values(), *changed)}
            if not changed:
                break
            settle()
        outcomes |= {one[:2]: one for one in self._pass(of_density=False)}
        if any(one.outcome == "replaced" for one in outcomes.values()):
            for caller, fault in narrow_callers(change, CorrelationSet(change.connection)):
                raise InputError(f"{caller.label} calls an evaluation, and would break: {fault}")
            for stale in stale_imports(change):
                warn(str(stale))
        return [outcomes[subject] for subject in sorted(outcomes)]

    def _pass(self, *, of_density: bool) -> list[EvaluationOutcome]:
        """Each evaluation is ranked among the correlations as they were before the pass."""
        self._known = CorrelationSet(self._change.connection).load()
        self._survey = Survey(self._change.connection, self._known)
        own = [one for one in self._survey.subjects() if (one[0].name == "density") == of_density]
        what = "densities evaluated" if of_density else "other properties evaluated"
        return [self._outcome(*subject) for subject in counting(own, what, 10)]

    def _outcome(self, property_: KnownProperty, system: System) -> EvaluationOutcome:
        stored = self._known.stored(property_, system)
        held = next((one for one in stored if one.name.lower() == self._name.lower()), None)
        subject, digest = (property_.name, system.name), ""
        if held and not held.about.data_digest:
            reason = f"{held.name} is a correlation of yours. Choose another name with --save."
            return EvaluationOutcome(*subject, "skipped", None, None, reason)
        try:
            self._survey.refuse_indirect(property_, system)
            gathered = self._survey.gathered(property_, system)
            digest = gathered.points.digest()
            if same := next(
                (e for e in ([held] if held else stored) if e.about.data_digest == digest), None
            ):
                rank, reason = same.about.rank, "It has no new data."
                return EvaluationOutcome(*subject, "unchanged", same.name, rank, reason)
            if (*subject, digest) in self._refusals:
                raise self._refusals[*subject, digest]
            return self._save(self._survey.evaluated(gathered, held.name if held else None), held)
        except InputError as error:
            self._refusals[*subject, digest] = error
            reason = str(error)[0].upper() + str(error)[1:]
        if not held or held.about.rank is None:
            return EvaluationOutcome(*subject, "skipped", None, None, reason)
        (rows,) = read_stored(self._change.connection, correlation, [held.about.id])
        row = rows.row | {"rank": None, "data_digest": _REFUSED}
        self._change.replace(correlation, StoredRecord(held.label, row, rows.owned))
        return EvaluationOutcome(*subject, "retired", held.name, None, reason)

    def _save(self, found: Evaluation, held: Equation | None) -> EvaluationOutcome:
        """One that a user has retired stays so."""
        change, code = self._change, self._name.partition(":")[0]
        with change.attempt():
            if not holder_of(change.connection, code):
                add_own_work(change, self._name, "[Evaluations of the measurements held]")
            record = named_record(found._record(f" by {change.user}"), self._name)
            checked = CheckedCorrelation.of(record, FileCodes(change.connection), self._known)
            is_retired = held and held.about.rank is None and held.about.data_digest != _REFUSED
            rank = None if is_retired else found.rank
            rows = checked.as_rows(change, rank, found._points.ids.tolist())
            if held:
                change.replace(correlation, rows)
            else:
                change.add(correlation, [rows])
        subject, points = (found.property, found.system), found._points
        self.evaluations[subject] = found
        self._added.update([] if held else [subject])
        reason = (
            f"{counted(len(points), 'point')} of {counted(len(points.sources), 'source')}, in the "
            f"form {found.form}. {found._placing.reason}"
        )
        outcome = "saved" if subject in self._added else "replaced"
        return EvaluationOutcome(*subject, outcome, checked.equation.name, rank, reason)
