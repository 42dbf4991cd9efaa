"""The errors that reach a person. Each message names the cause and the next step."""

from collections.abc import Iterable
from difflib import get_close_matches

from .language import _
from .passwords import hide_passwords


class MesurageError(Exception):
    """The work could not be done."""


class InputError(MesurageError, ValueError):
    """Something that the user typed or wrote is wrong."""


class InstrumentError(MesurageError):
    """An instrument cannot be reached, or does not do what was asked."""


class StoreError(MesurageError):
    """The database cannot be read or written."""


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them."""
    choices = {choice.casefold(): choice for choice in known}
    near = get_close_matches(word[:80].casefold(), choices, n=1, cutoff=0.55)
    if near:
        return _("Did you mean {word}?", word=choices[near[0]])
    return _("Choose from: {choices}.", choices=", ".join(choices.values()) or "-")


def quote(text: object, limit: int = 60) -> str:
    """A user's or an instrument's text, made short and printable for a message."""
    start = hide_passwords(str(text)[:4096])[: limit + 1]
    shown = "".join(c if c.isprintable() or c.isspace() else "?" for c in start)
    shown = " ".join(shown.split())
    return _('"{text}"', text=shown if len(shown) <= limit else shown[:limit] + "…")
