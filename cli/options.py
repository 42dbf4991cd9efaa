"""The options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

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


lang = option("--lang en|fr", N_("Language. Default: the system's, or MESURAGE_LANG."))
as_json = option("--json", N_("Print JSON, for programs."), "as_json")
db = option("--db PATH", N_("Database. Default: MESURAGE_DB, or your data folder."))
seed = option("--seed N", N_("Repeat the same random draws."), type=whole)
stored_run = click.argument("run", metavar="[RUN]", default="last")
accuracy = option("--accuracy TEXT", N_('The maker\'s accuracy, as in "0.5% + 2 digits".'))
reference = option("--reference VALUE", N_('A value to compare with, as in "470 ohm +- 1 % rect".'))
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
