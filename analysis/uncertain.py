"""A value and the sources of its uncertainty.

Every source has an identity, so results that share one are correlated by themselves: a quantity
used twice is one variable, also when it is loaded twice from the store.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

# A law's half-width over its standard deviation.
DIVISORS = {"normal": 1.0, "rect": math.sqrt(3), "tri": math.sqrt(6), "arcsine": math.sqrt(2)}


@dataclass(frozen=True)
class Source:
    """One cause of error, with a variance of 1.

    `shared` names the causes that it has in common with other sources, such as a meter's gain, and
    its correlation with each. The squares add up to 1 at most; the rest is the source's own.
    """

    key: str
    label: str = field(compare=False)
    type: str = field(default="B", compare=False)
    law: str = field(default="normal", compare=False)
    dof: float = field(default=math.inf, compare=False)
    shared: Mapping[str, float] = field(default_factory=dict, compare=False)
    caution: float = field(default=1.0, compare=False)  # multiplies it in intervals, not in u
    meter: str = field(default="", compare=False)  # the meter, function and range of an accuracy

    @property
    def causes(self) -> dict[str, float]:
        """Its correlation with each independent cause, its own included."""
        own = 1 - math.fsum(r * r for r in self.shared.values())
        return {self.key: math.sqrt(own) if own > 1e-13 else 0.0, **self.shared}


class Component(NamedTuple):
    """A part of a result's uncertainty that is independent of the others."""

    u: float
    law: str
    dof: float


@dataclass(frozen=True)
class Uncertain:
    value: float
    terms: Mapping[Source, float] = field(default_factory=dict)  # sensitivity times u, signed

    @property
    def u(self) -> float:
        return _spread(self.terms)

    def u_of(self, kind: str) -> float:
        """The type A or type B part."""
        return _spread({source: a for source, a in self.terms.items() if source.type == kind})

    @property
    def dof(self) -> float:
        """Welch–Satterthwaite, with each group of correlated sources as one term."""
        parts = [
            (_spread(group), min(source.dof for source in group)) for group in _groups(self.terms)
        ]
        u = math.hypot(*(spread for spread, _dof in parts))
        inverse = math.fsum((spread / u) ** 4 / dof for spread, dof in parts) if u else 0.0
        return float(f"{1 / inverse:.14g}") if inverse > 1e-300 else math.inf

    def components(self) -> list[Component]:
        found = []
        for group in _groups(self.terms):
            dof, laws = min(source.dof for source in group), {source.law for source in group}
            if len(group) > 1 and laws == {"rect"} and math.isinf(dof):
                found += [Component(abs(a), "rect", dof) for a in _causes(group).values()]
            else:
                u = _spread(group) * max(source.caution for source in group)
                found.append(Component(u, laws.pop() if len(laws) == 1 else "normal", dof))
        return [component for component in found if component.u > 0]

    def scaled(self, factor: float, shift: float = 0.0) -> "Uncertain":
        return combine(self.value * factor + shift, [(factor, self)])


def combine(value: float, inputs: Iterable[tuple[float, Uncertain]]) -> Uncertain:
    """First-order propagation, given each input with its sensitivity."""
    parts: dict[Source, list[float]] = defaultdict(list)
    for sensitivity, quantity in inputs:
        for source, amount in quantity.terms.items():
            parts[source].append(sensitivity * amount)
    return Uncertain(value, {source: _net(amounts) for source, amounts in parts.items()})


def covariance(first: Uncertain, second: Uncertain) -> float:
    a, b = _causes(first.terms), _causes(second.terms)
    return math.fsum(a[key] * b[key] for key in a.keys() & b.keys())


def correlation(first: Uncertain, second: Uncertain) -> float:
    scale = first.u * second.u
    return max(-1.0, min(1.0, covariance(first, second) / scale)) if scale else 0.0


def _causes(terms: Mapping[Source, float]) -> dict[str, float]:
    """The same uncertainty, over causes that are all independent."""
    parts: dict[str, list[float]] = defaultdict(list)
    for source, amount in terms.items():
        for cause, r in source.causes.items():
            parts[cause].append(amount * r)
    return {cause: _net(amounts) for cause, amounts in parts.items()}


def _net(amounts: list[float]) -> float:
    """A sum in which what cancels leaves 0, not rounding noise."""
    total = math.fsum(amounts)
    return 0.0 if abs(total) < 1e-14 * max(map(abs, amounts)) else total


def _spread(terms: Mapping[Source, float]) -> float:
    return math.hypot(*_causes(terms).values())


def _groups(terms: Mapping[Source, float]) -> list[dict[Source, float]]:
    """The sources, with those that have a cause in common together."""
    parent: dict[str, str] = {}

    def root(key: str) -> str:
        while parent.setdefault(key, key) != key:
            parent[key] = key = parent[parent[key]]
        return key

    active = {source: amount for source, amount in terms.items() if amount}
    for source in active:
        for cause in source.shared:
            parent[root(source.key)] = root(cause)
    groups: dict[str, dict[Source, float]] = defaultdict(dict)
    for source, amount in active.items():
        groups[root(source.key)][source] = amount
    return list(groups.values())
