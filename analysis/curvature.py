"""Whether first order can be trusted: the terms that it neglects (GUM 5.1.2, note)."""

import math

import numpy as np

from .evaluation import Evaluation, FormulaFacts
from .formula.numeric import evaluate
from .interval import Floats
from .uncertain import correlation

NOTABLE = 0.05  # of u: about what rounding it to two figures can change


def first_order_fails(result: Evaluation) -> bool:
    if not result.derivation:
        return False
    scale = sum(
        abs(item.sensitivity * in_si(item.evaluation) / item.evaluation.unit.scale)
        for item in result.derivation.inputs
    )
    u, noise = result.estimate.u, 1e-13 * (scale + abs(in_si(result) / result.unit.scale))
    return not abs(second_order_u(result) - u) <= NOTABLE * u + noise


def second_order_u(result: Evaluation) -> float:
    """From differences over ±u, which also see a kink; not finite if these leave the domain."""
    leaves = [x for x in _ancestors(result).values() if not x.derivation and x.estimate.u]
    if not (n := len(leaves)):
        return 0.0
    matrix = [[correlation(a.estimate, b.estimate) for b in leaves] for a in leaves]
    variances, vectors = np.linalg.eigh(matrix)
    # The symmetric root keeps independent inputs on their own axes.
    axes = (vectors * np.sqrt(np.where(variances > 1e-13, variances, 0))) @ vectors.T
    i, j = np.triu_indices(n, 1)
    corners = [(a * axes[i] + b * axes[j]) / 2 for a, b in ((1, 1), (-1, -1), (1, -1), (-1, 1))]
    steps = np.vstack([np.zeros(n), axes, -axes, *corners])
    moved = {
        id(x): in_si(x) + step * x.estimate.u * x.unit.scale
        for x, step in zip(leaves, steps.T, strict=True)
    }
    with np.errstate(all="ignore"):
        y = _moved(result, moved, len(steps))
        y = (y - y[0]) / result.unit.scale
        up, down, pairs = y[1 : n + 1], y[n + 1 : 2 * n + 1], y[2 * n + 1 :].reshape(4, -1)
        mixed = pairs[0] + pairs[1] - pairs[2] - pairs[3]
        return math.hypot(*(up - down) / 2, *(up + down) / math.sqrt(2), *mixed)


def in_si(quantity: Evaluation) -> float:
    return quantity.estimate.value * quantity.unit.scale + quantity.unit.offset


def _ancestors(result: Evaluation) -> dict[int, Evaluation]:
    """Itself and all that it comes from, each after its own inputs."""
    seen: dict[int, Evaluation] = {}
    pending = [result]
    while pending:
        x = pending[-1]
        inputs = [item.evaluation for item in x.derivation.inputs] if x.derivation else []
        if waiting := [one for one in inputs if id(one) not in seen]:
            pending += waiting
        else:
            seen[id(pending.pop())] = x
    return seen


def _moved(result: Evaluation, moved: dict[int, Floats], count: int) -> Floats:
    for key, x in _ancestors(result).items():
        if x.derivation:
            moved[key] = _apply(x.derivation, moved) + np.zeros(count)
        elif key not in moved:
            moved[key] = np.full(count, in_si(x))
    return moved[id(result)]


def _apply(facts: FormulaFacts, moved: dict[int, Floats]) -> Floats:
    values = {item.evaluation.name: moved[id(item.evaluation)] for item in facts.inputs}
    return np.asarray(evaluate(facts.formula.root, values))
