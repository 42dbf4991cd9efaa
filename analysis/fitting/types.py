"""What goes into a fit, and what comes out. Pure numbers: the caller holds the units."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...vocabulary.notice import Notice
from ..formula.tree import Formula
from ..interval import Floats
from ..uncertain import Source, Uncertain
from .calibration import Calibration
from .shared import shared_variance


@dataclass(frozen=True, eq=False)
class Points:
    """One axis of the data."""

    values: Floats
    u: Floats | None = None  # each point's own, independent standard uncertainty
    shared: Mapping[Source, Floats] = field(default_factory=dict)  # signed effect on each point
    covariance: Floats | None = None  # a full matrix, in place of u
    law: str = "normal"  # of u, for Monte Carlo: "normal" or "rect"

    @property
    def own_variance(self) -> Floats:
        if self.covariance is not None:
            return np.diag(self.covariance)
        return np.zeros(len(self.values)) if self.u is None else np.square(self.u)

    @property
    def total_u(self) -> Floats:
        """Each point's error bar, with the shared errors."""
        return np.asarray(np.sqrt(self.own_variance + shared_variance(self.shared)))


@dataclass(frozen=True, eq=False)
class Fit:
    formula: Formula
    variable: str
    x: Points
    y: Points
    parameters: dict[str, Uncertain]  # in order of appearance
    scaled: bool  # the points had no uncertainty of their own, so the residuals gave it
    scatter: float  # the residuals' standard deviation, with N - p degrees of freedom
    chi2: float  # with no uncertainty at all, the plain sum of squared residuals
    dof: int
    chi2_probability: float | None  # of a larger chi2; None when scaled or with no dof
    r2: float | None  # None when y is constant
    residuals: Floats
    normalised_residuals: Floats
    residual_u: Floats  # each point's whole u, with x's carried over to y; else the scatter
    trend: bool
    slight_trend: bool  # one that the instruments' accuracy allows, which `trend` leaves out
    valid: bool | None  # None when nothing can judge the model
    expected_beyond_2: float
    strays: tuple[int, ...]
    notices: tuple[Notice, ...]
    calibration: Calibration = field(repr=False)

    def curve(self, xs: ArrayLike) -> Floats:
        return self.calibration.curve(xs)

    def band(self, xs: ArrayLike) -> Floats:
        """The standard uncertainty of the curve."""
        return self.calibration.band(xs)

    def predict(self, x: Uncertain) -> Uncertain:
        """The curve at x, without the scatter of a new reading."""
        return self.calibration.predict(x)

    def invert(self, y: Uncertain) -> Uncertain:
        """The x at which the curve gives y."""
        return self.calibration.invert(y)
