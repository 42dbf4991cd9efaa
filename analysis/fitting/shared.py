"""Errors that the points have in common, such as a meter's gain."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...vocabulary.language import _
from ..interval import Floats
from ..uncertain import Source


class Persistent(Source):
    """A part of the points' own uncertainty that may be one error, such as a meter's zero.

    A data sheet does not say whether it is. So it reaches the parameters both ways, as independent
    and as shared, and a point's error bar only once.
    """


def persistent(key: str, label: str, law: str, u: Floats) -> dict[Source, Floats]:
    """`u` is zero at the points that it spares. The mean of the others keeps the whole of it."""
    if (count := int(np.count_nonzero(u))) < 2:
        return {}
    # As an independent error, it has brought 1/count of its variance to that mean already.
    return {Persistent(f"{key}/persistent", label, "B", law): u * math.sqrt(1 - 1 / count)}


def zero_label(name: str) -> str:
    return _("zero and linearity error of {name}", name=name)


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
    """What they add to each point's own variance."""
    added = {s: effect for s, effect in shared.items() if not isinstance(s, Persistent)}
    return sum(effect**2 for _law, effect in independent_causes(added).values())
