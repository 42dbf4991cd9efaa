"""How many independent readings a series is worth.

The cut-off and the bias-reduced effective number follow Zięba and Ramza (Metrology and
Measurement Systems 18, 2011). Applying them only when the first lag is significant is our choice.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .interval import Floats

_DIRECT = 32  # lags that cost less one by one than by Fourier transform
_LONG = 2**18
_ZERO = 1e-12  # the transform's rounding must not hide a coefficient that is exactly zero


@dataclass(frozen=True)
class Correction:
    cutoff: int  # the last lag before the autocorrelation first falls to zero
    total: float  # the sum of its coefficients up to there
    n_effective: float


def first_lag(deviations: Floats) -> float:
    squares = float(deviations @ deviations)
    return float(deviations[:-1] @ deviations[1:]) / squares if squares else 0.0


def chance_limit(n: int) -> float:
    """The first lag of independent readings exceeds this about once in twenty."""
    return 1.645 / math.sqrt(n) - 1 / n


def doubt_limit(n: int) -> float:
    """And this three times in ten; a short correlated series seldom stays under it."""
    return 0.524 / math.sqrt(n) - 1 / n


def correct(deviations: Floats) -> Correction:
    n, squares = len(deviations), float(deviations @ deviations)
    cutoff, total = 0, 0.0
    for products in _lagged_products(deviations):
        ended = products <= _ZERO * squares
        kept = int(ended.argmax()) if ended.any() else len(products)
        cutoff += kept
        total += float(products[:kept].sum()) / squares
        if kept < len(products):
            break
    return Correction(cutoff, total, 1 + (n - cutoff) * (n - cutoff - 1) / (n * (1 + 2 * total)))


def _lagged_products(deviations: Floats) -> Iterator[Floats]:
    """Σ dᵢ·dᵢ₊ₖ for k = 1, 2, …, a stretch of lags at a time: most series need only the first."""
    for lag in range(1, _DIRECT):
        yield np.array([deviations[:-lag] @ deviations[lag:]])
    # Transforming blocks needs a third of the memory of transforming the whole series.
    size = max(1024, 1 << (len(deviations) // 64).bit_length())
    starts = range(0, len(deviations), size)
    # Seven digits are plenty for a long series, and halve what is kept.
    kept, unit = np.complex64 if len(deviations) > _LONG else np.complex128, np.ptp(deviations)
    spectra: list[NDArray[Any]] = [
        np.fft.rfft(deviations[at : at + size] / unit, 2 * size).astype(kept) for at in starts
    ]

    def between_blocks(apart: int) -> Floats:
        total = np.zeros(size + 1, dtype=np.complex128)
        for early, late in zip(spectra, spectra[apart:], strict=False):
            total += early.conj() * late
        return np.asarray(np.fft.irfft(total) * unit**2)

    near = between_blocks(0)
    for apart in range(len(spectra)):
        far = between_blocks(apart + 1)
        yield (near[:size] + far[size:])[0 if apart else _DIRECT :]
        near = far
