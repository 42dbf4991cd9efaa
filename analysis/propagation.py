"""First-order propagation through a formula (GUM 5.1 and 5.2)."""

import math
from collections.abc import Mapping

from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from .evaluation import Evaluation, FormulaFacts, Input
from .formula.dimensions import result_unit
from .formula.numeric import differentiate
from .formula.tree import Formula
from .uncertain import combine

# A result is no surer than its inputs: these warnings follow them through a formula.
_INHERITED = ("accuracy-", "type-a-only", "drift", "few-effective-readings", "simulated")


def propagate(
    name: str, formula: Formula, known: Mapping[str, Evaluation], wanted_unit: str = ""
) -> Evaluation:
    unit = result_unit(name, formula, {key: x.unit for key, x in known.items()}, wanted_unit)
    used = {key: known[key] for key in formula.names if key in known}
    in_si = {key: x.estimate.value * x.unit.scale + x.unit.offset for key, x in used.items()}
    uncertain = [key for key, x in used.items() if x.estimate.u]
    value, gradient = differentiate(formula.root, in_si, uncertain)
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
    kept = any(x.unit == unit and not x.prefixed for x in used.values())
    return Evaluation(
        name,
        unit,
        estimate,
        prefixed=all(x.prefixed for x in used.values()) or not (wanted_unit or kept),
        derivation=FormulaFacts(formula, tuple(inputs)),
        notices=tuple(dict.fromkeys(_notices(formula, used))),
    )


def _notices(formula: Formula, used: Mapping[str, Evaluation]) -> list[Notice]:
    notices = [n for x in used.values() for n in x.notices if n.code.startswith(_INHERITED)]
    if formula.calls("log"):
        message = _("log was read as the natural logarithm. Write ln or log10 to be sure.")
        notices.append(Notice("log-assumed", message))
    return notices
