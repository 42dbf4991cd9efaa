"""Bring the French catalogues in line with the source, and list what is left to translate.

    python scripts/translations.py [PACKAGE ...]

Each package (drivers, acquisition.store...) has its own file in vocabulary/locale/fr.
"""

import ast
import json
import re
import sys
from collections import defaultdict
from pathlib import Path

import polib

ROOT = Path(__file__).resolve().parent.parent
CATALOGUES = ROOT / "vocabulary" / "locale" / "fr"


def messages_in(source: str) -> list[str]:
    """The literals given to _ and N_, also in an f-string or in another message's fields."""
    found = []
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(ast.Name("_" | "N_"), [ast.Constant(str(message)), *_rest]):
                found.append((node.lineno, node.col_offset, message))
    return [message for _line, _column, message in sorted(found)]


def messages_of(path: Path) -> list[str]:
    """In the page's scripts, they are the double-quoted literals given to t."""
    source = path.read_text(encoding="utf-8")
    if path.suffix == ".py":
        return messages_in(source)
    return [json.loads(text) for text in re.findall(r'\bt\(\s*("(?:[^"\\\n]|\\.)*")', source)]


def source_messages() -> dict[str, list[str]]:
    """The messages of each package, in the order of the source."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for top in sorted(path.parent for path in ROOT.glob("*/__init__.py")):
        for path in sorted([*top.rglob("*.py"), *top.rglob("*.js")]):
            package = ".".join(path.parent.relative_to(ROOT).parts)
            for message in messages_of(path):
                found[package][message] = None
    return {package: list(messages) for package, messages in found.items()}


def translations() -> dict[str, str]:
    files = sorted(CATALOGUES.glob("*.po"))
    return {e.msgid: e.msgstr for file in files for e in polib.pofile(str(file)) if e.msgstr}


def write_catalogue(package: str, messages: list[str], french: dict[str, str]) -> None:
    catalogue = polib.POFile(wrapwidth=100)
    catalogue.metadata = {"Language": "fr", "Content-Type": "text/plain; charset=UTF-8"}
    catalogue.extend(polib.POEntry(msgid=text, msgstr=french.get(text, "")) for text in messages)
    catalogue.save(str(CATALOGUES / f"{package}.po"), newline="\n")


def main(packages: list[str]) -> None:
    french = translations()
    for package, messages in source_messages().items():
        if package in packages or not packages:
            write_catalogue(package, messages, french)
            for message in messages:
                if message not in french:
                    print(f"{package}: {message!a}")


if __name__ == "__main__":
    main(sys.argv[1:])
