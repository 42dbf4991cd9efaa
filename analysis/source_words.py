"""The words that describe one type B source, in English and French, picked out of a text."""

import re
from dataclasses import dataclass

from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.numbers import NUMBER

MAX_LENGTH = 500
_WORDS = {
    "twice": {"twice": "(?:read )?twice|double (?:lecture|reading)|(?:lue? )?deux fois"},
    "relative": {"relative": "relative|relatif"},
    "law": {
        "rect": "rect(?:angular|angulaire|angle)?|uniforme?",
        "tri": "tri(?:angular|angulaire|angle)?",
        "arcsine": "arc-?sin(?:e|us)?",
        "normal": "normale?|gauss(?:ian|ienne)?",
    },
    "part": {"0.25": "quarter|quart(?: de)?", "0.5": "half|demie?", "1": "whole|enti[eè]re"},
    "kind": {
        "graduation": "graduations?",
        "step": "step|(?:(?-i:pas)|pas(?=(?: de)?[ =]*[0-9]))(?: de)?|r[eé]solution",
        "tolerance": "tol[eé]rance|glassware|verrerie|half-width|demi-[eé]tendue",
        "certificate": "certificate?",
    },
}
_FIGURES = {
    "k": rf"\bk ?= ?({NUMBER})",
    "dof": rf"\b(?:dof|ddl|ν) ?= ?({NUMBER})",
    "coverage": rf"\b(?:at|à|p ?=) ?({NUMBER}) ?%(?: (?:confidence|de confiance))?",
    "divisions": r"(?<![\d.,-])\b([0-9]{1,6}) ?div(?:isions?)?\b",
}
_CLASS = r"\bclasse?(?![a-z])"
_KINDS = "|".join(_WORDS["kind"].values())
_PARTS = "|".join(_WORDS["part"].values())
_SETTING = rf" ?=? ?({NUMBER}(?: ?(?!(?:{_KINDS}|range|calibre|classe?)\b)[^\s\d+,;()]+)?)"
# Where a source starts, when no ± announces it.
OPENING = re.compile(rf"(?i)[ ,;]+(?=(?:(?:{_PARTS})[ -])?(?:{_KINDS})\b|{_CLASS})")


@dataclass(frozen=True)
class Wording:
    text: str
    label: str
    options: dict[str, str]
    rest: str  # the amount and its unit, or an accuracy

    @property
    def is_accuracy(self) -> bool:
        pattern = (
            rf"(?i){_CLASS}|^cl\b|\S.*(?<![0-9]e)\+|(?:%|ppm) ?[^\s)/]"
            r"|[0-9] ?(?:dgts?|digits?|ur|counts?|lsd|points?|chiffres?)$"
        )
        return bool(re.search(pattern, self.rest))


def tidy(text: object) -> str:
    """One spelling of ± and of a space."""
    if len(typed := str(text)) > MAX_LENGTH:
        raise InputError(
            _("{text} is too long. Keep to {limit} characters.", text=quote(text), limit=MAX_LENGTH)
        )
    return re.sub(r"\+/?[-−]", "±", " ".join(typed.split()))


def read_wording(text: str) -> Wording:
    label, _colon, rest = text.rpartition(":")
    found: list[tuple[str, str]] = []

    def take(option: str, pattern: str, value: str = "") -> None:
        nonlocal rest
        found.extend((option, value or hit[1]) for hit in re.finditer(pattern, rest, re.I))
        rest = " ".join(re.sub(pattern, " ", rest, flags=re.I).split())

    rest = re.sub(rf"(\bk ?= ?{NUMBER})(?: ?[,;] ?| )({NUMBER} ?%)", r"\1 at \2", rest)
    for option, pattern in _FIGURES.items():
        take(option, pattern)
    rest = re.sub(r"(?i)\b(?:loi|law)\b|\([ ,;]*\)", " ", rest)
    rest = re.sub(r"(?i)\b(half|demi)-(?=graduation)", r"\1 ", rest)
    for option in ("twice", "relative", "law", "part"):
        for value, pattern in _WORDS[option].items():
            take(option, rf"(?<![\w-])(?:{pattern})(?![\w-])", value)
    # In "0.1 % of range 10 V" the word belongs to the term as well as to the setting.
    rest = re.sub(r"(?i)((?:%|ppm) ?(?:of |of the |du )?)(range|calibre)(?= ?\d)", r"\1\2 \2", rest)
    take("range", rf"\b(?:on (?:the )?|sur (?:le )?)?(?:range|calibre){_SETTING}")
    if re.search(rf"(?i){_CLASS}|%|ppm|\+|dgt|digit", rest):
        take("step", rf"\b(?:{_WORDS['kind']['step']}|graduation){_SETTING}")
    for value, pattern in _WORDS["kind"].items():
        take("kind", rf"\b(?:{pattern})\b ?=?", value)
    options = dict(found)
    if len(options) < len(set(found)):
        raise contradiction(text)
    rest = re.sub(r"\([ ,;]*\)", "", rest).strip(" ,;")
    return Wording(text.strip(), label.strip(), options, rest)


def contradiction(text: str) -> InputError:
    return InputError(
        _(
            "{text} says things that do not go together. Give a half-width with one law, or an "
            "expanded uncertainty with its k, and put each source after its own ±.",
            text=quote(text),
        )
    )
