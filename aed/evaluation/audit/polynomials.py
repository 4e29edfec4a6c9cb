"""Many small polynomial fits at once. Each is centred on the state that it is to predict."""

from functools import cache
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

# A small ridge makes an undetermined fit show as a huge leverage, and not as an error.
_RIDGE = 1e-9


class LocalFits(NamedTuple):
    """The first axis of each array is the degree, from 0, and the last is the fit.

    `expected` and `squares`, the sum of squared residuals, have the kinds of value between them.
    """

    expected: Any
    squares: Any
    leverage: Any
    freedom: Any


def fits_along_lines(offsets: Any, values: Any, used: Any, degree: int) -> LocalFits:
    """Fits polynomials in one variable, by the recurrence of orthogonal polynomials.

    `offsets` and the mask `used` have a row for each neighbour and a column for each fit.
    `values` has one such array for each kind of value.
    """
    offsets = np.where(used, offsets, 0)
    offsets /= np.maximum(abs(offsets).max(axis=0), 1e-300)
    count, residuals = used.sum(axis=0), np.where(used, values, 0)
    basis, at_centre = used * 1.0, np.ones(len(count))
    earlier: tuple[Any, Any, Any] = (0.0, 0.0, 1.0)
    expected, squares, leverage = [], [], []
    for power in range(degree + 1):
        square = basis * basis
        norm = square.sum(axis=0) + _RIDGE**2
        constant = np.einsum("kwn,wn->kn", residuals, basis) / norm
        residuals -= constant[:, None] * basis
        expected.append(constant * at_centre)
        squares.append(np.einsum("kwn,kwn->kn", residuals, residuals))
        leverage.append(at_centre**2 / norm)
        if power < degree:
            middle, ratio = np.einsum("wn,wn->n", square, offsets) / norm, norm / earlier[2]
            basis, at_centre, earlier = (
                (offsets - middle) * basis - ratio * earlier[0],
                -middle * at_centre - ratio * earlier[1],
                (basis, at_centre, norm),
            )
    freedom = count - np.arange(1, degree + 2)[:, None]
    return LocalFits(np.cumsum(expected, 0), np.array(squares), np.cumsum(leverage, 0), freedom)


@cache
def powers(size: int, degree: int) -> list[tuple[int, ...]]:
    """Returns the terms of a polynomial in `size` variables, each as the variables to multiply."""
    return [p for n in range(degree + 1) for p in combinations_with_replacement(range(size), n)]


def fits_in_space(offsets: Any, values: Any, used: Any, degree: int) -> LocalFits:
    """Fits polynomials in several variables. The arrays are indexed by fit and then by neighbour.

    `offsets` has one such array for each variable, and `values` one for each kind of value.
    """
    size, kinds = len(offsets), len(values)
    terms = powers(size, degree)
    offsets = np.where(used, offsets, 0)
    is_whole = np.isfinite(offsets).all(axis=(0, 2)) & (np.isfinite(values) | ~used).all(axis=2)
    offsets[~np.isfinite(offsets)] = 0
    offsets /= np.maximum(abs(offsets).max(axis=2, keepdims=True), 1e-300)
    values = np.where(used & np.isfinite(values), values, 0)
    middle = values.sum(axis=2) / np.maximum(used.sum(axis=1), 1)
    values = (values - middle[:, :, None]) * used
    span = np.maximum(abs(values).max(axis=2), 1e-300)
    rows = np.zeros((len(used), len(terms) + kinds + 1, used.shape[1]))
    rows[:, 0] = used
    for place, term in enumerate(terms[1:], 1):
        np.multiply(rows[:, terms.index(term[:-1])], offsets[term[-1]], out=rows[:, place])
    rows[:, len(terms) : -1] = (values / span[:, :, None]).transpose(1, 0, 2)
    # One Cholesky factor of the normal matrix, bordered by the values and by the centre's own
    # terms, holds the fits of all lower degrees too.
    normal, every = rows @ rows.transpose(0, 2, 1), np.arange(rows.shape[1])
    total = normal[:, every, every][:, len(terms) : -1].T
    normal[:, -1, 0] = normal[:, 0, -1] = 1
    normal[:, every, every] += np.where(every < len(terms), _RIDGE, 1e30)
    factor = np.linalg.cholesky(normal)[:, :, : len(terms)]
    centre, parts = factor[:, -1].T, factor[:, len(terms) : -1].T
    last = [len(powers(size, n)) - 1 for n in range(degree + 1)]
    is_fixed = factor[:, every[: len(terms)], every[: len(terms)]].T ** 2 > 100 * _RIDGE
    expected = np.cumsum(parts * centre[:, None], 0)[last] * span + middle
    return LocalFits(
        np.where(is_whole, expected, np.nan),
        np.maximum(total - np.cumsum(parts**2, 0)[last], 0) * span**2,
        np.cumsum(centre**2, 0)[last],
        used.sum(axis=1) - np.cumsum(is_fixed, 0)[last],
    )


def slopes(offsets: Any, values: Any, used: Any) -> Any:
    """Returns the slope along each variable, of a plane through each fit's neighbours."""
    offsets = np.where(used, offsets, 0)
    span = np.maximum(abs(offsets).max(axis=2), 1e-300)
    design = np.stack([used, *(offsets / span[:, :, None])], axis=1)
    normal = design @ design.transpose(0, 2, 1) + 1e-3 * np.eye(len(offsets) + 1)
    centred = (values - values[:, :1]) * used
    return np.linalg.solve(normal, design @ centred[:, :, None])[:, 1:, 0].T / span
