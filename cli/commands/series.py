"""series."""

from typing import Any

import click

from ...vocabulary.language import N_
from .. import options
from ..options import option
from ..parsing import command, whole
from ..piped import or_pipe


@command(
    "series",
    N_("Evaluate readings that you type, or a file's columns."),
    'series 523.6 523.5 523.4 --name R --unit ohm --accuracy "0.5% + 2 digits"',
    "series readings.csv --column U",
    'series 9.8 9.9 10.0 10.1 10.2 --counts "3 12 20 11 4"',
    'series "10.1 10.2 10.3" "10.4 10.5 10.3" "10.0 10.1 10.2" --groups',
)
@click.argument("values", metavar="VALUE...|FILE", nargs=-1)
@option("--column NAME", N_("The file's column. Default: each column of numbers."))
@option("--name NAME", N_("The quantity's symbol."))
@option("--unit UNIT", N_("The unit of the values."), default="")
@option("--counts LIST", N_("The values are centres of classes, with these counts."))
@option("--groups", N_("Each quoted list, or each column, is one series of the same quantity."))
@option("--exclude N", N_("Set the Nth value aside. Repeatable."), type=whole, multiple=True)
@option("--reason TEXT", N_("Why they are excluded. It is shown with the result."))
@options.independent
@options.accuracy
@option("--resolution VALUE", N_("The display's step. Default: the last digit typed."))
@option("--range VALUE", N_("The range that they were read on."))
@option("--model NAME", N_("Take the accuracy from this model's catalogue entry."))
@option("--function NAME", N_("The function that they were read with."))
@option("--frequency VALUE", N_("Of an AC signal: its accuracy depends on it."))
@option("--calibration NAME", N_("The data sheet's interval: 24h, 90d, 1y or 2y. Default: 1y."))
@option("--ambient VALUE", N_("The room's temperature, in °C."))
@option("--source TEXT", N_("Another source of uncertainty. Repeatable."), "sources", multiple=True)
@option("--offset VALUE", N_("The instrument's known offset, to correct for."))
@option("--gain VALUE", N_("The instrument's known gain, to correct for."))
@option("--certificate TEXT", N_("A calibration certificate, in place of the accuracy."))
@option("--loading TEXT", N_("The voltmeter's resistance, to correct for its loading."))
@options.judging
@options.reading
@options.plot
@options.report
@options.style
def series(
    values: tuple[str, ...], as_json: bool, plot: str | None, report: str | None, **given: Any
) -> None:
    from ...api.series import series
    from ...publishing.results import Results
    from ..display import show

    found = series(list(values) or or_pipe(None, "values"), **given)
    results = found if isinstance(found, Results) else Results([found], found.style)
    show(results, as_json=as_json, plot=plot, report=report)
