"""First-order propagation through a formula (GUM 5.1 and 5.2)."""

import math
from collections.abc import Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from .curvature import first_order_fails, in_si
from .evaluation import Evaluation, FormulaFacts, Input
from .formula.dimensions import result_unit
from .formula.numeric import differentiate
from .formula.tree import Formula
from .formula_slips import formula_slips
from .uncertain import combine
from .zero_error import shared_zero

# A result is no surer than its inputs: these warnings follow them through a formula.
_INHERITED = (
    "accuracy-",
    "type-a-only",
    "drift",
    "few-effective-readings",
    "simulated",
    "run-",
    "loading",
    "correction-exact",
    "outlier",
    "readings-left-out",
)


def propagate_all(
    formulas: Mapping[str, Formula], inputs: Mapping[str, Evaluation], units: Mapping[str, str]
) -> list[Evaluation]:
    """Formulas that may use each other's results. These come back in the order given."""
    known = dict(inputs)
    for name, formula in in_order(formulas).items():
        known[name] = propagate(name, formula, known, units.get(name, ""))
    return [known[name] for name in formulas]


def in_order(formulas: Mapping[str, Formula]) -> dict[str, Formula]:
    """Each after those whose results it uses."""
    needs = {name: [n for n in f.names if n in formulas] for name, f in formulas.items()}
    try:
        return {name: formulas[name] for name in TopologicalSorter(needs).static_order()}
    except CycleError as error:
        raise InputError(
            _(
                "A result cannot depend on itself: {names}. Give it another name.",
                names=" → ".join(error.args[1]),
            )
        ) from error


def propagate(
    name: str, formula: Formula, known: Mapping[str, Evaluation], wanted_unit: str = ""
) -> Evaluation:
    unit = result_unit(name, formula, {key: x.unit for key, x in known.items()}, wanted_unit)
    used = {key: known[key] for key in formula.names if key in known}
    values = {key: in_si(x) for key, x in used.items()}
    value, slopes = differentiate(formula.root, values, used)
    gradient = {key: slopes[key] for key, x in used.items() if x.estimate.u}
    if not abs(value) < 1e150:
        raise InputError(
            _(
                "{formula} has no finite value for these inputs. Look for a division by zero, or "
                "the root or logarithm of a negative number.",
                formula=quote(formula.text),
            )
        )
    inputs = []
    for key, evaluation in used.items():
        sensitivity = float(gradient.get(key, 0.0)) * evaluation.unit.scale / unit.scale
        if not math.isfinite(sensitivity):
            raise InputError(
                _(
                    "{formula} has no finite slope for {name} at this value, so its uncertainty "
                    "cannot be propagated. Check the value of {name}.",
                    formula=quote(formula.text),
                    name=key,
                )
            )
        inputs.append(Input(evaluation, sensitivity))
    estimate = combine(
        (float(value) - unit.offset) / unit.scale,
        [(item.sensitivity, item.evaluation.estimate) for item in inputs],
    )
    if not estimate.u:
        sizes = [value, unit.offset, *(slopes[key] * values[key] for key in used if values[key])]
        noise = 2e-15 * float(sum(map(abs, sizes))) / unit.scale
        estimate = replace(estimate, value=_above_noise(estimate.value, noise))
    alike = [x for x in used.values() if x.unit.dimension == unit.dimension and not x.prefixed]
    kept = bool(alike) and all(x.unit == unit for x in alike)
    result = Evaluation(
        name,
        unit,
        estimate,
        prefixed=all(x.prefixed for x in used.values()) or not (wanted_unit or kept),
        derivation=FormulaFacts(formula, tuple(inputs)),
    )
    inherited = [n for x in used.values() for n in x.notices if n.code.startswith(_INHERITED)]
    notices = [*inherited, *formula_slips(formula, unit, used), *shared_zero(result)]
    if first_order_fails(result):
        message = _(
            "The formula of {name} is far from linear over the uncertainties of its inputs, so "
            "this first-order uncertainty is unreliable. Use Monte Carlo (--mc).",
            name=name,
        )
        notices.append(Notice("first-order-fails", message))
    return replace(result, notices=tuple(dict.fromkeys(notices)))


def _above_noise(value: float, noise: float) -> float:
    """An exact result is written in full, so it must not hold the rounding of floats."""
    if not 0 < noise < math.inf or value.is_integer():
        return value
    return round(value, -math.ceil(math.log10(noise))) + 0.0
