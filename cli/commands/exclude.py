"""exclude."""

from typing import Any

import click

from ...vocabulary.language import N_
from .. import options
from ..options import option
from ..parsing import command, whole


@command(
    "exclude",
    N_("Set stored readings aside, with the reason."),
    'exclude last R 7 --reason "the probe slipped"',
    "exclude last R 7 --restore",
)
@click.argument("run", metavar="RUN")
@click.argument("quantity", metavar="QUANTITY")
@click.argument("numbers", metavar="NUMBER...", nargs=-1, required=True, type=whole)
@option("--reason TEXT", N_("Why they are excluded. It is shown with the result."))
@option("--restore", N_("Count them again."))
@options.db
@options.style
def exclude(as_json: bool, **given: Any) -> None:
    from ...api.exclusions import exclude
    from ..display import show

    show(exclude(**given), as_json=as_json)
