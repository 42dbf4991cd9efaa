"""A fit, with the names and units that explain it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..analysis.evaluation import Evaluation
from ..analysis.fitting.types import Fit
from ..analysis.uncertain import correlation

MANY_POINTS = 20
_LIKELY = 0.05


class FitAxis(NamedTuple):
    name: str
    unit: str
    origin: str  # how its values and uncertainties were obtained


@dataclass(frozen=True, eq=False)
class FitFacts:
    """Residuals are in the unit of y. With no uncertainties, `chi2` is their sum of squares."""

    solution: Fit
    x: FitAxis
    y: FitAxis
    numbers: NDArray[np.intp]  # of the points, as their source counts them
    read_offs: Mapping[str, Evaluation]  # what was given, by the name of the result read off
    in_rows: bool  # whether `numbers` are the rows of a file or a table

    @property
    def equation(self) -> str:
        return f"{self.y.name} = {self.solution.formula.text}"

    @property
    def chi2(self) -> float:
        return self.solution.chi2

    @property
    def dof(self) -> int:
        return self.solution.dof

    @property
    def r2(self) -> float | None:
        return self.solution.r2

    @property
    def residuals(self) -> NDArray[np.float64]:
        return self.solution.residuals

    @property
    def normalised_residuals(self) -> NDArray[np.float64]:
        return self.solution.normalised_residuals

    @property
    def valid(self) -> bool | None:
        return self.solution.valid

    @property
    def scaled(self) -> bool:
        return self.solution.scaled

    @property
    def has_uncertainties(self) -> bool:
        return bool(self.solution.x.total_u.any() or self.solution.y.total_u.any())

    @property
    def fails_by_chance(self) -> bool:
        """Among many points some pass 2, even with the right model."""
        fit = self.solution
        likely = (fit.chi2_probability or 0) >= _LIKELY and len(self.numbers) >= MANY_POINTS
        return fit.valid is False and likely and not fit.trend and not fit.strays

    @property
    def strays(self) -> list[int]:
        return [int(self.numbers[index]) for index in self.solution.strays]

    @property
    def correlation(self) -> list[list[float]]:
        """Between the parameters, in the order of the results."""
        found = self.solution.parameters.values()
        return [[1.0 if a is b else correlation(a, b) for b in found] for a in found]

    def as_dict(self) -> dict[str, Any]:
        fit = self.solution
        axes = {
            key: {
                "name": axis.name,
                "unit": axis.unit,
                "values": _listed(points.values),
                "u": _listed(points.total_u),
            }
            for key, axis, points in (("x", self.x, fit.x), ("y", self.y, fit.y))
        }
        return {
            "equation": self.equation,
            "variable": fit.variable,
            "parameters": list(fit.parameters),
            "n": len(self.numbers),
            "chi2": self.chi2,
            "dof": self.dof,
            "chi2_probability": fit.chi2_probability,
            "r2": self.r2,
            "scaled": bool(self.scaled),
            "scatter": fit.scatter if np.isfinite(fit.scatter) else None,
            "valid": None if self.valid is None else bool(self.valid),
            "trend": bool(fit.trend),
            "strays": self.strays,
            "correlation": self.correlation,
            "points": self.numbers.tolist(),
            **axes,
            "residuals": _listed(self.residuals),
            "normalised_residuals": _listed(self.normalised_residuals),
        }


def _listed(values: NDArray[np.float64]) -> list[float | None]:
    """JSON has no NaN."""
    return list(np.where(np.isfinite(values), values.astype(object), np.array(None)))
