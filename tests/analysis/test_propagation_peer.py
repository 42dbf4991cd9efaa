"""Random models, judged by GTC."""

import math
from itertools import combinations

import GTC
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.analysis.correlations import correlate_inputs
from mesurage.analysis.evaluation import Evaluation
from mesurage.analysis.uncertain import Source, Uncertain, correlation
from mesurage.api.calc import calc
from mesurage.vocabulary.units import Unit
from pytest import approx

# Each is defined for any operands.
STEPS = {
    "({0} + {1})": lambda a, b: a + b,
    "({0} - 0.7*{1})": lambda a, b: a - 0.7 * b,
    "({0} * {1})": lambda a, b: a * b,
    "({0} / (2 + sin({1})))": lambda a, b: a / (2 + GTC.sin(b)),
    "sqrt(1 + {0}^2 + exp(cos({1})))": lambda a, b: GTC.sqrt(1 + a * a + GTC.exp(GTC.cos(b))),
    "((2 + tanh({0}))^atan({1}))": lambda a, b: (2 + GTC.tanh(a)) ** GTC.atan(b),
    "(ln(1 + {0}²) - log10(2 + {1}²))": lambda a, b: GTC.log(1 + a * a) - GTC.log10(2 + b * b),
    "atan2({0}, 1 + {1}^2)": lambda a, b: GTC.atan2(a, 1 + b * b),
}
trees = st.recursive(
    st.sampled_from("abcd"), lambda x: st.tuples(st.sampled_from(list(STEPS)), x, x), max_leaves=7
)


def text(tree):
    return tree if isinstance(tree, str) else tree[0].format(*map(text, tree[1:]))


def peer(tree, inputs):
    if isinstance(tree, str):
        return inputs[tree]
    return STEPS[tree[0]](*(peer(branch, inputs) for branch in tree[1:]))


@settings(max_examples=80, deadline=None, derandomize=True)
@given(trees, trees, st.integers(0, 2**32 - 1))
def test_values_uncertainties_dof_and_correlations(first, second, seed):
    random = np.random.default_rng(seed)
    values, us = random.uniform(0.5, 2, 4).tolist(), random.uniform(0.001, 0.05, 4).tolist()
    dofs = [int(random.integers(3, 30))] * 3 + [int(random.integers(3, 30))]
    matrix = np.corrcoef(random.normal(size=(3, 5)))
    theirs = [
        *GTC.multiple_ureal(values[:3], us[:3], dofs[0]),
        GTC.ureal(values[3], us[3], dofs[3]),
    ]
    pairs = {}
    for i, j in combinations(range(3), 2):
        pairs["abc"[i], "abc"[j]] = float(matrix[i, j])
        GTC.set_correlation(float(matrix[i, j]), theirs[i], theirs[j])
    typed = [
        f"{n} = {x} ± {u} dof={v}" for n, x, u, v in zip("abcd", values, us, dofs, strict=True)
    ]
    found = calc(f"y = {text(first)}", f"z = {text(second)}", *typed, correlate=pairs)
    expected = [peer(tree, dict(zip("abcd", theirs, strict=True))) for tree in (first, second)]
    for ours, other in zip(found, expected, strict=True):
        assert (ours.value, ours.u, ours.dof) == approx((other.x, other.u, other.df), rel=1e-8)
    assert found.details["correlation"][0][1] == approx(GTC.get_correlation(*expected), abs=1e-9)


def test_inputs_of_several_sources_keep_their_u_when_correlated():
    def quantity(name):
        terms = {Source(f"{name}{i}", name): u for i, u in enumerate((3.0, 4.0))}
        return Evaluation(name, Unit(), Uncertain(1.0, terms))

    a, b = correlate_inputs({n: quantity(n) for n in "ab"}, {("a", "b"): -0.6}).values()
    assert (a.estimate.u, b.estimate.u) == approx((5, 5))
    assert correlation(a.estimate, b.estimate) == approx(-0.6)
    assert math.isinf(a.estimate.dof)
