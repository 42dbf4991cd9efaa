"""Text to tree. Python's own parser would refuse a name such as lambda, and a decimal comma."""

import re
from collections.abc import Mapping

from ...vocabulary.errors import InputError, quote, suggest
from ...vocabulary.language import _
from ...vocabulary.numbers import FROM_SUPERSCRIPT, parse_number
from .tree import FUNCTIONS, Formula, Name, Node, Number, Operation

MAX_LENGTH = 2000
MAX_TOKENS = 400
MAX_DEPTH = 40
MAX_POWER = 1000

NAME = r"[^\W\d⁰¹²³⁴-⁹](?:[^\W⁰¹²³⁴-⁹]|['′])*"
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>(?:[0-9]+(?:\.[0-9]*|,[0-9]+)?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<name>{NAME})|(?P<power>⁻?[⁰¹²³⁴-⁹]+)|(?P<mark>\*\*|\S))"
)
_MARKS = {"**": "^", "×": "*", "·": "*", "⋅": "*", "÷": "/", "−": "-", "–": "-", ";": ","}
_ALIASES = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2", "lg": "log10"}


def canonical_name(name: str) -> str:
    """Keyboards give two code points each for µ and Ω."""
    return name.replace("\u00b5", "\u03bc").replace("\u2126", "\u03a9")


def parse_formula(text: str) -> Formula:
    if len(text) > MAX_LENGTH or len(tokens := _tokens(text)) > MAX_TOKENS:
        raise InputError(
            _(
                "A formula holds at most {length} characters and {tokens} symbols. Split it into "
                "several.",
                length=MAX_LENGTH,
                tokens=MAX_TOKENS,
            )
        )
    parser = _Parser(text, tokens)
    root = parser.sum()
    parser.expect("")
    return Formula(text.strip(), root)


def replace_names(text: str, words: Mapping[str, str]) -> str:
    """The formula as it was typed, with other words in the place of these names."""

    def word(found: re.Match[str]) -> str:
        name = found["name"]
        if not name or text[found.end() :].lstrip().startswith("("):
            return found[0]
        return found[0].removesuffix(name) + words.get(canonical_name(name), name)

    return _TOKEN.sub(word, text)


def _tokens(text: str) -> list[tuple[str, str]]:
    tokens = []
    for found in _TOKEN.finditer(text.strip()):
        kind = found.lastgroup or ""
        if kind == "power":
            tokens += [("mark", "^"), ("number", found[kind].translate(FROM_SUPERSCRIPT))]
        else:
            tokens.append((kind, _MARKS.get(found[kind], found[kind])))
    return tokens


class _Parser:
    def __init__(self, text: str, tokens: list[tuple[str, str]]) -> None:
        self._text, self._left, self._depth = text, [("end", ""), *reversed(tokens)], 0
        self._tokens = tokens

    def sum(self) -> Node:
        node = self._product()
        while operator := self._take("+", "-"):
            node = Operation(operator, (node, self._product()))
        return node

    def expect(self, mark: str) -> None:
        if self._left[-1][1] != mark:
            raise self._unexpected()
        self._left.pop()

    def _product(self) -> Node:
        node, operator = self._signed(), ""
        # 1/2π is read both ways by different people, so it is refused.
        while operator := self._take("*", "/") or ("" if operator == "/" else self._implied()):
            node = Operation(operator, (node, self._signed()))
        return node

    def _implied(self) -> str:
        """The * of (a)(b) and of 2π. Any other could be a unit, a call or a longer name."""
        read = self._tokens[: len(self._tokens) + 1 - len(self._left)]
        (kind, last), following = read[-1], self._left[-1][1]
        coefficient = kind == "number" and ("mark", "^") not in read[-3:]
        implied = following in ("π", "pi") if coefficient else (last, following) == (")", "(")
        return "*" if implied else ""

    def _signed(self) -> Node:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise InputError(
                _("A formula nests at most {limit} levels. Split it into several.", limit=MAX_DEPTH)
            )
        if sign := self._take("+", "-", "√"):
            node = self._signed()
            node = node if sign == "+" else Operation("neg" if sign == "-" else "sqrt", (node,))
        else:
            node = self._atom()
            if self._take("^"):
                node = Operation("^", (node, self._exponent()))
        self._depth -= 1
        return node

    def _exponent(self) -> Node:
        node = plain = self._signed()
        if isinstance(node, Operation) and node.operator == "neg":
            plain = node.operands[0]
        if isinstance(plain, Number) and abs(plain.value) > MAX_POWER:
            raise InputError(
                _("An exponent is at most {limit}. Check the formula.", limit=MAX_POWER)
            )
        return node

    def _atom(self) -> Node:
        if self._take("("):
            node = self.sum()
            self.expect(")")
            return node
        kind, text = self._left[-1]
        if kind not in ("number", "name"):
            raise self._unexpected()
        self._left.pop()
        if kind == "number":
            return Number(parse_number(text), text)
        return self._call(text) if self._take("(") else Name(canonical_name(text))

    def _call(self, typed: str) -> Node:
        name = _ALIASES.get(typed.lower(), typed.lower())
        if name not in FUNCTIONS:
            problem = _("{name} is not a function; a product needs its *.", name=quote(typed))
            raise InputError(f"{problem} {suggest(name, FUNCTIONS)}")
        operands = [self.sum()]
        if name in ("atan2", "hypot"):
            self.expect(",")
            operands.append(self.sum())
        self.expect(")")
        return Operation(name, tuple(operands))

    def _take(self, *marks: str) -> str:
        return self._left.pop()[1] if self._left[-1][1] in marks else ""

    def _unexpected(self) -> InputError:
        found = self._left[-1][1]
        if not found:
            return InputError(
                _("The formula {text} ends too soon. Check its brackets.", text=quote(self._text))
            )
        return InputError(
            _(
                "The formula {text} cannot be read at {found}. Use numbers, names, + - * / ^, "
                "brackets and functions such as sqrt(x); a product needs its *.",
                text=quote(self._text),
                found=quote(found),
            )
        )
