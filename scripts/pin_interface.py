"""Write down the public interface, which later releases may add to and never take from.

python scripts/pin_interface.py
"""

import inspect
import json
import tempfile
from pathlib import Path

import mesurage
from mesurage.cli.main import COMMANDS, find_command
from mesurage.web.app import create_app
from mesurage.web.state import Settings

PINNED = Path(__file__).resolve().parent.parent / "tests" / "fixtures" / "interface.json"


def arguments(name: str) -> list[str]:
    """Those that can be given by position carry it."""
    found = getattr(mesurage, name)
    parameters = inspect.signature(found).parameters.values() if inspect.isfunction(found) else ()
    return [
        one.name if one.kind is one.KEYWORD_ONLY else f"{place}:{one.name}"
        for place, one in enumerate(parameters)
        if one.kind is not one.VAR_KEYWORD
    ]


def flags(command: str) -> list[str]:
    options = (flag for one in find_command(command).params for flag in one.opts)
    return [flag for flag in options if flag.startswith("-")]


def routes() -> dict[str, list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        app = create_app(Settings(db=Path(folder, "empty.db")))
        app.state.server.close()
    return {f"http {path}": list(methods) for path, methods in app.openapi()["paths"].items()}


def interface() -> dict[str, list[str]]:
    python = {f"python {name}": arguments(name) for name in mesurage.__all__}
    return python | {f"command {name}": flags(name) for name in COMMANDS} | routes()


if __name__ == "__main__":
    lines = (f" {json.dumps(name)}: {json.dumps(parts)}" for name, parts in interface().items())
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")
