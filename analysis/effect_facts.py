"""Type B sources and corrections, as the working explains them."""

import math
from dataclasses import dataclass

from ..vocabulary.accuracy import Accuracy
from .uncertain import DIVISORS


@dataclass(frozen=True)
class Statement:
    """What a person knows of one source of error. Amounts are in the quantity's unit."""

    kind: str  # stated, tolerance, bounds, certificate, graduation, step or accuracy
    size: Accuracy
    law: str = "normal"
    k: float = 1.0
    coverage: float | None = None
    dof: float = math.inf
    twice: bool = False
    range: float | None = None
    step: float | None = None
    label: str = ""  # the user's own

    @property
    def divisor(self) -> float:
        """A bare amount is a standard uncertainty, whichever law it is drawn from."""
        return 1.0 if self.kind == "stated" else DIVISORS[self.law] * self.k


@dataclass(frozen=True)
class Contribution:
    """A statement, applied to a value."""

    statement: Statement
    magnitude: float

    @property
    def amount(self) -> float:
        """A half-width, an expanded uncertainty or a standard one, by the statement's kind."""
        return self.statement.size.limit(self.magnitude, self.statement.range, self.statement.step)

    @property
    def u(self) -> float:
        return self.amount / self.statement.divisor * math.sqrt(2 if self.statement.twice else 1)


@dataclass(frozen=True)
class Correction:
    kind: str  # certificate, offset, gain or loading
    before: float
    after: float
    amount: float  # in the quantity's unit; a gain is a pure factor
    amount_u: float = 0.0
    slope: float = 1.0  # multiplies the uncertainties that came before
    u: float = 0.0  # what the amount's own uncertainty brings to the result


Effect = Contribution | Correction
