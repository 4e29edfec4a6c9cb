"""Goes from the points of a property and system to an equation, and explains each choice."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from aed.correlations import ranges
from aed.correlations.correlation_set import CorrelationSet
from aed.errors import InputError
from aed.evaluation.fitting.choosing import (
    PreparedForm,
    Trial,
    best_trial,
)
from aed.evaluation.fitting.fit import Constant
from aed.evaluation.fitting.gathering import GatheredPoints, strong_salt_of
from aed.evaluation.fitting.guards import dissent_in_words, doubt_in_words, misfit_in_words, strays
from aed.evaluation.fitting.offsets import MOST_POINTS, OffsetSolution, clipped_rms
from aed.evaluation.fitting.physical_forms import physical_forms
from aed.evaluation.fitting.placing import Placing, placing
from aed.evaluation.fitting.pooling import FEWEST_POINTS, PooledPoints
from aed.evaluation.fitting.recording import record_fields
from aed.evaluation.fitting.sifting import sifted
from aed.evaluation.fitting.uncertainty import (
    SourceScatter,
    fit_with_scatter,
)
from aed.records.rows import Rows
from aed.records.words import counted
from aed.registry.salts import Salt

# With one or two concentrations, as along a curve of saturation, an error in them does not show.
# The sources are then taken to scatter by this many times the usual.
_IF_FEW_LEVELS = 3.0
_WIDEST_GAP = 0.4
_SOURCE_COLUMNS = ("short_code", "points", "offset_percent", "rms_percent", "left_out_percent")


@dataclass
class Evaluation:
    """An equation that was chosen and fitted for one property of one system.

    `choices` explains each step in a sentence. `constants` each have a name, a value and a
    standard error, and `covariance` is their matrix. `sources` has a row for each source, with its
    offset from the equation, its rms deviation, and that from a fit to the others, in per cent.
    `rank` is the one that it gets if it is saved, and `saved_as` its name if it was.
    """

    property: str
    system: str
    form: str
    constants: list[Constant]
    covariance: Any = field(repr=False)
    range: str
    sources: Rows = field(repr=False)
    choices: list[str] = field(repr=False)
    rank: int
    _placing: Placing = field(repr=False)
    _fields: dict[str, Any] = field(repr=False)
    _points: PooledPoints = field(repr=False)
    _gathered: GatheredPoints = field(repr=False)
    saved_as: str | None = None

    def _record(self, fitter: str) -> dict[str, Any]:
        """Returns the fields of its correlation, but for the name."""
        works, dois = sorted(set(self._points.work.tolist())), self._gathered.dois
        return self._fields | {
            "property": self.property,
            "system": self.system,
            "rank": self.rank,
            "provenance": "fitted",
            "sample": self._gathered.sample,
            "fitted_to": sorted({dois[work] for work in works if work in dois}),
            "data_digest": self._gathered.points.digest(),
            "note": f"Evaluated{fitter} from {counted(len(self._points), 'point')} of "
            f"{counted(len(works), 'work')}, in the form {self.form}. {self._placing.reason}",
        }


def evaluate(
    known: CorrelationSet,
    gathered: GatheredPoints,
    faulty: Collection[int],
    offsets: Mapping[str, float],
    own_name: str | None,
) -> Evaluation:
    """Raises an InputError that says why, if the points cannot carry an equation.

    `faulty` are the points to leave out for the audit's sure findings. `offsets` are those that
    works show in other systems, in units of the usual scatter. A correlation of `own_name` is the
    one to be replaced, and no rival.
    """
    salt = strong_salt_of(known, gathered.system)
    with np.errstate(all="ignore"):
        points, choices = sifted(gathered, salt, faulty, offsets)
        trials, found, scatter, left_out = _best_fit(points, salt, offsets, choices)
        if (is_stray := strays(points, trials[0].prepared.values(found.residuals))).any():
            # They must not lend the equation a range in which it is wrong.
            everything, points = points, points.only(~is_stray)
            choices.append(
                f"Left out {counted(is_stray.sum(), 'point')} far from the others' curve."
            )
            trials, found, scatter, left_out = _best_fit(points, salt, offsets, choices)
            if dissent := dissent_in_words(everything, is_stray, trials[0].prepared.region):
                raise InputError(f"no form describes its points: {dissent}")
        trial = trials[0]
        values, predicted = (trial.prepared.values(r) for r in (found.residuals, left_out))
        _refuse_unphysical(trial, found)
        place = placing(known, gathered, points, predicted, trial.prepared.region, own_name)
    fields = record_fields(trial, found, scatter)
    if doubt := doubt_in_words(points, fields["uncertainty"]):
        raise InputError(doubt)
    region = trial.prepared.region
    words = points.medium.with_labels(
        ", ".join([ranges.in_words(region.spans), *fields["boundaries"]])
    )
    errors = np.sqrt(np.diag(found.covariance)).tolist()
    return Evaluation(
        property=points.property.name,
        system=gathered.system.name,
        form=trial.prepared.form.name,
        constants=[
            Constant(k, x, e)
            for (k, x), e in zip(fields["constants"].items(), errors, strict=False)
        ],
        covariance=found.covariance,
        range=words,
        sources=_source_rows(points, found, values, predicted),
        choices=[*choices, *_explained(trial, trials, scatter), place.reason],
        rank=place.rank,
        _placing=place,
        _fields=fields,
        _points=points,
        _gathered=gathered,
    )


def _best_fit(
    points: PooledPoints, salt: Salt | None, offsets: Mapping[str, float], choices: Sequence[str]
) -> tuple[list[Trial], OffsetSolution, SourceScatter, Any]:
    """Returns each form's best trial, the best first, and `fit_with_scatter` of that one."""
    if len(points) < FEWEST_POINTS:
        raise InputError(_too_few(points, choices))
    forms = physical_forms(points, salt)
    trials = [best for form in forms if (best := best_trial(PreparedForm(form, points)))]
    if not trials:
        raise InputError(
            f"its {len(points)} points lie at too few different states for the form "
            f"{forms[-1].name}."
        )
    trials.sort(key=lambda one: one.score)
    prepared = trials[0].prepared
    # Works that are off elsewhere may be the only ones in a part of the region.
    doubt = sum(abs(x) * 2 * np.mean(points.work == work) for work, x in offsets.items())
    doubt = min(float(doubt), max(map(abs, offsets.values()), default=0.0))
    least = max(_IF_FEW_LEVELS * prepared.has_few_levels, doubt)
    found = fit_with_scatter(prepared.problem(trials[0].columns), points, prepared.covered, least)
    if misfit := misfit_in_words(points, prepared.values(found[0].residuals)):
        raise InputError(f"no form describes its points. With the best, {misfit}")
    return trials, *found


