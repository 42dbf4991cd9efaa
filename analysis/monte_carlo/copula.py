"""Correlated sources that each keep their own law.

Correlated normal draws are bent into each law. Bending weakens a correlation, so the normal draws
get the stronger one that comes out as stated (Cario and Nelson's NORTA).
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..interval import Floats
from ..uncertain import DIVISORS

_ORDER = 40
_GRID = np.linspace(-8, 8, 3201)


class Law(NamedTuple):
    name: str
    dof: float = math.inf  # if finite, the law is Student's


NORMAL = Law("normal")


def bend(normal: Floats, law: Law) -> Floats:
    """The values of the law that have the same ranks as these normal ones."""
    if law == NORMAL:
        return normal
    if math.isfinite(law.dof):
        return np.asarray(np.sinh(np.interp(normal, _GRID, _student_table(law.dof))))
    from scipy.special import erf

    even = erf(normal / math.sqrt(2))
    if law.name == "tri":
        even = np.sign(even) * (1 - np.sqrt(1 - np.abs(even)))
    elif law.name == "arcsine":
        even = np.sin(even * (math.pi / 2))
    return np.asarray(even * DIVISORS[law.name])


def mixing(stated: Floats, laws: Sequence[Law]) -> tuple[Floats, float]:
    """The matrix that correlates normal draws, and the most that a correlation is missed by."""
    if set(laws) == {NORMAL}:
        return _root(stated), 0.0
    series = np.array([_hermite(law) for law in laws])
    products = series.T[:, :, None] * series.T[:, None, :]

    def after_bending(before: Floats) -> Floats:
        return np.asarray(np.polynomial.polynomial.polyval(before, products, tensor=False))

    before = np.zeros_like(stated)
    for halving in range(1, 50):
        before += np.sign(stated - after_bending(before)) / 2**halving
    root = _root(np.where(np.abs(stated) > 1 - 1e-13, np.sign(stated), before))
    return root, float(np.abs(after_bending(root @ root.T) - stated).max())


def _root(correlations: Floats) -> Floats:
    """The symmetric root, which unlike Cholesky's allows a full correlation."""
    sizes, axes = np.linalg.eigh(correlations)
    root = (axes * np.sqrt(np.where(sizes > 1e-14 * len(sizes), sizes, 0.0))) @ axes.T
    return np.asarray(root / np.linalg.norm(root, axis=1, keepdims=True))


@lru_cache(maxsize=64)
def _hermite(law: Law) -> Floats:
    """By Mehler's formula, a correlation ρ is bent into Σ aₖ·bₖ·ρᵏ. These are the aₖ."""
    # With no variance there is no correlation to match: the ranks keep the stated one.
    weighted = bend(_GRID, law if law.dof > 2 else NORMAL) * np.exp(-(_GRID**2) / 2)
    last, current, terms = np.zeros_like(_GRID), np.ones_like(_GRID), []
    for k in range(_ORDER):
        terms.append(weighted @ current if k % 2 else 0.0)
        last, current = current, (_GRID * current - math.sqrt(k) * last) / math.sqrt(k + 1)
    return np.asarray(np.array(terms) / math.hypot(*terms))


@lru_cache(maxsize=64)
def _student_table(dof: float) -> Floats:
    from scipy.special import ndtr, stdtrit

    return np.asarray(np.arcsinh(-np.sign(_GRID) * stdtrit(dof, ndtr(-np.abs(_GRID)))))
