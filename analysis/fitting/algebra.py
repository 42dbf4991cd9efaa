"""Linear least squares for many small problems at once, in any precision.

Modified Gram–Schmidt on the augmented matrix is as stable as Householder's QR (Björck, 1967), and
its loops run over the parameters only.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .model import Array

DEPENDENT = 1e-12  # the share of a column that is left when it only repeats the earlier ones


class Factors(NamedTuple):
    q: list[Array]  # orthonormal columns; zero for a dependent one
    r: Array  # (p, p, fits), upper triangular; zero on the diagonal for a dependent column
    z: Array  # the target along each column of q
    rest: Array  # what the columns cannot explain


def dot(first: Array, second: Array) -> Array:
    product: Array = np.einsum("i...,i...->...", first, second)
    return product


def factorise(columns: Sequence[Array], target: Array) -> Factors:
    size, fits = len(columns), target.shape[1]
    r = np.zeros((size, size + 1, fits), dtype=target.dtype)
    left, q = [*columns, target], []
    for i, column in enumerate(columns):
        norm = np.sqrt(dot(left[i], left[i]))
        r[i, i] = np.where(norm <= DEPENDENT * np.sqrt(dot(column, column)), 0.0, norm)
        q.append(left[i] * _inverse(r[i, i]))
        for j in range(i + 1, size + 1):
            r[i, j] = dot(q[i], left[j])
            left[j] = left[j] - r[i, j] * q[i]
    return Factors(q, r[:, :size], r[:, size], left[size])


def back_substitute(r: Array, z: Array) -> Array:
    solution = np.zeros(z.shape, dtype=r.dtype)
    for i in reversed(range(len(z))):
        solution[i] = (z[i] - (r[i, i + 1 :] * solution[i + 1 :]).sum(axis=0)) * _inverse(r[i, i])
    return solution


def damped_step(r: Array, z: Array, damping: Array) -> Array:
    """The step that minimises |r·step − z|² + |damping·step|²."""
    if damping.any():
        stacked = np.concatenate([r, np.eye(len(z))[:, :, None] * damping])
        _q, r, z, _rest = factorise(list(stacked.swapaxes(0, 1)), np.concatenate([z, 0 * z]))
    return back_substitute(r, z)


def _inverse(value: Array) -> Array:
    return 1 / np.where(value == 0, np.inf, value)
