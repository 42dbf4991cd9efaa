"""A bench file without its secrets, as it may be stored and so handed to anyone."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from ..vocabulary.passwords import hide_passwords

_CREDENTIALS = re.compile(r"(?<=://)[^\s/]+@")
_ADDRESSES = re.compile(
    r"""\b(webhook|central|mqtt)(["']?[ \t]*=[ \t]*)"""
    r"""(\"{3}(?:\\.|[^\\])*?\"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*')""",
    re.DOTALL,
)
_ORIGIN = re.compile(r"(https?://)(?:[^\s/]*@)?([\w.:\[\]-]+)", re.IGNORECASE)
_SERVER = re.compile(r"(?i)(?:postgres|mqtt)[\w+]*://(?:\*\*\*@)?[\w.:\[\]/-]*")


def origin_of(url: str) -> str:
    """The scheme and the host: all of a webhook's address that may be shown."""
    found = _ORIGIN.search(url)
    return found[1] + found[2] if found else "***"


def without_secrets(data: Mapping[str, Any], text: str) -> tuple[dict[str, Any], str]:
    """A bench's keys and its text."""
    masked: dict[str, Any] = _masked(data)
    publish, urls = data.get("publish"), {}
    for key in ("webhook", "central", "mqtt") if isinstance(publish, Mapping) else ():
        if isinstance(url := data["publish"].get(key), str) and url:
            masked["publish"][key] = urls[url] = _shown(key, url)
    pieces, end = [], 0
    for found in _ADDRESSES.finditer(text):
        pieces += [_masked_prose(text[end : found.start()], urls), _masked_key(*found.groups())]
        end = found.end()
    return masked, "".join([*pieces, _masked_prose(text[end:], urls)])


def _masked_prose(text: str, urls: Mapping[str, str]) -> str:
    for url, shown in urls.items():
        text = text.replace(url, shown)
    return str(_masked(text))


def _masked_key(key: str, equals: str, written: str) -> str:
    try:
        url = tomllib.loads(f"url = {written}")["url"]  # escapes may spell any part of it
    except ValueError:
        url = ""
    return f'{key}{equals}"{_shown(key, url)}"'


def _shown(key: str, url: str) -> str:
    if key == "webhook":
        return origin_of(url)
    found = _SERVER.match(hide_passwords(" ".join(url.split())))
    return found[0] if found else "***"


def _masked(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _masked(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_masked(item) for item in value]
    return _CREDENTIALS.sub("***@", hide_passwords(value)) if isinstance(value, str) else value
