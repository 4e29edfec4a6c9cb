"""Chooses errors to plant in a table: slips in a value, or in a variable of its state.

A table's scatter is measured apart from the audit: it is the rms residual of the best polynomial,
in the values or their logarithms, and at least the last printed digit. A slip is planted only if
it moves the point by ten times that.
"""

import itertools
from decimal import Decimal

import numpy as np

FEWEST_POINTS = 8
LEAST_ERROR = 10
KINDS = {"digit": 0.55, "swap": 0.2, "point": 0.15, "sign": 0.1}


def best_polynomial(x, y, steps):
    """Returns the scatter, and the polynomial as a function of rows of states."""
    middle, span = x.mean(axis=0), np.ptp(x, axis=0)
    best = (np.std(y), lambda at: np.full(len(at), y.mean()))
    for degree, logarithm in itertools.product(range(1, 6), [False, True][: 1 + (y > 0).all()]):
        axes = range(x.shape[1])
        terms = [
            p for n in range(degree + 1) for p in itertools.combinations_with_replacement(axes, n)
        ]
        if len(terms) > len(y) / 2:
            continue

        def design(at, terms=terms):
            return np.column_stack([((at - middle) / span)[:, list(t)].prod(axis=1) for t in terms])

        constants, _, rank, _ = np.linalg.lstsq(design(x), np.log(y) if logarithm else y)

        def curve(at, design=design, constants=constants, logarithm=logarithm):
            fitted = design(at) @ constants
            return np.exp(np.minimum(fitted, 600)) if logarithm else fitted

        scatter = np.sqrt(((y - curve(x)) ** 2).sum() / (len(y) - rank))
        best = min(best, (scatter, curve), key=lambda one: one[0])
    return max(best[0], np.median(steps)), best[1]


def misprints(text, kind):
    """Returns every text that one slip of this kind makes."""
    mantissa, mark, exponent = text.lower().partition("e")
    places = [
        at for at, c in enumerate(mantissa) if c.isdigit() and mantissa[: at + 1].strip("-0.")
    ]
    if kind == "digit":
        made = [mantissa[:at] + d + mantissa[at + 1 :] for at in places for d in "0123456789"]
    elif kind == "swap":
        made = [
            mantissa[:a] + mantissa[b] + mantissa[a + 1 : b] + mantissa[a] + mantissa[b + 1 :]
            for a, b in itertools.pairwise(places)
        ]
    elif kind == "point":
        made = [f"{Decimal(mantissa).scaleb(shift):f}" for shift in (-1, 1)]
    else:
        made = [mantissa[1:]] if mantissa.startswith("-") else []
    return [one + mark + exponent for one in made if float(one) not in (0, float(mantissa))]


def choose_errors(random, x, y, steps, state_texts, value_texts, *, in_state):
    """Returns a row, a column (None for the value) and a text, for 1 % of the rows or one."""
    scatter, curve = best_polynomial(x, y, steps)
    chosen = []
    for row in random.choice(len(y), max(len(y) // 100, 1), replace=False).tolist():
        axis = int(random.integers(x.shape[1])) if in_state else None
        text = value_texts[row] if axis is None else state_texts[row][axis]
        for kind in random.choice(list(KINDS), len(KINDS), replace=False, p=list(KINDS.values())):
            if not (texts := misprints(text, kind)):
                continue
            numbers = np.array(texts, float)
            if axis is None:
                moved = numbers - y[row]
            else:
                states = np.repeat(x[[row]], len(texts), axis=0)
                states[:, axis] = numbers
                moved = curve(states) - curve(x[[row]])
            if len(large := np.flatnonzero(abs(moved) >= LEAST_ERROR * scatter)):
                chosen.append((row, axis, texts[random.choice(large)]))
                break
    return chosen
