"""A document as plain text."""

from collections.abc import Callable, Iterator, Sequence
from typing import assert_never

from ..vocabulary.text import printable
from .working.blocks import Block, Document, Equation, Histogram, Prose, Section, Table

Spelling = Callable[[str], str]  # what a console makes of a text, which may change its width

_LONGEST_BAR = 24


def as_text(document: Document, spell: Spelling = str) -> str:
    paragraphs: list[Sequence[str]] = [[document.heading, *document.warnings]]
    for sheet in document.sheets:
        paragraphs += [[sheet.text, f"({sheet.label})"], sheet.warnings]
        paragraphs += [_section(section, spell) for section in sheet.sections]
    if document.summary:
        paragraphs.append(_section(document.summary, spell))
    texts = ("\n".join(printable(line) for line in lines if line) for lines in paragraphs)
    return spell("\n\n".join(filter(None, texts)))


def block_lines(block: Block, spell: Spelling = str) -> list[str]:
    match block:
        case Prose():
            return [block.text]
        case Equation():
            return [f"{block.plain}   ({block.caption})" if block.caption else block.plain]
        case Table():
            return list(_columns([block.header, *block.rows], spell))
        case Histogram():
            return list(_bars(block, spell))
        case _:
            assert_never(block)


def _section(section: Section, spell: Spelling) -> list[str]:
    lines = (line for block in section.blocks for line in block_lines(block, spell))
    return [section.title, *(f"  {line}" for line in lines)]


def _columns(rows: Sequence[Sequence[str]], spell: Spelling) -> Iterator[str]:
    cells = [[spell(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for name, *figures in cells:
        aligned = map(str.rjust, figures, widths[1:])
        yield "   ".join((name.ljust(widths[0]), *aligned)).rstrip()


def _bars(histogram: Histogram, spell: Spelling) -> Iterator[str]:
    labels = [spell(label) for label, _readings in histogram.bins]
    tallest, width = max(readings for _label, readings in histogram.bins), max(map(len, labels))
    scale = _LONGEST_BAR // tallest or _LONGEST_BAR / tallest
    for label, (_label, readings) in zip(labels, histogram.bins, strict=True):
        bar = "█" * max(round(readings * scale), bool(readings))
        yield f"{label.rjust(width)} │{bar} {readings}"
