"""Weighs the explanations of a suspect point: nothing wrong, a slip in its value, or in its state.

Each explanation counts by how often such a slip is made, how well the corrected point lies on the
trend, and how well its state fits the layout of the table.
"""

from typing import Any, NamedTuple

import numpy as np

from aed.evaluation.audit.slips import Slips, slips_of
from aed.evaluation.audit.surface import LARGEST_TABLE
from aed.evaluation.audit.suspects import Screening, density

FITS_WITHIN = 3.0
"""How many standard uncertainties from the trend a corrected point may lie."""
_STATES_TRIED = 24
_NEIGHBOURS = 8
# The share of wrong numbers that no simple slip explains, for each factor of e in their error.
_UNEXPLAINED = 0.01
# A cell of the state is less often wrong than a value, since most are round or repeated.
_STATE_SHARE = 0.5
# The trend's uncertainty is rescaled by how well it predicts the neighbours, but not below this.
_LEAST_ROUGHNESS = 0.7


class Explanation(NamedTuple):
    """`axis` is the variable of state that is wrong, or None for the value.

    `odds` compares it with the point as printed, as if errors were as common as sound points.
    `slip` is the correction in words, if a slip explains it, and `number` the corrected number.
    `miss` is how far the corrected point lies from the trend, and `effect` how far the correction
    moves it towards the trend, both in standard uncertainties.
    """

    odds: float
    axis: int | None
    slip: str | None = None
    number: float = np.nan
    miss: float = 0.0
    effect: float = 0.0

    @property
    def fits(self) -> bool:
        """Tells whether it is a slip that brings the point to the trend, or most of a long way."""
        return bool(self.slip) and self.miss < max(FITS_WITHIN, min(self.effect / 5, 8))


class Signs(NamedTuple):
    """What tells an error from scatter, a bend or a transition.

    The first seven give the size of the departure. `miss` is in the trend's uncertainties, `local`
    in the rms departures of the neighbours, and `pooled` in those of the whole table. `overall` is
    in the scatter about one polynomial through the table, and `surface` is the distance from that
    polynomial. `digits` is in steps of the last digit, and `stride` in distances from the expected
    to the nearest value.

    `slip_gain` says how much better a slip explains it than an error of any size does. `alike`
    counts the unexplained suspects that are as far off, and `has_company` tells whether the next
    point is off too, on the same side. `is_inside` tells whether other points lie on both sides in
    some variable, and `is_bracketed` whether the neighbours' values lie on both sides of the
    expected one. `is_limit` tells whether the value or a variable is 0, or a fraction 1, or the
    point is at the edge of a wide gap.
    """

    miss: float
    local: float
    pooled: float
    overall: float
    surface: float
    digits: float
    stride: float
    slip_gain: float
    alike: int
    has_company: bool
    is_inside: bool
    is_bracketed: bool
    is_limit: bool


class Suspect(NamedTuple):
    """`near` are the rows of its neighbours, and `explanations` come with the likeliest first."""

    row: int
    expected: float
    error: float
    near: Any
    signs: Signs
    explanations: list[Explanation]


def likeliest(explanations: list[Explanation]) -> Explanation:
    """Returns the one to offer. A slip that fits precisely is worth more than "some error"."""
    best = next(one for one in explanations if one.fits or not one.slip)
    precise = (one for one in explanations if one.fits and (one.axis is None or one.effect > 20))
    return best if best.fits else next((one for one in precise if one.odds > best.odds / 300), best)


def diagnose(screening: Screening) -> list[Suspect]:
    numbers, trend, rows = screening.numbers, screening.trend, screening.rows
    if not len(rows):
        return []
    y, (expected, error) = numbers.y, screening.predicted
    near = trend.surroundings.nearest(numbers.x[rows], rows, _NEIGHBOURS)
    roughness = np.maximum(np.sqrt((screening.misses[near] ** 2).mean(axis=1)), _LEAST_ROUGHNESS)
    # No prediction is vaguer than the whole table.
    vaguest = 2 * np.ptp(y[trend.kept]) + numbers.steps.max() + 1e-150
    errors = np.minimum(error[rows] * roughness, vaguest)
    as_printed = density(y[rows] - expected[rows], errors) + 1e-300
    in_value = [_in_value(screening, *one) for one in zip(rows, errors, as_printed, strict=True)]
    # No corrected state fits better than a neighbour can, so few are worth predicting.
    best_fit = density(0, error[near].min(axis=1) * roughness) / as_printed
    to_beat = [
        max(both[-1].odds / 30 if both[-1].fits else both[0].odds / 300, 1) for both in in_value
    ]
    in_state = _in_states(screening, roughness, vaguest, as_printed, to_beat / best_fit)
    gains = [max(one.odds for one in both) / both[0].odds for both in in_value]
    return [
        Suspect(
            row,
            float(expected[row]),
            float(errors[place]),
            near[place],
            signs,
            sorted([*in_value[place], *in_state[place]], key=lambda one: -one.odds),
        )
        for place, (row, signs) in enumerate(
            zip(rows.tolist(), _signs(screening, near, gains), strict=True)
        )
    ]


