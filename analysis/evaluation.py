"""What the analysis hands to publishing: an estimate, and every fact needed to explain it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit
from .effect_facts import Effect
from .formula.tree import Formula
from .monte_carlo.summary import MonteCarlo
from .series_facts import SeriesFacts
from .uncertain import Source, Uncertain
from .verdicts import Comparison, Conformity


@dataclass(frozen=True)
class Input:
    evaluation: "Evaluation"
    sensitivity: float  # in the result's unit per unit of the input


@dataclass(frozen=True)
class FormulaFacts:
    formula: Formula
    inputs: tuple[Input, ...]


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
    effects: tuple[Effect, ...] = ()
    monte_carlo: MonteCarlo | None = None
    comparison: Comparison | None = None
    conformity: Conformity | None = None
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
            parts = [(s.label, s.type, part, None) for s, part in self._by_source()]
        lines = [
            BudgetLine(source, kind, part, (part / u) ** 2 if u else 0.0, sensitivity)
            for source, kind, part, sensitivity in sorted(parts, key=lambda part: -part[2])
        ]
        cross = 1 - math.fsum(line.share for line in lines)
        if u and abs(cross) > 1e-9:
            kind = _types(self.estimate)
            lines.append(BudgetLine("correlation", kind, u * math.sqrt(abs(cross)), cross))
        return lines

    def _by_source(self) -> list[tuple[Source, float]]:
        """One line for each name, as for a gain on several ranges; but each stated source apart."""
        groups: dict[object, dict[Source, float]] = {}
        for source, amount in self.estimate.terms.items():
            groups.setdefault(source if self.effects else source.label, {})[source] = amount
        return [(next(iter(terms)), Uncertain(0, terms).u) for terms in groups.values()]


def _types(estimate: Uncertain) -> str:
    return "+".join(sorted({source.type for source, amount in estimate.terms.items() if amount}))
