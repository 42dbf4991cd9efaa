"""What a report is made of. Every renderer knows these blocks, and nothing else.

All strings are translated, unescaped text, except the LaTeX form of an equation.
A renderer is `render(report, stem) -> Files`, called in the report's language.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ...vocabulary.writing import Written
from ..working.blocks import Equation, Prose, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The main file under "", and side files under their names, in the same folder.
Files = dict[str, bytes]


class Plot(NamedTuple):
    figure: "Figure"
    caption: str
    name: str  # ASCII letters, digits and hyphens; unique in the report


class Facts(NamedTuple):
    """Names and what they stand for, with no header."""

    rows: tuple[tuple[str, str], ...]


class TextTable(NamedTuple):
    """Left-aligned cells, which may be long and must wrap."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


Block = Prose | Equation | Table | Plot | Facts | TextTable


class Section(NamedTuple):
    title: str  # empty for blocks that come straight under the chapter's title
    blocks: tuple[Block, ...]


class Chapter(NamedTuple):
    title: str
    sections: tuple[Section, ...]


class Headline(NamedTuple):
    text: str  # the whole result, as its convention writes it
    label: str  # which kind of uncertainty the text holds
    verdicts: tuple[str, ...]
    name: str
    written: Written | None  # the pieces of the text; its u is already multiplied by k
    k: float = 1.0
    convention: str = "gum"
    coverage: float | None = None  # a probability


@dataclass(frozen=True)
class Report:
    lang: str
    title: str
    subtitles: tuple[str, ...]  # the author, the run's number and date, whether simulated
    headlines: tuple[Headline, ...]
    warnings: tuple[str, ...]
    chapters: tuple[Chapter, ...]
    author: str = ""  # for a file's metadata: it is among the subtitles already
