"""Errors that the points have in common, such as a meter's gain."""

from collections.abc import Mapping
from typing import Any

from ..uncertain import Source


def independent_causes(shared: Mapping[Source, Any]) -> dict[str, tuple[str, Any]]:
    """The law and the effect of each cause, when the sources are themselves correlated."""
    causes: dict[str, tuple[str, Any]] = {}
    for source, effect in shared.items():
        for key, weight in source.causes.items():
            if weight:
                law, before = causes.get(key, (source.law, 0.0))
                causes[key] = law, before + weight * effect
    return causes


def shared_variance(shared: Mapping[Source, Any]) -> Any:
    return sum(effect**2 for _law, effect in independent_causes(shared).values())
