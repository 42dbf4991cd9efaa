"""A fit as the page draws it: points, error bars, curve and residuals, ready to plot."""

from typing import Any

import numpy as np

from ..analysis.interval import Floats
from ..publishing.fit_results import FitResults
from ..publishing.plots.scales import abscissae, axis, largest, spans_decades, thinned
from ..publishing.results import Results
from ..publishing.working.fit_verdict import fit_verdict
from ..vocabulary.language import _, language

_BAND_STRIDE = 10


@np.errstate(all="ignore")
def fit_view(results: Results) -> dict[str, Any] | None:
    """None if the results are not those of a fit. Numbers are in the unit of their `label`."""
    if not isinstance(results, FitResults):
        return None
    facts, fit = results.fit, results.fit.solution
    shown, along = thinned(facts), abscissae(fit.x.values)
    banded = np.append(along[:-1:_BAND_STRIDE], along[-1])
    middle, spread = fit.curve(banded), fit.band(banded)
    bars, log_x = np.nan_to_num(fit.residual_u), spans_decades(fit.x.values)
    with language(results.style.lang):
        x = axis(facts.x.name, facts.x.unit, fit.x.values.min() if log_x else largest(fit.x.values))
        y = axis(facts.y.name, facts.y.unit, largest(fit.y.values))
        e = axis(_("Residual"), facts.y.unit, max(largest(fit.residuals), largest(bars)))
        verdict = fit_verdict(facts)
    return {
        "equation": facts.equation,
        "verdict": verdict,
        "valid": None if facts.valid is None or facts.fails_by_chance else bool(facts.valid),
        "n": len(facts.numbers),
        "points": facts.numbers[shown].tolist(),
        "log_x": log_x,
        "x": _series(x.label, x.factor, fit.x.values[shown], fit.x.total_u[shown]),
        "y": _series(y.label, y.factor, fit.y.values[shown], fit.y.total_u[shown]),
        "residuals": _series(e.label, e.factor, fit.residuals[shown], bars[shown]),
        "normalised_residuals": _listed(fit.normalised_residuals[shown]),
        "curve": {"x": _listed(along * x.factor), "y": _listed(fit.curve(along) * y.factor)},
        "band": {
            "x": _listed(banded * x.factor),
            "low": _listed((middle - spread) * y.factor),
            "high": _listed((middle + spread) * y.factor),
        },
    }


def _series(label: str, factor: float, values: Floats, u: Floats) -> dict[str, Any]:
    bars = _listed(u * factor) if u.any() else None
    return {"label": label, "values": _listed(values * factor), "u": bars}


def _listed(values: Floats) -> list[float | None]:
    """JSON has no NaN."""
    return [one if np.isfinite(one) else None for one in values.tolist()]
