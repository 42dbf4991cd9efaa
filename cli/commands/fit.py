"""fit."""

from typing import Any

import click

from ...vocabulary.language import N_
from .. import options
from ..options import option
from ..parsing import command
from ..piped import or_pipe


@command(
    "fit",
    N_("Fit an equation to the points of a file or of a run."),
    'fit ohm.csv --equation "U = R*I" --uy "0.5% + 2 digits" --plot ohm.png',
    "fit last --x time --y U --equation exponential",
)
@click.argument("source", metavar="FILE|RUN", required=False)
@option("--x COLUMN", N_("A column, a formula such as 1/T, or time. Default: the first column."))
@option("--y COLUMN", N_("A column, or a formula such as ln(U). Default: the second column."))
@option("--ux TEXT", N_("The uncertainty of x, written as for --uy."), multiple=True)
@option(
    "--uy TEXT",
    N_('Standard uncertainties (a column, "0.1 V", "2 % normal") or an accuracy ("0.5%").'),
    multiple=True,
)
@option("--range VALUE", N_("The range, for an accuracy; or COLUMN=VALUE."), multiple=True)
@option("--resolution VALUE", N_("The display's step, written as for --range."), multiple=True)
@option(
    "--equation TEXT",
    N_(
        'As in "U = R*I", or line (the default), proportional, poly2 to poly9, exponential, '
        "power, sine, lowpass, highpass."
    ),
)
@option("--start NAME=VALUE", N_("A parameter's starting value. Can be repeated."), multiple=True)
@option("--at X", N_("Read y off the curve at this x. Can be repeated."), multiple=True)
@option("--inverse Y", N_("Read x back from this y. Can be repeated."), multiple=True)
@option(
    "--reference NAME=VALUE",
    N_('A value to compare a parameter with, as in "R = 470 ohm +- 1 % rect".'),
    multiple=True,
)
@options.independent
@options.monte_carlo
@options.reading
@options.plot
@options.report
@options.db
@options.style
def fit(
    source: str | None, as_json: bool, plot: str | None, report: str | None, **given: Any
) -> None:
    from ...api.fit import fit
    from ..display import show

    show(
        fit(or_pipe(source, "source"), **given),
        as_json=as_json,
        plot=plot,
        report=report,
        db=given["db"],
    )
