"""import."""

from typing import Any

import click

from ...vocabulary.language import N_
from .. import options
from ..options import option
from ..parsing import command
from ..piped import or_pipe


@command(
    "import",
    N_("Store another program's file as a run."),
    "import defbuffer1.csv --model dmm6500",
    'import readings.xlsx --column U --accuracy "0.5% + 2 digits"',
)
@click.argument("path", metavar="FILE", required=False)
@option("--column NAME", N_("A column to take. Repeatable. Default: all."), multiple=True)
@option("--title TEXT", N_("The run's title. Default: the file's."))
@option("--unit UNIT", N_("The unit of the values."), default="")
@option("--model NAME", N_("Take the accuracy from this model's catalogue entry."))
@option("--function NAME", N_("The function that they were read with."))
@options.accuracy
@option("--range VALUE", N_("The range that they were read on."))
@option("--resolution VALUE", N_("The display's step. Default: the last digit typed."))
@options.reading
@options.db
@options.style
def import_file(path: str | None, as_json: bool, **given: Any) -> None:
    from ...api.importing import import_file
    from ..display import show

    show(import_file(or_pipe(path, "path"), **given), as_json=as_json)
