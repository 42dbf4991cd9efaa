"""A document as a fragment of HTML, for a notebook or a page. It follows the page's colours."""

from collections.abc import Iterable
from html import escape
from typing import assert_never

from ..vocabulary.text import printable
from .working.blocks import Block, Document, Equation, Histogram, Prose, Section, Sheet, Table

_LINE = "margin:.2em 0"
_CELL = "padding:.1em .6em;text-align:"


def as_html(document: Document) -> str:
    parts = [_text("p", document.heading, "font-weight:bold")] if document.heading else []
    parts += map(_warning, document.warnings)
    parts += map(_sheet, document.sheets)
    if document.summary:
        parts.append(_section(document.summary))
    # The last two classes stop MathJax from reading a user's $…$ as a formula.
    classes = "mesurage tex2jax_ignore mathjax_ignore"
    return f'<div class="{classes}" lang="{escape(document.lang)}">{"".join(parts)}</div>'


def _sheet(sheet: Sheet) -> str:
    result = _text("strong", sheet.text, "font-size:1.5em")
    label = _text("span", f"({sheet.label})", "opacity:.75")
    rest = (*map(_warning, sheet.warnings), *map(_section, sheet.sections))
    return f"<section><p>{result} {label}</p>{''.join(rest)}</section>"


def _warning(text: str) -> str:
    return _text("p", text, "border-left:4px solid #d98e04;padding-left:.6em")


def _section(section: Section) -> str:
    return _text("h4", section.title, "margin:.8em 0 .2em") + "".join(map(_block, section.blocks))


def _block(block: Block) -> str:
    match block:
        case Prose():
            return _text("p", block.text, _LINE)
        case Equation():
            caption = _text("span", f" ({block.caption})", "opacity:.75") if block.caption else ""
            return f'<p style="{_LINE}">{_text("span", block.plain, "")}{caption}</p>'
        case Table():
            return _table([_cells("th", block.header), *(_cells("td", row) for row in block.rows)])
        case Histogram():
            return _table(_bars(block))
        case _:
            assert_never(block)


def _cells(tag: str, cells: Iterable[str]) -> str:
    return "".join(
        _text(tag, cell, _CELL + ("right" if index else "left")) for index, cell in enumerate(cells)
    )


def _bars(histogram: Histogram) -> Iterable[str]:
    tallest = max(readings for _label, readings in histogram.bins)
    for label, readings in histogram.bins:
        size = f"height:.8em;width:{12 * readings / tallest:.2f}em"
        bar = _text("span", "", f"display:inline-block;background:#3b82c4;{size}")
        yield f'{_text("td", label, _CELL + "right")}<td style="{_CELL}left">{bar} {readings}</td>'


def _table(rows: Iterable[str]) -> str:
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def _text(tag: str, text: str, style: str) -> str:
    attribute = f' style="{style}"' if style else ""
    return f"<{tag}{attribute}>{escape(printable(text))}</{tag}>"
