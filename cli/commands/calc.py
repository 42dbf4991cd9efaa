"""calc."""

from typing import TYPE_CHECKING, Any

import click

from ...vocabulary.errors import InputError
from ...vocabulary.language import N_, _
from .. import options
from ..options import option
from ..parsing import command

if TYPE_CHECKING:
    from ...publishing.results import Results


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
    from ..display import show

    results = _counted(items, plot=plot, **given) if figures else _propagated(items, **given)
    show(results, as_json=as_json, plot=plot)


def _propagated(items: tuple[str, ...], **given: Any) -> "Results":
    from ...api.calc import calc
    from ...publishing.results import Results

    found = calc(*items, **given)
    return found if isinstance(found, Results) else Results([found], found.style)


def _counted(
    items: tuple[str, ...], unit: tuple[str, ...], lang: str | None, **others: Any
) -> "Results":
    from ...api.figures import figures

    if len(unit) > 1 or any(others.values()):
        raise InputError(_("--figures takes only one --unit, --lang and --json. Remove the rest."))
    return figures(items, unit=unit[0] if unit else None, lang=lang)
