"""Standard output and error, on any console: what it cannot print is spelled out."""

import codecs
import io
import re
import sys
import unicodedata
from typing import TextIO

from ..publishing.as_json import as_json
from ..vocabulary.numbers import FROM_SUPERSCRIPT

_HANDLER = "mesurage.spell"
_SPELLINGS = {
    "Ω": "ohm",
    "\u2126": "ohm",
    "µ": "u",
    "μ": "u",
    "°": "deg",
    "‰": "permille",
    "±": "+/-",
    "×": "x",
    "·": ".",
    "⋅": ".",
    "÷": "/",
    "√": "sqrt",
    "∂": "d",
    "∞": "inf",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "≠": "!=",
    "→": "->",
    "•": "*",
    "œ": "oe",
    "Œ": "OE",
    "−": "-",
    "–": "-",
    "—": "-",
    "«": '"',
    "»": '"',
    "“": '"',
    "”": '"',
    "’": "'",
    "′": "'",
    "λ": "lambda",
    "Λ": "Lambda",
    "█": "#",
    "│": "|",
    "┃": "|",
    "─": "-",
    "━": "-",
}
# A power is spelled whole: a console that has ¹ but not ⁵ must not show 10¹⁵ as 10¹^5.
_POWER = "[⁰¹²³⁴-⁹⁻⁺]+"
_SPECIAL = re.compile(rf"{_POWER}|√[0-9A-Za-z]+|[^\x00-\x7f]")
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def prepare_streams() -> None:
    """Make the standard streams safe for text that does not go through `out` or `err`."""
    codecs.register_error(_HANDLER, _on_error)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)
    if isinstance(sys.stdin, io.TextIOWrapper):  # a reading in another encoding is asked again
        sys.stdin.reconfigure(errors="replace")


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and not stream.closed and stream.isatty()


def out(text: str = "") -> None:
    _write(text, sys.stdout)


def err(text: str = "") -> None:
    _write(text, sys.stderr)


def print_json(data: object) -> None:
    """One line of ASCII, which reads the same in any encoding. A non-finite number is null."""
    print(as_json(data), flush=True)


def spell(text: str, stream: TextIO) -> str:
    """The text, in characters that the stream can encode."""
    encoding = getattr(stream, "encoding", None) or "utf-8"

    def keep_or_spell(found: re.Match[str]) -> str:
        try:
            found[0].encode(encoding)
        except UnicodeEncodeError:
            return _ascii(found)
        return found[0]

    return _SPECIAL.sub(keep_or_spell, text)


def _write(text: str, stream: TextIO) -> None:
    print(spell(_CONTROLS.sub(" ", text), stream), file=stream, flush=True)


def _on_error(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    found = _SPECIAL.match(error.object, error.start)
    return (_ascii(found), found.end()) if found else (" ", error.start + 1)


def _ascii(found: re.Match[str]) -> str:
    text = found[0]
    if re.fullmatch(_POWER, text):
        return "^" + text.translate(FROM_SUPERSCRIPT)
    if len(text) > 1:
        return f"sqrt({text[1:]})"
    if text in _SPELLINGS:
        return _SPELLINGS[text]
    name = unicodedata.name(text, "")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    if name.startswith("BOX DRAWINGS"):
        return "+"
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return (bare if bare.isascii() else text).encode("ascii", "backslashreplace").decode()
