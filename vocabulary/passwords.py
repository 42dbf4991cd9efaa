"""Keeping the password of a server's URL out of any text that is shown or stored."""

import re

# A password may hold any character, so all of the line that could be one goes.
_SERVER = re.compile(r"(?i)((?:postgres|mqtt)[\w+]{0,16}:[/\\]+)([^\n]*)")
_KEYWORD = re.compile(r"(?i)(password[ \t]*=)[^\n]*")


def hide_passwords(text: str) -> str:
    return _KEYWORD.sub(r"\1***", _SERVER.sub(_hidden, text))


def _hidden(found: re.Match[str]) -> str:
    scheme, rest = found.groups()
    before, at, after = rest.rpartition("@")
    if at and _KEYWORD.search(before):
        return f"{scheme}***"
    return f"{scheme}***@{after}" if at else found[0]
