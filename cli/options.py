"""The options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

from ..api.report import check_name
from ..publishing.plots.formats import plot_format
from ..vocabulary.errors import InputError
from ..vocabulary.language import N_
from .parsing import Action, number, whole

Decorator = Callable[[Action], Action]
STYLE_KEYS = ("lang", "convention", "notation", "k", "coverage")


def option(spelling: str, summary: str, name: str = "", **settings: Any) -> Decorator:
    """`spelling` is as the help shows it: "-o --output FILE", or "--json" for a flag."""
    words = spelling.split()
    metavar = None if words[-1].startswith("-") else words.pop()
    names = [*words, name] if name else words
    settings |= {"metavar": metavar} if metavar else {"is_flag": True}
    return click.option(*names, help=summary, **settings)


def together(*decorators: Decorator) -> Decorator:
    def apply(action: Action) -> Action:
        for decorator in reversed(decorators):
            action = decorator(action)
        return action

    return apply


def take_style(options: dict[str, Any]) -> dict[str, Any]:
    return {key: options.pop(key) for key in STYLE_KEYS}


def _checked(check: Callable[[str], object]) -> Callable[[str], str]:
    """A file's wrong name is refused before the work, not after it."""

    def name(path: str) -> str:
        try:
            check(path)
        except InputError as error:
            raise click.BadParameter(str(error)) from error
        return path

    return name


lang = option("--lang en|fr", N_("Language. Default: the system's, or MESURAGE_LANG."))
as_json = option("--json", N_("Print JSON, for programs."), "as_json")
db = option("--db PATH", N_("Database. Default: MESURAGE_DB, or your data folder."))
seed = option("--seed N", N_("Repeat the same random draws."), type=whole)
stored_run = click.argument("run", metavar="[RUN]", default="last")
accuracy = option("--accuracy TEXT", N_('The maker\'s accuracy, as in "0.5% + 2 digits".'))
reference = option("--reference VALUE", N_('A value to compare with, as in "470 ohm +- 1 % rect".'))
plot = option(
    "--plot FILE",
    N_("Draw it, as PNG, SVG or PDF by the file's extension."),
    type=_checked(plot_format),
)
report = option(
    "--report FILE", N_("Also write a report: .html, .pdf, .tex or .md."), type=_checked(check_name)
)
independent = option(
    "--independent", N_("Take all readings and their errors as independent, as a course does.")
)
judging = together(
    reference,
    option("--threshold N", N_("The largest compatible score. Default: 2."), type=number),
    option("--tolerance LIMITS", N_('To judge conformity, as in "470 ohm +- 1 %" or "< 5 V".')),
)
monte_carlo = together(
    option("--mc", N_("Also propagate the distributions, by Monte Carlo.")),
    option("--draws N", N_("Number of Monte Carlo draws. Default: 100 000."), type=whole),
    seed,
)
READING_KEYS = ("decimal", "separator", "encoding", "sheet", "header", "across", "dates", "rows")
reading = together(
    option("--decimal point|comma", N_("A file's decimal mark. Default: detected.")),
    option("--separator TEXT", N_("What separates its cells: , ; tab or space.")),
    option("--encoding NAME", N_("Its encoding, as in utf-8 or cp1252.")),
    option("--sheet NAME", N_("A workbook's sheet, by name or number.")),
    option("--header LINE", N_("The line of its column names; 0 for none."), type=whole),
    option("--across", N_("Each series runs along a row."), default=None),
    option("--dates dmy|mdy", N_("Whether the day or the month comes first.")),
    option("--rows LINES", N_("The only lines to read, as in 2-41.")),
)
style = together(
    lang,
    option(
        "--convention NAME",
        N_("How to round and write: gum, cpge, one-digit, expanded or concise."),
    ),
    option("--notation NAME", N_("auto, plain, prefix, scientific or engineering.")),
    option("--k K", N_("Expand the uncertainty by this factor."), type=number),
    option("--coverage PERCENT", N_("Expand it by Student's factor, as in 95."), type=number),
    as_json,
)
