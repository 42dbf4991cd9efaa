"""Rewrite the table of models in docs/instruments.md from the package's catalogue."""

import re
from pathlib import Path

from mesurage.config.catalogue import load_model
from mesurage.config.model import KINDS
from mesurage.publishing.working.model import labels, unverified_functions, verified_functions

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "instruments.md"
HEADER = "| Model | Instrument | Links | Protocol | Sourced accuracy | Unverified accuracy |"


def table() -> str:
    files = (ROOT / "config" / "instruments").glob("*.toml")
    lines = [HEADER, "|---" * 6 + "|"]
    for model in sorted(
        (load_model(str(path)) for path in files), key=lambda m: (KINDS.index(m.kind), m.id)
    ):
        cells = (
            f"`{model.id}`",
            model.name,
            ", ".join(model.wiring.interfaces).upper(),
            f"`{model.protocol}`" + (f", {model.evidence}" if model.evidence else ""),
            " ".join(labels(model, verified_functions(model))),
            " ".join(labels(model, unverified_functions(model))),
        )
        lines.append(f"| {' | '.join(cell or '–' for cell in cells)} |")
    return "\n".join(lines) + "\n"


def updated(page: str) -> str:
    return re.sub(rf"{re.escape(HEADER)}\n(?:\|.*\n)*", lambda _found: table(), page)


if __name__ == "__main__":
    PAGE.write_text(updated(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
