"""Coverage intervals from the distributions themselves, by convolution on a grid."""

import math

import numpy as np
from numpy.typing import NDArray

from .student import coverage_factor
from .uncertain import DIVISORS, Component, Uncertain

Floats = NDArray[np.float64]

_CELLS = 2**14
_MOST_COMPONENTS = 24  # the smaller ones are merged: so many add up to a normal law


def coverage_interval(estimate: Uncertain, probability: float = 0.95) -> tuple[float, float]:
    components = estimate.components()
    if not components:
        half = 0.0
    elif len(components) == 1:
        half = _half_width(components[0], probability)
    else:
        edges, cumulative = error_distribution(components, probability)
        half = float(np.interp((1 + probability) / 2, cumulative, edges))
    return estimate.value - half, estimate.value + half


def error_distribution(components: list[Component], reach: float = 0.95) -> tuple[Floats, Floats]:
    """The distribution function of the sum, on a grid well beyond its `reach` interval."""
    parts = sorted(components, key=lambda part: -part.u)
    if rest := parts[_MOST_COMPONENTS:]:
        merged = Component(math.hypot(*(part.u for part in rest)), "normal", math.inf)
        parts = [*parts[:_MOST_COMPONENTS], merged]
    span = 12 * math.hypot(*(_half_width(part, reach) for part in parts))
    edges = (np.arange(_CELLS + 1) - _CELLS // 2 - 0.5) * (2 * span / _CELLS)
    spectrum = np.ones(_CELLS // 2 + 1, dtype=complex)
    for part in parts:
        spectrum *= np.fft.rfft(np.fft.ifftshift(np.diff(_distribution(part, edges))))
    cells = np.fft.fftshift(np.fft.irfft(spectrum, _CELLS)).clip(0)
    beyond = max(0.0, 1 - cells.sum()) / 2  # heavy tails that the grid does not hold
    return edges, beyond + np.concatenate(([0.0], np.cumsum(cells)))


def _half_width(part: Component, probability: float) -> float:
    limit = part.u * DIVISORS[part.law]
    if part.law == "normal" or math.isfinite(part.dof):
        return part.u * coverage_factor(probability, part.dof)
    if part.law == "tri":
        return limit * (1 - math.sqrt(1 - probability))
    return limit * (probability if part.law == "rect" else math.sin(probability * math.pi / 2))


def _distribution(part: Component, x: Floats) -> Floats:
    if part.law == "normal" or math.isfinite(part.dof):
        return _student(x / part.u, min(part.dof, 1e7))
    z = np.clip(x / (part.u * DIVISORS[part.law]), -1, 1)
    if part.law == "tri":
        return 0.5 + z - z * np.abs(z) / 2
    return 0.5 + (z / 2 if part.law == "rect" else np.arcsin(z) / np.pi)


def _student(t: Floats, dof: float) -> Floats:
    # With t = √ν·tan θ the density is cos^(ν−1) θ on a bounded interval, tails included.
    angles = np.linspace(-1, 1, 4001) * min(math.pi / 2, 10 / math.sqrt(dof))
    density = np.cos((angles[1:] + angles[:-1]) / 2) ** (dof - 1)
    cumulative = np.concatenate(([0.0], np.cumsum(density))) / density.sum()
    return np.asarray(np.interp(np.arctan(t / math.sqrt(dof)), angles, cumulative))
