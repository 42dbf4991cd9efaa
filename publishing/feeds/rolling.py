"""The content of a file that is kept current: JSON, text, or a page that reloads itself."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

from ...vocabulary.language import _
from ..as_html import as_html
from ..as_json import as_json
from ..results import Results
from .status_text import local_time, status_lines


@dataclass(frozen=True)
class Snapshot:
    results: Results
    status: Mapping[str, Any]
    window: int | None  # None when the results are those of the whole run

    def as_dict(self) -> dict[str, Any]:
        more = {"updated": self.status["updated"], "window": self.window, "status": self.status}
        return self.results.as_dict() | more


def render(snapshot: Snapshot, suffix: str, every: float) -> bytes:
    results, status = snapshot.results, snapshot.status
    if suffix == ".json":
        return as_json(snapshot.as_dict()).encode() + b"\n"
    lines = [_("Updated {time}", time=local_time(status["updated"])), *status_lines(status)]
    if snapshot.window:
        lines.append(
            _("These results use at most the latest {n} readings of each.", n=snapshot.window)
        )
    head = "\n".join(lines)
    if suffix == ".txt":
        return f"{head}\n\n{results}\n".encode()
    running = status["state"] == "running"
    reload = f'<meta http-equiv="refresh" content="{math.ceil(every)}">' if running else ""
    return (
        f'<!doctype html>\n<html lang="{escape(results.style.lang)}"><head><meta charset="utf-8">'
        f'<meta name="viewport" content="width=device-width">{reload}'
        f"<title>{escape(results.title or 'Mesurage')}</title></head>"
        f'<body style="font-family:sans-serif"><pre style="white-space:pre-wrap">{escape(head)}'
        f"</pre>{as_html(results.document())}</body></html>\n"
    ).encode()