def _signs(screening: Screening, near: Any, gains: list[float]) -> list[Signs]:
    (_, x, y, steps, *_), rows, kept = screening.numbers, screening.rows, screening.trend.kept
    (expected, error), misses = screening.predicted, abs(screening.misses)
    gaps = np.where(np.isfinite(error), y - expected, 0)
    own = abs(gaps[rows])
    # A row that was set aside and proves sound belongs to the table's scatter.
    is_sound, aside = kept.copy(), screening.set_aside
    is_sound[aside] = (misses[aside] < 3.5) & (error[aside] < 2 * np.median(error[kept]))
    others = (gaps[is_sound] ** 2).sum() - is_sound[rows] * own**2
    pooled = overall = surface = own / (np.sqrt(abs(others) / is_sound.sum()) + 1e-300)
    if len(y) <= LARGEST_TABLE:
        whole = screening.surface(is_sound)
        overall, surface = own / whole.scatter[rows], whole.miss[rows]
    is_unexplained = (misses[rows] > 3) & (np.array(gains) < 10)
    sizes = np.sort(own[is_unexplained])
    is_inside = ((x[rows] > x[kept].min(axis=0)) & (x[rows] < x[kept].max(axis=0))).any(axis=1)
    is_at_gap = np.zeros(len(rows), bool)
    if x.shape[1] == 1:
        is_at_gap = is_inside & (abs(np.sign(x[near[:, :5], 0] - x[rows]).sum(axis=1)) == 5)
    is_pure = (x[rows] == 0) | (x[rows] == 1) & (x.max(axis=0) == 1)
    columns = (
        misses[rows],
        own / (np.sqrt((gaps[near] ** 2).mean(axis=1)) + 1e-300),
        pooled,
        overall,
        surface,
        own / (steps[rows] + 1e-300),
        own / (abs(expected[rows] - y[near[:, 0]]) + 1e-300),
        np.array(gains),
        len(sizes) - np.searchsorted(sizes, 0.3 * own) - is_unexplained,
        _has_company(screening, gaps, ~is_inside & (x.shape[1] == 1)),
        is_inside & ~is_at_gap,
        (y[near].min(axis=1) <= expected[rows]) & (expected[rows] <= y[near].max(axis=1)),
        is_pure.any(axis=1) | (y[rows] == 0) | is_at_gap,
    )
    return list(map(Signs, *(column.tolist() for column in columns)))


def _has_company(screening: Screening, gaps: Any, is_at_end: Any) -> Any:
    """Towards the end of a series, a transition sets in with departures that grow fast."""
    next_to = screening.next_to(screening.rows)
    ratios, at_end = gaps[next_to] / gaps[screening.rows, None], is_at_end[:, None]
    least = np.where(at_end, 0.04, 0.2)
    is_off = ~screening.trend.kept[next_to] & (abs(screening.misses[next_to]) > 3 - at_end)
    return (is_off & (ratios > least) & (ratios < 1 / least)).any(axis=1)


def _in_value(screening: Screening, row: Any, error: float, as_printed: float) -> list[Explanation]:
    """Returns an error of any size in the value, and the best slip in it."""
    numbers, expected = screening.numbers, screening.predicted.expected[row]
    gap = abs(numbers.y[row] - expected)
    found = [Explanation(_UNEXPLAINED / (gap + 3 * error) / as_printed, None)]
    if numbers.value_texts is not None:
        slips = slips_of(numbers.value_texts[row], numbers.value_decimals(row))
        if len(slips.numbers):
            odds = slips.chances * density(slips.numbers - expected, error) / as_printed
            at = int(odds.argmax())
            miss = abs(slips.numbers[at] - expected) / error
            found.append(
                Explanation(
                    odds[at], None, slips.in_words(at), slips.numbers[at], miss, gap / error
                )
            )
    return found


def _in_states(
    screening: Screening, roughness: Any, vaguest: float, as_printed: Any, least_odds: Any
) -> list[list[Explanation]]:
    """Returns for each suspect the best slip in each variable.

    A slip is tried if the layout gives it the suspect's `least_odds`.
    """
    numbers, layout = screening.numbers, screening.layout
    tried: list[tuple[int, int, Slips, Any, Any]] = []
    states = []
    for place, row in enumerate(screening.rows.tolist()):
        for axis in range(len(layout.columns)):
            slips, odds = screening.state_slips(row, axis)
            best = np.argsort(-odds, kind="stable")[:_STATES_TRIED]
            least = max(least_odds[place], 1e-4 * odds.max(initial=0), 1e-9)
            if len(best := best[odds[best] > least]):
                tried.append((place, axis, slips, best, _STATE_SHARE * odds[best]))
                states.append(layout.changed(np.full(len(best), row), axis, slips.numbers[best]))
    found: list[list[Explanation]] = [[] for _ in screening.rows]
    if not tried:
        return found
    expected, error = screening.trend.at_states(np.concatenate(states))
    end = 0
    for place, axis, slips, best, odds in tried:
        row, part, end = screening.rows[place], slice(end, end + len(best)), end + len(best)
        gaps = numbers.y[row] - expected[part]
        errors = np.minimum(error[part] * roughness[place], vaguest)
        odds = odds * density(gaps, errors) / as_printed[place]
        at = int(odds.argmax())
        before, vagueness = (one[row] for one in screening.predicted)
        found[place].append(
            Explanation(
                odds[at],
                axis,
                slips.in_words(best[at], numbers.columns[axis].unit),
                slips.numbers[best[at]],
                abs(gaps[at]) / errors[at],
                (abs(expected[part][at] - before) + vagueness) / errors[at],
            )
        )
    return found
