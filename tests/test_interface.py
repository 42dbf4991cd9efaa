import json
import re
import runpy
from pathlib import Path

import mesurage

ROOT = Path(__file__).parent.parent
SCRIPT = runpy.run_path(str(ROOT / "scripts" / "pin_interface.py"))


def entries(interface):
    return {(name, part) for name, parts in interface.items() for part in ("", *parts)}


def test_names_arguments_flags_and_routes_are_pinned():
    pinned = entries(json.loads(SCRIPT["PINNED"].read_text(encoding="utf-8")))
    today = entries(SCRIPT["interface"]())
    assert pinned - today == set(), "Users' programs rely on these. Put them back."
    assert today - pinned == set(), "If these are meant to last, run scripts/pin_interface.py."


def test_the_manual_lists_exactly_the_public_names():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    rows = "\n".join(re.findall(r"(?m)^\| (`.*?) \|", page))
    listed = {*re.findall(r"`(\w+)", rows), *re.findall(r"`(\w+Error)`", page)}
    assert listed == set(mesurage.__all__)
