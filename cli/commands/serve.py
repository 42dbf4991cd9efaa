"""serve."""

from pathlib import Path

import click

from ...vocabulary.language import N_, _, language
from .. import options
from ..console import err, out, print_json
from ..options import option
from ..parsing import command, whole


@command(
    "serve",
    N_("Open the live page, for one bench or a whole class."),
    "serve",
    "serve bench.toml --port 8080",
    "serve --simulate --host 0.0.0.0",
)
@click.argument("bench", metavar="[BENCH.toml]", type=Path, required=False)
@option("--port N", N_("The TCP port. Default: 8000; 0 takes any free one."), type=whole)
@option(
    "--host ADDRESS",
    N_("Where to listen. Default: this computer only; 0.0.0.0 lets the network in."),
    default="127.0.0.1",
)
@option("--simulate", N_("Open a class, in which each group has its own simulated bench."))
@option("--no-browser", N_("Do not open the page in a browser."))
@options.db
@options.lang
@options.as_json
def serve(
    bench: Path | None,
    port: int | None,
    host: str,
    simulate: bool,
    no_browser: bool,
    db: str | None,
    lang: str | None,
    as_json: bool,
) -> None:
    from ...vocabulary.writing import choose_style
    from ...web.server import Server, show_in_browser
    from ...web.state import USUAL_PORT, Settings

    lang = choose_style(lang).lang
    settings = Settings(db, bench, host, USUAL_PORT if port is None else port, simulate, lang)
    with language(lang), Server(settings) as server:
        state = server.state
        token = state.token if state.needs_token else None
        link = server.url + (f"/?token={token}" if token else "/")

        def announce() -> None:
            code = state.classroom.code if state.classroom else None
            if as_json:
                print_json({"url": server.url, "token": token, "code": code})
            else:
                out(link)
            if token:
                err(_("This link gives full control: keep it to yourself."))
            if code and settings.loopback:
                err(_("Only this computer can join the class. To let others in: --host 0.0.0.0"))
            elif code:
                err(_("Students join with the link or the QR code of the Class page."))
            err(_("Mesurage is ready. Ctrl-C stops it, and ends its runs."))
            if not as_json and not no_browser:
                show_in_browser(link)

        server.run(announce)
