"""The status of a run, in words."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from ...vocabulary.language import N_, _
from ...vocabulary.text import printable
from ...vocabulary.writing import write_number
from ..heading import heading

STATES = {
    "running": N_("running"),
    "interrupted": N_("interrupted"),
    "unknown": N_("unknown"),
    "complete": N_("complete"),
    "stopped": N_("stopped"),
    "failed": N_("failed"),
}
_LINKS = {
    "connected": N_("link up"),
    "unknown": N_("unknown"),
    "closed": N_("link closed"),
    "lost": N_("link lost"),
    "gave-up": N_("link given up"),
}


def status_lines(status: Mapping[str, Any]) -> list[str]:
    lines = [
        heading(status["title"], status["run"], status["simulated"]),
        _(
            "State: {state}, since {time}",
            state=_(STATES[status["state"]]),
            time=local_time(status["since"]),
        ),
        *map(_link, status["instruments"]),
        *map(_quantity, status["quantities"]),
    ]
    if "bench" in status:
        lines.insert(1, _("Bench: {bench} ({run})", bench=status["bench"], run=status["bench_run"]))
    for title, key in ((_("Active alarms:"), "alarms"), (_("Last events:"), "events")):
        if status[key]:
            lines += [title, *(f"  {local_time(e['time'])}  {e['message']}" for e in status[key])]
    return list(map(printable, lines))


def local_time(iso: str) -> str:
    return datetime.fromisoformat(iso).astimezone().isoformat(" ", "seconds")


def _link(instrument: Mapping[str, Any]) -> str:
    state = _(_LINKS[instrument["link"]])
    if instrument["cause"]:
        state += f" ({instrument['cause']}, {local_time(instrument['since'])})"
    return _("{where}: {problem}", where=instrument["name"], problem=state)


def _quantity(quantity: Mapping[str, Any]) -> str:
    counts = _(
        "{name}: readings {count}, gaps {gaps}",
        name=quantity["name"],
        count=quantity["count"],
        gaps=quantity["gaps"],
    )
    if not (last := quantity["last"]):
        return counts
    usable = last["status"] == "ok"
    value = write_number(last["value"], 10, last["unit"]) if usable else last["status"]
    return _(
        "{counts}, last {value} ({age} ago)", counts=counts, value=value, age=_age(last["age"])
    )


def _age(seconds: float) -> str:
    size, unit = (3600, "h") if seconds >= 7200 else (60, "min") if seconds >= 120 else (1, "s")
    return write_number(round(seconds / size, 1), 6, unit)
