"""What the analysis hands to publishing: an estimate, and every fact needed to explain it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit
from .formula.tree import Formula
from .interval import Floats
from .type_a import TypeA
from .type_b import Limit
from .uncertain import Uncertain


@dataclass(frozen=True)
class SeriesFacts:
    values: Floats = field(repr=False)
    type_a: TypeA
    limits: tuple[Limit, ...]
    left_out: Mapping[str, int]  # by status; "excluded" for those that the user set aside


@dataclass(frozen=True)
class Input:
    evaluation: "Evaluation"
    sensitivity: float  # in the result's unit per unit of the input


@dataclass(frozen=True)
class FormulaFacts:
    formula: Formula
    inputs: tuple[Input, ...]


@dataclass(frozen=True)
class Comparison:
    reference: Uncertain  # in the result's unit
    bias: float
    u: float  # of the difference, less any shared error
    score: float
    threshold: float
    compatible: bool


class BudgetLine(NamedTuple):
    source: str
    type: str
    u: float
    share: float  # of the variance
    sensitivity: float | None = None


@dataclass(frozen=True)
class Evaluation:
    name: str
    unit: Unit
    estimate: Uncertain
    prefixed: bool = False  # whether it may be written with the SI prefix that reads best
    series: SeriesFacts | None = None
    derivation: FormulaFacts | None = None
    typed: str = ""  # how a typed quantity was understood
    comparison: Comparison | None = None
    notices: tuple[Notice, ...] = ()

    def budget(self) -> list[BudgetLine]:
        """Each input of a formula, or else each source, from the largest down."""
        u = self.estimate.u
        parts: list[tuple[str, str, float, float | None]]
        if self.derivation:
            parts = [
                (x.name, _types(x.estimate), abs(item.sensitivity) * x.estimate.u, item.sensitivity)
                for item in self.derivation.inputs
                if (x := item.evaluation).estimate.u
            ]
        else:
            parts = [(s.label, s.type, abs(a), None) for s, a in self.estimate.terms.items()]
        lines = [
            BudgetLine(source, kind, part, (part / u) ** 2 if u else 0.0, sensitivity)
            for source, kind, part, sensitivity in sorted(parts, key=lambda part: -part[2])
        ]
        cross = 1 - math.fsum(line.share for line in lines)
        if u and abs(cross) > 1e-9:
            kind = _types(self.estimate)
            lines.append(BudgetLine("correlation", kind, u * math.sqrt(abs(cross)), cross))
        return lines


def _types(estimate: Uncertain) -> str:
    return "+".join(sorted({source.type for source, amount in estimate.terms.items() if amount}))
