"""Readings of one meter may share its zero error, which a formula takes as independent."""

import math
from collections import defaultdict
from collections.abc import Iterator

from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.writing import write_number
from .evaluation import Evaluation

_NOTABLE = 1.1  # times u


def shared_zero(result: Evaluation) -> Iterator[Notice]:
    """A warning where one such error would raise u, as in a sum. It lowers that of a difference."""
    own: dict[str, list[float]] = defaultdict(list)
    for source, amount in result.estimate.terms.items():
        if source.meter:
            own[source.meter].append(amount * source.causes[source.key])
    # Each meter may have one or not, so what one would cancel does not excuse another.
    added = sum(max(0.0, sum(parts) ** 2 - sum(x * x for x in parts)) for parts in own.values())
    u = result.estimate.u
    if (widest := math.hypot(u, math.sqrt(added))) > _NOTABLE * u:
        message = _(
            "{name} adds up readings of one meter and range, whose zero errors were taken as "
            "independent. If they are one and the same, u({name}) is {widest}, not {u}. When in "
            "doubt, quote the larger figure.",
            name=result.name,
            widest=write_number(widest, 2, result.unit.symbol, prefix=result.prefixed),
            u=write_number(u, 2, result.unit.symbol, prefix=result.prefixed),
        )
        yield Notice("zero-error-shared", message)
