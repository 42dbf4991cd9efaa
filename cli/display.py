"""Results on standard output: JSON, a terminal's layout, or plain text when piped."""

import sys
import textwrap

from ..publishing.as_text import as_text, block_lines
from ..publishing.results import Results
from ..publishing.working.blocks import Document, Histogram, Section
from ..vocabulary.text import printable
from .console import is_terminal, out, print_json, spell

_NARROWEST, _WIDEST = 20, 100


def show(
    results: Results,
    *,
    as_json: bool,
    plot: str | None = None,
    report: str | None = None,
    db: str | None = None,
) -> None:
    if as_json:
        print_json(results.as_dict())
    elif is_terminal(sys.stdout):
        _show_on_terminal(results.document())
    else:
        out(as_text(results.document(), _spell))
    save(results, plot, report, db)


def save(results: Results, plot: str | None, report: str | None, db: str | None) -> None:
    if plot:
        results.plot(plot)
    if report:
        from ..api.report import report as write_report

        write_report(results, report, db=db)


def _spell(text: str) -> str:
    return spell(text, sys.stdout)


def _show_on_terminal(document: Document) -> None:
    from rich.console import Console
    from rich.panel import Panel
    from rich.text import Text

    console = Console()
    width = min(max(console.width, _NARROWEST), _WIDEST)

    def text(words: str, style: str = "") -> Text:
        # Rich reads no markup in a Text.
        return Text(_spell(printable(words)), style)

    def line(words: str, style: str = "", indent: int = 0) -> None:
        # Rich would also break at the no-break spaces inside a French number.
        wrapper = textwrap.TextWrapper(
            width - 1, " " * indent, " " * (indent + 2), break_on_hyphens=False
        )
        for part in wrapper.wrap(words):
            console.print(text(part, style), soft_wrap=True)

    def section(shown: Section, style: str = "") -> None:
        console.print()
        line(shown.title, "bold cyan")
        for block in shown.blocks:
            for words in block_lines(block, _spell):
                line(words, "cyan" if isinstance(block, Histogram) else style, indent=2)

    if document.heading:
        line(document.heading, "bold")
    for warning in document.warnings:
        line(warning, "yellow")
    for sheet in document.sheets:
        console.print()
        result, label = text(sheet.text, "bold"), text(sheet.label)
        console.print(
            Panel.fit(result, subtitle=label, padding=(1, 6), border_style="green"), width=width
        )
        for warning in sheet.warnings:
            line(warning, "yellow")
        for part in sheet.sections:
            section(part)
    if document.summary:
        section(document.summary, "bold")