def _refuse_unphysical(trial: Trial, found: OffsetSolution) -> None:
    form = trial.prepared.form
    for (name, *powers), value in zip(trial.columns, found.constants, strict=True):
        if not any(powers) and abs(value) > form.limits.get(name, np.inf):
            raise InputError(
                f"its points need {name} = {value:.3g}, which no salt of these charges has. Check "
                "their scale and their standard state."
            )
    for name, values in trial.prepared.variables.items():
        if name[0] == "x" and (gap := np.diff(np.sort(values)).max()) > _WIDEST_GAP:
            raise InputError(
                f"its compositions leave a gap of {gap:.2g} in mole fraction, across which no "
                "form can be trusted. aed fit takes one composition, as in 0.5NaNO3-0.5KNO3."
            )


def _too_few(points: PooledPoints, choices: Sequence[str]) -> str:
    lost = (words for words in choices if words.startswith("Left out") or "repeats" in words)
    have = f"it has {counted(len(points), 'point')} that can be used, and needs {FEWEST_POINTS}."
    return " ".join([have, *lost])


def _source_rows(points: PooledPoints, found: OffsetSolution, values: Any, predicted: Any) -> Rows:
    fitted, left_out = (100 * (points.value - y) / points.size for y in (values, predicted))
    rows = []
    for number, code in enumerate(points.sources):
        own = points.source_numbers == number
        missed = left_out[own & np.isfinite(left_out)]
        figures = (float(np.median(fitted[own])), clipped_rms(fitted[own]))
        rows.append((code, int(own.sum()), *figures, clipped_rms(missed) if len(missed) else None))
    return Rows(_SOURCE_COLUMNS, rows)


def _explained(trial: Trial, trials: Sequence[Trial], scatter: SourceScatter) -> list[str]:
    prepared, form = trial.prepared, trial.prepared.form
    others = " and ".join(one.prepared.form.name for one in trials if one is not trial)
    how = "points that were left out one at a time"
    how += ", and sources that were left out whole" * bool(scatter.checked)
    tried = sum(len(set(one.prepared.sizes())) for one in trials)
    said = [
        f"Chose the form {form.name}{f' over {others}' * bool(others)}, with "
        f"{counted(len(trial.columns), 'constant')}. "
        + (
            f"Of {tried} equations, it best predicts {how}."
            if tried > 1
            else "The points can fix no more."
        ),
        f"Gave each source an offset of its own, and the weight of {MOST_POINTS} points at most. "
        "A stray point weighs little, and no stated uncertainty counts as under a tenth of the "
        "usual scatter between laboratories.",
        f"The uncertainty: {scatter.in_words(prepared.points)}.",
    ]
    reach = "The range is the region of the points"
    if form.follows_water:
        is_whole = any(
            low == 0 for name, (low, _) in prepared.region.spans.items() if name[0] == "m"
        )
        reach += ", with a small margin" + ", and down to pure water" * is_whole
    said.append(f"{reach}.")
    if prepared.has_few_levels:
        said.append("No temperature has three concentrations, so the uncertainty is widened.")
    if form.constants:
        said.append("It gives no activity coefficient, which would need more dilute points.")
    return said
