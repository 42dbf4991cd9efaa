"""compare."""

from typing import Any

import click

from ...vocabulary.language import N_
from .. import options
from ..options import option
from ..parsing import command, number


@command(
    "compare",
    N_("Tell whether two values agree."),
    'compare "332 +- 24 m/s" "340 m/s"',
    'compare "run 12.R" "run 13.R" --threshold 3',
)
@click.argument("a", metavar="A")
@click.argument("b", metavar="B")
@option("--threshold N", N_("The largest compatible score. Default: 2."), type=number)
@options.independent
@options.db
@options.style
def compare(a: str, b: str, as_json: bool, **given: Any) -> None:
    from ...api.compare import compare
    from ..display import show

    show(compare(a, b, **given), as_json=as_json)
