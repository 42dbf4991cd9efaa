"""scan and doctor."""

from typing import Any

import click

from ...vocabulary.language import N_, _
from ...vocabulary.text import printable
from .. import options
from ..console import err, out, print_json
from ..options import option
from ..parsing import command, whole


@command("scan", N_("List the instruments that are plugged in."), "scan", "scan -o bench.toml")
@option("--network", N_("Also search the local network, by broadcast."))
@option("--listen-only", N_("Send nothing. By default, a silent port is asked for its identity."))
@option("-o --output FILE", N_("Write a bench file to start from. It never replaces a file."))
@options.lang
@options.as_json
def scan(as_json: bool, **settings: Any) -> None:
    from ...api.scan import scan as search

    err(_("Searching, which takes a few seconds…"))
    found = search(**settings)
    if as_json:
        print_json(found)
    else:
        _show_found(found)
    if settings["output"] is None:
        if found["bench"]:
            err(_("For a bench file to start from, add: -o bench.toml"))
    elif found["bench"]:
        err(_("Check {path}, then: mesurage run {path}", path=settings["output"]))
    else:
        err(_("No known meter or oscilloscope was found, so no bench file was written."))
        raise click.exceptions.Exit(1)


def _show_found(found: dict[str, Any]) -> None:
    from ...config.catalogue import load_model

    for one in found["instruments"]:
        label = (one["address"], one["description"], one["serial_number"])
        out(printable("  ".join(filter(None, label))))
        out(f"  {printable(one['message'])}")
        if one["models"]:
            verb = "doctor" if load_model(one["models"][0]).is_source else "measure"
            words = f'mesurage {verb} "{one["address"]}" --model {one["models"][0]}'
            out(f"  {printable(words)}" + (f" --baud {one['baud']}" if one["baud"] else ""))
        if one["sent"]:
            out("  " + _("Sent: {queries}", queries=", ".join(one["sent"])))
    if not found["instruments"]:
        out(_("Nothing was found. Check the cables; for a LAN instrument, add --network."))
    for note in found["notes"]:
        err(note)


@command(
    "doctor",
    N_("Find out why a link does not work, or check the installation."),
    "doctor",
    "doctor COM3 --model ut61e",
)
@click.argument("address", metavar="[ADDRESS]", required=False)
@option("--model MODEL", N_("The model that should be there."))
@option("--baud N", N_("The baud rate to try first."), type=whole)
@option("--framing 8N1", N_("The data bits, parity and stop bits to try first."))
@options.db
@options.lang
@options.as_json
def doctor(address: str | None, as_json: bool, **settings: Any) -> None:
    from ...api.doctor import doctor as examine

    report = examine(address, **settings)
    if as_json:
        print_json(report)
    else:
        marks = {True: _("ok"), None: "-", False: _("FAILED")}
        for step in report["steps"]:
            out(f"{marks[step['ok']]:7}{printable(step['message'])}")
    if not report["ok"]:
        raise click.exceptions.Exit(1)
