"""What stands above results: where they come from, and the warnings."""

from collections.abc import Iterable

from ..vocabulary.language import _
from ..vocabulary.notice import Notice


def heading(title: str, run: int | None, simulated: bool) -> str:
    parts = (
        title,
        "" if run is None else _("Run {number}", number=run),
        _("SIMULATED: no real instrument was read") if simulated else "",
    )
    return " — ".join(filter(None, parts))


def warning_lines(notices: Iterable[Notice]) -> tuple[str, ...]:
    return tuple(_("Warning: {message}", message=notice.message) for notice in notices)
