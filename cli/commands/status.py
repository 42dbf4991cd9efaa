"""status."""

import click

from ...vocabulary.language import N_, _
from .. import options
from ..console import out, print_json
from ..options import option
from ..parsing import command


@command("status", N_("Tell how the current runs are doing."), "status", "status 12 --check")
@click.argument("run", metavar="[RUN]", required=False)
@option("--check", N_("Exit with 1 if nothing runs, a link is lost or an alarm is active."))
@options.db
@options.lang
@options.as_json
def status(run: str | None, check: bool, db: str | None, lang: str | None, as_json: bool) -> None:
    from ...api.status import status as find
    from ...publishing.feeds.status_text import status_lines

    found = find(run, db=db, lang=lang)
    if as_json:
        print_json({"runs": found})
    elif found:
        out("\n\n".join("\n".join(status_lines(one)) for one in found))
    else:
        out(_("There is no run yet. Make one with: mesurage demo"))
    if check and not (found and all(one["healthy"] for one in found)):
        raise click.exceptions.Exit(1)
