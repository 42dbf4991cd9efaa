"""What an explanation is made of. Every renderer knows these blocks, and nothing else.

All strings are translated, unescaped text, except the LaTeX form of an equation.
"""

from typing import NamedTuple


class Prose(NamedTuple):
    text: str


class Equation(NamedTuple):
    plain: str
    latex: str  # for math mode
    caption: str = ""


class Table(NamedTuple):
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # a name, then figures


class Bin(NamedTuple):
    label: str
    readings: int


class Histogram(NamedTuple):
    bins: tuple[Bin, ...]


Block = Prose | Equation | Table | Histogram


class Section(NamedTuple):
    title: str
    blocks: tuple[Block, ...]


class Sheet(NamedTuple):
    """One result, with its working."""

    text: str
    label: str  # which kind of uncertainty the text holds
    warnings: tuple[str, ...]
    sections: tuple[Section, ...]


class Document(NamedTuple):
    lang: str
    heading: str  # the title, the run's number, and whether it was simulated
    warnings: tuple[str, ...]
    sheets: tuple[Sheet, ...]
    summary: Section | None = None
