"""The type A variance of points that are each the mean of a few readings."""

import math

import numpy as np
from numpy.typing import NDArray

from ..interval import Floats

POOLED_DOF = 20
_DEVIATIONS = 4  # a variance so far above its neighbours' is that point's own


def pooled_variances(variances: Floats, counts: NDArray[np.intp]) -> Floats:
    """Of each mean, with the s² of its neighbours too (GUM 4.2.4).

    The s of three readings is often tiny by chance, and its point would then take over the fit.
    """
    dof, squares = counts - 1, variances * counts
    if not dof.any():
        return variances
    reach = math.ceil((POOLED_DOF / dof.mean() - 1) / 2)

    def nearby(amounts: NDArray[np.float64 | np.intp]) -> Floats:
        total = np.convolve(amounts, np.ones(2 * reach + 1))
        return np.asarray(total[reach : reach + len(amounts)])

    pooled = nearby(squares * dof) / np.maximum(nearby(dof), 1)
    apart = squares > pooled * (1 + _DEVIATIONS * np.sqrt(2 / np.maximum(dof, 1)))
    return np.asarray(np.where(apart, squares, pooled) / counts)
