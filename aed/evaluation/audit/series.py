"""Finds a series of a table, such as an isotherm, that is off the trend across the other series.

Its points agree with each other, so none of them stands out alone.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from aed.evaluation.audit.diagnosis import FITS_WITHIN
from aed.evaluation.audit.findings import Confidence
from aed.evaluation.audit.slips import slips_of
from aed.evaluation.audit.suspects import Screening, density

_FEWEST_ROWS = 3
_OFF_FROM = 4.0
_SERIES_TRIED = 2
_ROWS_TRIED = 3
_LABELS_TRIED = 20
# So much likelier is a label that continues the equal steps of the others.
_REGULAR_ODDS = 30.0
# The chance that a wrong label is a copy of another.
_COPIED = 0.02


class OffSeries(NamedTuple):
    """A series whose `rows` share one value of the variable `axis`.

    `miss` is their typical distance from the trend, in standard uncertainties. `slip` and `number`
    are the label that they would fit, if any.
    """

    axis: int
    rows: Any
    miss: float
    confidence: Confidence
    slip: str | None = None
    number: float = np.nan


def off_series(screening: Screening) -> list[OffSeries]:
    """Returns them with the farthest first. No row is in two."""
    found: list[OffSeries] = []
    kept, taken = screening.trend.kept, np.zeros(len(screening.numbers.y), bool)
    tried = sorted(_candidates(screening), key=lambda one: -one[0])
    for _, axis, rows in tried[: _SERIES_TRIED + len(kept) // 500]:
        others = kept & ~taken
        others[rows] = False
        if others.sum() > 2 * _FEWEST_ROWS and not taken[rows].any():
            screening.trend.keep(others)
            if series := _examine(screening, axis, rows):
                found.append(series)
                taken[rows] = True
    screening.trend.keep(kept)
    return found


def _candidates(screening: Screening) -> Iterator[tuple[float, int, Any]]:
    """Yields how far off a series seems, its variable and its rows."""
    x, y = screening.numbers.x, screening.numbers.y
    for axis in screening.trend.series_axes:
        labels = screening.trend.levels[axis].values
        error, place = screening.along.error[axis], np.searchsorted(labels, x[:, axis])
        misses = np.nan_to_num(abs(y - screening.along.expected[axis]) / error)
        is_off = misses > _OFF_FROM
        counts = np.bincount(place, is_off)
        for label in np.flatnonzero(counts >= _FEWEST_ROWS - 1).tolist():
            rows = np.flatnonzero(place == label)
            least = 0.8 if screening.layout.is_repeated[rows].mean() > 0.5 else 0.5
            if counts[label] < least * np.isfinite(error[rows]).sum():
                # Two series may bear one label. Then the wrong one is a run of rows.
                rows = rows[is_off[rows]]
                if len(rows) < _FEWEST_ROWS or np.ptp(rows) >= 2 * len(rows):
                    continue
            if len(rows) >= _FEWEST_ROWS:
                yield float(np.median(misses[rows])), axis, rows
        # Far from the others the trend is too vague to say that a series is off.
        gaps = np.diff(labels)
        for end, gap, rest in ((0, gaps[0], gaps[1:]), (len(labels) - 1, gaps[-1], gaps[:-1])):
            is_far = gap > 3 * rest.max() and labels[end] and counts[end] < _FEWEST_ROWS - 1
            if is_far and len(rows := np.flatnonzero(place == end)) >= _FEWEST_ROWS:
                yield _OFF_FROM, axis, rows


def _examine(screening: Screening, axis: int, rows: Any) -> OffSeries | None:
    numbers, trend = screening.numbers, screening.trend
    printed, others = numbers.x[rows[0], axis], np.unique(numbers.x[trend.kept, axis])
    slips = slips_of(numbers.state_text(rows[0], axis), screening.layout.columns[axis].decimals)
    if len(others) < 3 or not len(slips.numbers):
        return None
    if printed in others:
        slips = slips.with_vacant(_regular_labels(others), _COPIED)
    chances = slips.chances * np.where(_is_regular(slips.numbers, others), _REGULAR_ODDS, 1)
    reach = np.diff(others).max() * 1.5
    chances *= (slips.numbers > others[0] - reach) & (slips.numbers < others[-1] + reach)
    if printed in others or not _is_regular(np.array([printed]), others)[0]:
        chances *= _REGULAR_ODDS
    # Of equally likely slips, those in the last digits change too little to explain anything.
    best = np.lexsort((-abs(slips.numbers - printed), -chances))[:_LABELS_TRIED]
    labels = np.append(slips.numbers[best], printed)
    some = rows[np.linspace(0, len(rows) - 1, _ROWS_TRIED + 2).round().astype(int)[1:-1]]
    some = rows if len(rows) <= _ROWS_TRIED + 1 else some
    states = screening.layout.changed(np.tile(some, len(labels)), axis, labels.repeat(len(some)))
    expected, error = (one.reshape(len(labels), -1) for one in trend.at_states(states))
    error = np.minimum(error, 2 * np.ptp(numbers.y) + 1e-150)
    gaps = numbers.y[some] - expected
    misses, fits = np.median(abs(gaps) / error, axis=1), np.log(density(gaps, error) + 1e-300)
    # The points of a series share their errors, so they count as little more than one.
    odds = chances[best] / _REGULAR_ODDS * np.exp(1.3 * np.median(fits[:-1] - fits[-1], axis=1))
    at, miss = int(odds.argmax()), float(misses[-1])
    is_regular = bool(_is_regular(labels[[at]], others)[0])
    is_inside = others[0] < printed < others[-1]
    if printed in (0, 1) and not is_inside:
        return None
    if misses[at] < FITS_WITHIN and odds[at] > 10:
        is_likely = odds[at] > (30 if is_regular else 1e3 if is_inside else 1e5)
        is_sure = odds[at] > (1e3 if is_regular else 1e6 if is_inside else np.inf)
        # A few rows under a repeated label may be another branch of the same isotherm.
        is_sure &= len(rows) > _FEWEST_ROWS and (miss > 20 or printed not in others)
        confidence: Confidence = "sure" if is_sure else "likely" if is_likely else "doubtful"
        words = slips.in_words(best[at], numbers.columns[axis].unit)
        return OffSeries(axis, rows, miss, confidence, words, float(labels[at]))
    if miss > 1.5 * _OFF_FROM and (abs(np.sign(gaps[-1]).sum()) == len(some)):
        return OffSeries(axis, rows, miss, "likely" if is_inside and miss > 15 else "doubtful")
    return None


def _regular_labels(others: Any) -> Any:
    """Returns the labels that would fill a gap in the equal steps of the others, or go on."""
    steps = np.diff(others)
    return np.concatenate(
        [
            (others[1:] + others[:-1]) / 2,
            (others[1:] + steps)[np.append(steps[1:] > steps[:-1] * 1.5, True)],
            (others[:-1] - steps)[np.append(True, steps[:-1] > steps[1:] * 1.5)],
        ]
    )


def _is_regular(labels: Any, others: Any) -> Any:
    misses = abs(labels[:, None] - _regular_labels(others))
    return (misses < 1e-6 * np.diff(others).min()).any(axis=1)
