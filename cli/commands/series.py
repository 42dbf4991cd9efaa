"""series."""

from typing import Any

import click

from ...vocabulary.language import N_
from .. import options
from ..options import option
from ..parsing import command


@command(
    "series",
    N_("Evaluate readings that you type."),
    'series 523.6 523.5 523.4 --name R --unit ohm --accuracy "0.5% + 2 digits"',
)
@click.argument("values", metavar="VALUE...", nargs=-1, required=True)
@option("--name NAME", N_("The quantity's symbol."), default="x")
@option("--unit UNIT", N_("The unit of the values."), default="")
@options.accuracy
@option("--resolution VALUE", N_("The display's step. Default: the last digit typed."))
@option("--range VALUE", N_("The range that they were read on."))
@option("--model NAME", N_("Take the accuracy from this model's catalogue entry."))
@option("--function NAME", N_("The function that they were read with."))
@options.reference
@options.style
def series(values: tuple[str, ...], as_json: bool, **given: Any) -> None:
    from ...api.series import series
    from ...publishing.results import Results
    from ..display import show

    result = series(list(values), **given)
    show(Results([result], result.style), as_json=as_json)
