"""The quick ways of Monte Carlo give what the plain ones do."""

import numpy as np
import pytest
from mesurage.analysis.fitting.curve import fit_curve
from mesurage.analysis.fitting.line_refits import york
from mesurage.analysis.fitting.optimum import pose
from mesurage.analysis.fitting.types import Points
from mesurage.analysis.formula.parser import parse_formula
from mesurage.analysis.monte_carlo.summary import summarise
from pytest import approx
from scipy.optimize import minimize_scalar

SHAPES = {
    "skewed": np.exp,
    "long tails": lambda z: 1 / z,
    "sorted, so the first draws mislead": np.sort,
    "a tenth at one value": lambda z: np.maximum(z, -1.3),
    "constant": lambda z: 0 * z + 3,
    "partly undefined": lambda z: np.where(z > 1, np.nan, np.where(z < -2, -np.inf, z)),
}


@pytest.mark.parametrize("count", [100, 50_001])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_summary_is_that_of_a_full_sort(shape, count):
    values = SHAPES[shape](np.random.default_rng(1).normal(size=count))
    ordered = np.sort(values[np.isfinite(values)])
    found, n = summarise(values, 1), len(ordered)
    inside = int(0.95 * n + 0.5)
    start = np.argmin(ordered[inside:] - ordered[: n - inside])
    assert found.outside == count - n
    assert (found.mean, found.u) == approx((ordered.mean(), ordered.std(ddof=1)), rel=1e-10)
    assert found.interval_95 == tuple(ordered[round(p * (n - 1))] for p in (0.025, 0.975))
    assert found.shortest_95 == (ordered[start], ordered[start + inside])
    counts = np.histogram(ordered, found.edges)[0]
    assert sum(found.counts) == counts.sum()
    assert found.counts == approx(counts, abs=1)  # an end of the interval can lie on an edge


@pytest.mark.parametrize(("noise", "some_left"), [(0.1, False), (3, True)])
def test_york_finds_the_least_chi2_or_hands_the_draw_over(noise, some_left):
    x = np.arange(1.0, 11)
    y, ux, uy = 2 * x + 1, noise * (x[:, None] - 1) / 5, np.full((10, 1), noise)
    equation = parse_formula("a*(x - 3) + 2*b + 1")
    fit = fit_curve(equation, "x", Points(x, ux[:, 0]), Points(y, uy[:, 0]), key="line")
    problem, theta = pose(fit.calibration.model, fit.x, fit.y), fit.calibration.theta[:, None]
    refit = york(problem, fit.x.own_variance, theta, lambda _dx, _dy: np.nan)
    dx, dy = np.random.default_rng(1).normal(size=(2, 10, 40)) * [ux, uy]
    found = refit(dx, dy)
    left = np.isnan(found[0])
    assert left.any() == some_left and left.mean() < 0.8
    for draw in np.flatnonzero(~left):

        def line(slope, draw=draw):
            weights = 1 / (uy**2 + (slope * ux) ** 2)[:, 0]
            heights = y + dy[:, draw] - slope * (x + dx[:, draw])
            intercept = np.average(heights, weights=weights)
            return weights @ (heights - intercept) ** 2, intercept

        a = minimize_scalar(lambda slope: line(slope)[0], (1.9, 2.1)).x
        assert found[:, draw] == approx([a, (line(a)[1] + 3 * a - 1) / 2], abs=noise * 1e-3)
