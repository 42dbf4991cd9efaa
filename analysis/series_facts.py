"""What is known of a series, beyond its estimate."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from .anova import Anova
from .description import Description, describe
from .interval import Floats
from .outliers import Outlier
from .type_a import TypeA
from .type_b import Limit

# How the values came. The last two say nothing of time.
Order = Literal["acquired", "typed", "sorted", "classes"]


@dataclass(frozen=True)
class SeriesFacts:
    values: Floats = field(repr=False)
    type_a: TypeA
    limits: tuple[Limit, ...]
    left_out: Mapping[str, int]  # by status; "excluded" for those that the user set aside
    reasons: Mapping[int, str] = field(default_factory=dict)  # of those, by reading number
    order: Order = "acquired"
    independent: bool = False  # whether the user asked for s/√n whatever the readings show
    drift: float | None = None  # from the first reading to the last, if it is significant
    outlier: Outlier | None = None
    allan: tuple[tuple[int, float], ...] = ()  # readings averaged, and deviation
    anova: Anova | None = None

    @cached_property
    def description(self) -> Description:
        return describe(self.values)
