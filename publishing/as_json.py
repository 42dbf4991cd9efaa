"""Strict JSON, which any console can print."""

import json
import math
from collections.abc import Mapping


def as_json(data: object) -> str:
    return json.dumps(_finite(data), allow_nan=False)


def _finite(data: object) -> object:
    """JSON has no infinity."""
    if isinstance(data, Mapping):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
