"""simulate."""

import secrets
import signal
from contextlib import suppress
from time import sleep
from typing import Any

import click

from ...vocabulary.language import N_, _, language
from .. import options
from ..console import err, out, print_json
from ..options import option
from ..parsing import command, number, whole


@command(
    "simulate",
    N_("Serve a simulated instrument to any program on this computer."),
    "simulate 34461a --port 5025 --value 4.7V",
    "simulate ut61e --function ohm --fault drop:after=50:for=30s",
)
@click.argument("model", metavar="MODEL")
@option("--port N", N_("The TCP port. Default: any free one."), type=whole, default="0")
@option("--function NAME", N_("The position of the dial, and what --value is."))
@option("--value VALUE", N_("The true value, as in 4.7V."))
@option("--noise VALUE", N_("Its standard deviation. Default: two steps of the display."))
@option(
    "--fault TEXT",
    N_("A fault to suffer, as in drop or garble:rate=1%. May be repeated."),
    multiple=True,
)
@option("--speed N", N_("How many times faster its time runs."), type=number, default="1")
@option(
    "--rfc2217",
    N_("Serve it as a serial port, whose baud rate, parity, DTR and RTS must be right."),
    is_flag=True,
)
@options.seed
@options.lang
@options.as_json
def simulate(
    model: str,
    fault: tuple[str, ...],
    rfc2217: bool,
    seed: int | None,
    lang: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    from ...acquisition.simulation import simulate_model
    from ...config.catalogue import load_model
    from ...config.faults import parse_fault

    seed = secrets.randbelow(10**9) if seed is None else seed
    with language(lang):
        found, faults = load_model(model), [parse_fault(text) for text in fault]
        simulator = simulate_model(found, faults=faults, seed=seed, **given)
    simulator.rfc2217 = rfc2217
    # SIGINT too: a shell starts its background jobs deaf to it.
    ends = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, n)]
    with suppress(KeyboardInterrupt), simulator:
        for end in ends:
            signal.signal(end, signal.default_int_handler)
        if as_json:
            print_json({"address": simulator.address, "model": found.id, "seed": seed})
        else:
            out(simulator.address)
        err(_("Simulating the {model}, seed {seed}. Ctrl-C stops it.", model=found.name, seed=seed))
        while True:
            sleep(0.5)  # a signal that another thread received is seen only on waking
