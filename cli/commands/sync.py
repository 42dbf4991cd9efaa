"""sync."""

from typing import Any

import click

from ...vocabulary.language import N_, _
from .. import options
from ..console import err, out, print_json
from ..options import option
from ..parsing import command


@command(
    "sync",
    N_("Copy the runs to a central PostgreSQL database."),
    "sync postgresql://bench@server/lab",
    "sync postgresql://bench@server/lab --follow --name bench-3",
)
@click.argument("url", metavar="URL")
@option("--follow", N_("Keep up until Ctrl-C, and wait for a server that is down."))
@option("--name NAME", N_("This bench's name there. Default: the computer's."))
@options.db
@options.lang
@options.as_json
def sync(url: str, as_json: bool, **given: Any) -> None:
    from ...api.sync import sync as copy

    if given["follow"]:
        err(_("Keeping the central database up to date. Ctrl-C stops."))
    changed = copy(url, **given)
    if as_json:
        print_json({"runs": changed})
        return
    for run in changed:
        out(_("Run {run} is central run {central_run}. Readings sent: {readings}.", **run))
    if not changed:
        out(_("There was nothing new to send."))
