"""A warning that travels with a result."""

from typing import NamedTuple


class Notice(NamedTuple):
    code: str  # stable, for programs
    message: str  # translated, for people
