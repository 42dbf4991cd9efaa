"""English and French. Messages are written in English and looked up in gettext catalogues."""

import json
import locale
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

LANGUAGES = ("en", "fr")

# A context variable, so that one server can answer each person in their own language.
_chosen: ContextVar[str | None] = ContextVar("language", default=None)


def current_language() -> str:
    return _chosen.get() or _system_language()


@contextmanager
def language(code: str | None) -> Iterator[None]:
    """Speak `code` inside the block; None keeps the language in force."""
    token = _chosen.set(code or _chosen.get())
    try:
        yield
    finally:
        _chosen.reset(token)


def _(message: str, /, **fields: object) -> str:
    """Translate a message and fill in its {fields}."""
    if current_language() == "fr":
        message = _french().get(message, message)
    return message.format(**fields) if fields else message


def catalogue(code: str) -> dict[str, str]:
    """Every translation, for the page's own scripts."""
    return _french() if code == "fr" else {}


def N_(message: str) -> str:
    """Mark a message that is translated later, where it is used."""
    return message


def _system_language() -> str:
    names = ("MESURAGE_LANG", "LC_ALL", "LC_MESSAGES", "LANG")
    setting = next(filter(None, map(os.environ.get, names)), "")
    if not setting and sys.platform == "win32":
        import ctypes

        setting = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return "fr" if setting.lower().startswith("fr") else "en"


@cache
def _french() -> dict[str, str]:
    # Read from source, so that no compiled catalogue can fall behind it. A full PO parser would
    # slow every start; the tests check that this one reads the same as polib.
    files = sorted((Path(__file__).parent / "locale" / "fr").glob("*.po"))
    text = "\n".join(file.read_text(encoding="utf-8") for file in files)
    entries = re.findall(r'(?m)^msgid (".*"(?:\n".*")*)\nmsgstr (".*"(?:\n".*")*)', text)
    pairs = (map(_unquote, entry) for entry in entries)
    return {english: french for english, french in pairs if english and french}


def _unquote(lines: str) -> str:
    return str(json.loads(lines.replace('"\n"', "")))
