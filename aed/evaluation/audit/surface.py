"""Fits one polynomial to a whole table. It is less supple than local fits, but never vague."""

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from aed.evaluation.audit.polynomials import powers

LARGEST_TABLE = 5000
_HIGHEST_DEGREE = 5
_MOST_TERMS = 60
_RIDGE = 1e-10


class SurfaceFit(NamedTuple):
    """For each row, the `scatter` of the other rows about their best polynomial, and its `miss`.

    That is its own distance from the polynomial, in standard uncertainties.
    """

    miss: Any
    scatter: Any


def fit_surface(x: Any, y: Any, kept: Any, floor: Any) -> SurfaceFit:
    """Fits the `kept` rows, in their values and their logarithms. No scatter is below `floor`."""
    (count, size), used = x.shape, kept.sum()
    most = min(max(count / 2, size + 1), _MOST_TERMS)
    sizes = (len(powers(size, n)) for n in range(1, _HIGHEST_DEGREE + 1))
    last = [terms - 1 for terms in sizes if terms <= most] or [0]
    low, high = x[kept].min(axis=0), x[kept].max(axis=0)
    scaled = ((2 * x - low - high) / np.where(high > low, high - low, np.inf)).clip(-1e3, 1e3)
    terms = powers(size, len(last))[: last[-1] + 1]
    design = np.ones((len(terms), count))
    for place, term in enumerate(terms[1:], 1):
        design[place] = design[terms.index(term[:-1])] * scaled[:, term[-1]]
    own = design[:, kept]
    factor = np.linalg.cholesky(own @ own.T + _RIDGE * used * np.eye(len(terms)))
    # These terms are orthogonal, so their partial sums are the fits of the lower degrees.
    basis = solve_triangular(factor, design, lower=True, check_finite=False)
    leverage = np.cumsum(basis**2, axis=0)[last]
    freedom = used - kept - np.rint(leverage[:, kept].sum(axis=1, keepdims=True))
    # A kept row's residual grows by this factor when the row is left out.
    growth = np.where(kept, 1 / np.maximum(1 - leverage, 1e-9), 1)
    misses, scatters = [], []
    for is_logarithm in (False, True)[: 1 + bool((y[kept] > 0).all())]:
        values = np.log(np.maximum(y, 1e-300)) if is_logarithm else y
        values = values - values[kept].mean()
        residuals = values - np.cumsum(basis * (basis[:, kept] @ values[kept])[:, None], 0)[last]
        if is_logarithm:
            residuals = y - np.maximum(y, 1e-300) * np.exp(-residuals)
        squares = (residuals[:, kept] ** 2).sum(
            axis=1, keepdims=True
        ) - kept * growth * residuals**2
        is_usable = (freedom > 1) & (squares > 0) & (growth < 1e3)
        scatters.append(np.where(is_usable, np.maximum(np.sqrt(squares / freedom), floor), np.inf))
        misses.append(abs(residuals) * np.sqrt(np.where(kept, growth, 1 / (1 + leverage))))
    scatter, everyone = np.concatenate(scatters), np.arange(count)
    best = scatter.argmin(axis=0)
    miss = np.concatenate(misses)[best, everyone] / scatter[best, everyone]
    return SurfaceFit(np.where(np.isfinite(miss), miss, 0), scatter[best, everyone])
