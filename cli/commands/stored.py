"""runs and show."""

from datetime import datetime
from typing import Any

from ...vocabulary.language import N_, _
from .. import options
from ..console import out, print_json
from ..options import option
from ..parsing import command, whole


@command("runs", N_("List the stored runs."))
@options.db
@options.lang
@options.as_json
def runs(db: str | None, lang: str | None, as_json: bool) -> None:
    from ...api import stored
    from ...vocabulary.writing import choose_style

    choose_style(lang)
    found = stored.runs(db=db)
    if as_json:
        print_json({"runs": found})
    elif not found:
        out(_("There is no run yet. Make one with: mesurage demo"))
    else:
        heads = (_("Run"), _("Started"), _("State"), _("Readings"), _("Title"))
        rows: list[tuple[str, ...]] = [heads, *map(_row, found)]
        if "bench" in found[0]:
            benches = [_("Bench"), *(f"{run['bench']} ({run['bench_run']})" for run in found)]
            rows = [(row[0], bench, *row[1:]) for row, bench in zip(rows, benches, strict=True)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            out("  ".join(map(str.ljust, row, widths)).rstrip())


def _row(run: dict[str, Any]) -> tuple[str, ...]:
    from ...publishing.feeds.status_text import STATES

    title = run["title"] or ", ".join(run["quantities"])
    return (
        str(run["run"]),
        f"{datetime.fromisoformat(run['started']).astimezone():%Y-%m-%d %H:%M}",
        _(STATES[run["state"]]),
        str(run["readings"]),
        _("{title} (simulated)", title=title) if run["simulated"] else title,
    )


@command("show", N_("Give a stored run's results again."), "show last", "show 12 --coverage 95")
@options.stored_run
@option("--group N", N_("Only this group of readings."), type=whole)
@options.independent
@options.monte_carlo
@options.plot
@options.db
@options.style
def show(run: str, as_json: bool, plot: str | None, **given: Any) -> None:
    from ...api import stored
    from .. import display

    display.show(stored.show(run, **given), as_json=as_json, plot=plot)
