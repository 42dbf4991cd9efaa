"""Any text, as LaTeX that only prints it, under pdflatex and lualatex alike."""

import re
import unicodedata

from ...vocabulary.numbers import FROM_SUPERSCRIPT
from ...vocabulary.text import printable
from ..working.maths import COMMANDS, ESCAPES
from .latex_layout import LONG_WORD
from .latex_tree import Node, Nodes

_MATH = COMMANDS | {
    "∑": r"\sum ",
    "√": r"\surd ",
    "≠": r"\neq ",
    "→": r"\rightarrow ",
    "←": r"\leftarrow ",
    "÷": r"\div ",
    "′": r"{}^{\prime}",
}
_NAMED = (
    "µ textmu,μ textmu,° textdegree,· textperiodcentered,« guillemotleft,"
    "» guillemotright,‘ textquoteleft,’ textquoteright,“ textquotedblleft,” textquotedblright,"
    '" textquotedbl,` textasciigrave,– textendash,— textemdash,… dots,œ oe,Œ OE,ß ss,ł l,Ł L,ı i,'
    "€ texteuro,£ pounds,§ S,© textcopyright,® textregistered,™ texttrademark,• textbullet,"
    "‰ textperthousand,½ textonehalf,¼ textonequarter,¾ textthreequarters,º textordmasculine"
)
_CHARACTERS = (
    {sign: rf"\ensuremath{{{command.strip()}}}" for sign, command in _MATH.items()}
    | {entry[0]: f"\\{entry[2:]}{{}}" for entry in _NAMED.split(",")}
    | ESCAPES
    | {"[": "{[}", "]": "{]}", "*": "{*}", "\u00a0": "~", "\u202f": r"\,"}
)
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
        "`'^~=u.\"rHvck", strict=True)
)  # fmt: skip
_PIECE = re.compile(r"([⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+)|([-,'])(?=\2)|.")


def escape(text: str) -> str:
    """Running text, in which a very long word may be broken anywhere."""
    words = unicodedata.normalize("NFC", printable(text)).split(" ")
    return " ".join(_escaped(word, r"\allowbreak{}" * (len(word) > LONG_WORD)) for word in words)


def formula(nodes: Nodes) -> str:
    return "".join(map(_node, nodes))


def _escaped(text: str, between: str = "") -> str:
    return between.join(map(_piece, _PIECE.finditer(text)))


def _piece(found: re.Match[str]) -> str:
    if found[1]:
        return rf"\textsuperscript{{{found[1].translate(FROM_SUPERSCRIPT).replace('-', '$-$')}}}"
    return found[0] + r"\kern.8pt{}" if found[2] else _character(found[0])  # no ligature


def _character(character: str) -> str:
    if character in _CHARACTERS:
        return _CHARACTERS[character]
    if character.isascii() or "À" <= character < "ÿ":
        return character
    base, *marks = list(unicodedata.normalize("NFKD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    if unicodedata.decomposition(character).startswith("<sub>"):
        return rf"\textsubscript{{{_character(base)}}}"
    return rf"\codepoint{{{ord(character):04X}}}"


def _node(node: Node) -> str:
    parts = [formula(part) for part in node.parts]
    match node.kind:
        case "sign" if node.text in _MATH or node.text.isascii():
            return _MATH.get(node.text, node.text)
        case "sign" | "text":
            return rf"\text{{{_escaped(unicodedata.normalize('NFC', printable(node.text)))}}}"
        case "name":
            return rf"\operatorname{{{escape(node.text)}}}"
        case "fraction":
            return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "root":
            return rf"\sqrt[{node.text}]{{{parts[0]}}}" if node.text else rf"\sqrt{{{parts[0]}}}"
        case "fence":
            return rf"\left{node.text[0]}{parts[0]}\right{node.text[1]}"
        case "sup" | "sub":
            base = parts[0] if parts[0] == r"\sum " else f"{{{parts[0]}}}"
            return f"{base}{'^' if node.kind == 'sup' else '_'}{{{parts[1]}}}"
    return f"{{{parts[0]}}}"
