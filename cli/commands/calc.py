"""calc."""

from typing import Any

import click

from ...vocabulary.language import N_
from .. import options
from ..options import option
from ..parsing import command


@command(
    "calc",
    N_("Propagate uncertainties through formulas."),
    'calc "R = U/I" "U = 12.1 +- 0.5 V rect" "I = 242.2 +- 0.2 mA rect"',
    'calc "P = U^2/R" "U = run last" "R = 470 ohm +- 1 % rect" --unit mW --mc',
)
@click.argument("items", metavar="FORMULA... INPUT...", nargs=-1, required=True)
@option("--unit UNIT", N_("The last result's unit, or NAME=UNIT. Repeatable."), multiple=True)
@option("--correlate A,B=R", N_("The correlation of two inputs. Repeatable."), multiple=True)
@option("--assume rect|normal", N_("The law of a standard uncertainty typed with none."))
@options.monte_carlo
@options.judging
@option("--figures", N_("Count significant figures instead of propagating uncertainties."))
@options.independent
@options.db
@options.plot
@options.style
def calc(
    items: tuple[str, ...], as_json: bool, plot: str | None, figures: bool, **given: Any
) -> None:
    from ...api.calc import calc
    from ...publishing.results import Results
    from ..display import show

    found = calc(*items, **given)
    results = found if isinstance(found, Results) else Results([found], found.style)
    show(results, as_json=as_json, plot=plot)
