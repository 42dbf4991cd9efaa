"""The inputs of a formula."""

import math
from typing import Any

from ...analysis.evaluation import FormulaFacts, Input


def derivation_record(derivation: FormulaFacts) -> dict[str, Any]:
    return {"formula": derivation.formula.text, "inputs": list(map(_input, derivation.inputs))}


def _input(item: Input) -> dict[str, Any]:
    x = item.evaluation
    return {
        "name": x.name,
        "unit": x.unit.symbol,
        "value": x.estimate.value,
        "u": x.estimate.u,
        "dof": x.estimate.dof if math.isfinite(x.estimate.dof) else None,
        "sensitivity": item.sensitivity if x.estimate.u else None,
        "read_as": x.typed or None,
    }
