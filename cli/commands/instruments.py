"""instruments."""

import click

from ...vocabulary.language import N_
from .. import options
from ..console import out, print_json
from ..parsing import command


@command(
    "instruments",
    N_("List the models, or show one's accuracy and how to connect it."),
    "instruments",
    "instruments ut61e",
)
@click.argument("model", metavar="[MODEL]", required=False)
@options.lang
@options.as_json
def instruments(model: str | None, lang: str | None, as_json: bool) -> None:
    from ...api.instruments import instruments as find

    found = find(model, lang=lang)
    if as_json:
        print_json(found.as_dict())
    else:
        out(str(found))
