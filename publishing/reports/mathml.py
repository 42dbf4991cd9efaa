"""An equation as MathML, in pieces between which a line may break."""

import re
from html import unescape
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

from ...vocabulary.text import printable
from ..working.blocks import Equation

_SIGNS = {
    "textbackslash{}": "\\",
    "textasciicircum{}": "^",
    "textasciitilde{}": "~",
    "textless{}": "<",
    "textgreater{}": ">",
    "textbar{}": "|",
    "Omega ": "Ω",
    "mu ": "µ",
    ",": "\u202f",
}
_TEXT = r"\\text\{(?:\\text[a-z]+\{\}|\\[#$%&_{}]|[^\\{}])*\}"
# A number with its unit is one upright run.
_RUN = re.compile(rf"{_TEXT}(?:{_TEXT}|\\Omega |\\mu |\\,)*")
_ESCAPE = re.compile(rf"\\text\{{|\\({'|'.join(map(re.escape, _SIGNS))}|.)|\}}")
_BREAKS = {"=", "+", "≈", "≤", "<"}
_WIDEST = 85  # characters that cannot be broken, on a line of an A4 page


def typeset(equation: Equation) -> list[str]:
    """Safe markup; nothing if it would be too wide for a page, where its plain form wraps."""
    texts: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        texts.append(_ESCAPE.sub(lambda sign: _SIGNS.get(sign[1], sign[1] or ""), found[0]))
        return rf"\text{{{len(texts) - 1}}}"

    # The converter neither understands escapes nor escapes its output. So it never sees users'
    # text, and its tree is serialised here.
    tree = convert_to_element(_RUN.sub(set_aside, equation.latex))
    for element in tree.iter():
        text = unescape(element.text or "")
        if element.tag == "mtext" and text.isdecimal():
            text = printable(texts[int(text)]).replace(" ", "\u00a0")
            text = re.sub(r"^-(?=\d)", "−", text)
        element.text = text
    pieces = _pieces(tree[0])
    if max(map(_width, pieces)) > _WIDEST:
        return []
    return [tostring(piece, encoding="unicode", short_empty_elements=False) for piece in pieces]


def _pieces(row: Element) -> list[Element]:
    pieces: list[Element] = []
    for element in row:
        breaks = element.tag == "mo" and element.text in _BREAKS
        if breaks:
            element.set("form", "infix")
        if breaks or not pieces:
            pieces.append(Element("math", displaystyle="true"))
        pieces[-1].append(element)
    return pieces


def _width(element: Element) -> int:
    widths = [_width(child) for child in element]
    return max(widths) if element.tag == "mfrac" else len(element.text or "") + sum(widths)
