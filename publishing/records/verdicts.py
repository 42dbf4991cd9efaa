"""A comparison and a conformity."""

import math
from typing import Any

from ...analysis.verdicts import Comparison, Conformity


def comparison_record(comparison: Comparison) -> dict[str, Any]:
    reference = comparison.reference
    return {
        "score": comparison.score,
        "compatible": comparison.compatible,
        "threshold": comparison.threshold,
        "bias": comparison.bias,
        "u_bias": comparison.u,
        "reference": reference.value,
        "u_reference": reference.u,
        "spread": comparison.spread,
        "relative_bias": comparison.relative_bias,
        "relative_u": comparison.relative_u,
        "from_draws": comparison.from_draws,
    }


def conformity_record(conformity: Conformity) -> dict[str, Any]:
    lower, upper, _strict = conformity.tolerance
    return {
        "probability": conformity.probability,
        "verdict": conformity.verdict,
        "required": conformity.required,
        "lower": lower if math.isfinite(lower) else None,
        "upper": upper if math.isfinite(upper) else None,
    }
