"""calc."""

import sys
from typing import TYPE_CHECKING, Any

import click

from ...vocabulary.errors import InputError
from ...vocabulary.language import N_, _
from .. import options
from ..options import option
from ..parsing import command

if TYPE_CHECKING:
    from ...publishing.results import Results

_ONE_RESULT_ONLY = (
    *("figures", "plot", "report", "mc", "draws", "seed", "assume"),
    *("reference", "threshold", "tolerance"),
)


@command(
    "calc",
    N_("Propagate uncertainties through formulas."),
    'calc "R = U/I" "U = 12.1 +- 0.5 V rect" "I = 242.2 +- 0.2 mA rect"',
    'calc "P = U^2/R" "U = run last" "R = 470 ohm +- 1 % rect" --unit mW --mc',
    'calc "R = U/I" "U = U +- 0.5% + 2 digits" --table ohm.csv -o results.csv',
)
@click.argument("items", metavar="FORMULA... INPUT...", nargs=-1, required=True)
@option("--unit UNIT", N_("The last result's unit, or NAME=UNIT. Repeatable."), multiple=True)
@option("--correlate A,B=R", N_("The correlation of two inputs. Repeatable."), multiple=True)
@option("--assume rect|normal", N_("The law of a standard uncertainty typed with none."))
@options.monte_carlo
@options.judging
@option("--figures", N_("Count significant figures instead of propagating uncertainties."))
@option("--table FILE", N_("Apply the formulas to each row; the file's columns are inputs."))
@option("-o --output FILE", N_("With --table, write the rows and their results as CSV."))
@options.reading
@options.independent
@options.db
@options.plot
@options.report
@options.style
def calc(
    items: tuple[str, ...],
    as_json: bool,
    plot: str | None,
    report: str | None,
    figures: bool,
    **given: Any,
) -> None:
    from ..display import show

    tabled = {key: given.pop(key) for key in ("table", "output", *options.READING_KEYS)}
    if tabled["table"] is not None:
        _by_row(items, as_json, figures=figures, plot=plot, report=report, **given, **tabled)
        return
    if stray := [key for key, value in tabled.items() if value is not None]:
        raise InputError(_("--{option} goes with --table. Name the file.", option=stray[0]))
    results = (
        _counted(items, plot=plot, report=report, **given)
        if figures
        else _propagated(items, **given)
    )
    show(results, as_json=as_json, plot=plot, report=report, db=given["db"])


def _by_row(items: tuple[str, ...], as_json: bool, table: str, **given: Any) -> None:
    from ...api.calc_table import calc_table
    from ...publishing.as_text import as_text
    from ..console import out, print_json, spell

    for key in _ONE_RESULT_ONLY:
        if (value := given.pop(key)) is not None and value is not False:
            raise InputError(_("--{option} does not go with --table. Leave it out.", option=key))
    found = calc_table(table, *items, **given)
    if as_json:
        print_json(found.as_dict())
    else:
        out(as_text(found.document(), lambda text: spell(text, sys.stdout)))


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
