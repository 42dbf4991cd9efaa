"""report."""

from typing import Any

from ...vocabulary.language import N_, _
from .. import options
from ..console import out, print_json
from ..options import option
from ..parsing import command


@command(
    "report",
    N_("Write a run's report, as HTML, PDF, LaTeX or Markdown."),
    "report last -o report.html",
    'report 12 -o report.pdf --author "Ada Lovelace" --coverage 95',
)
@options.stored_run
@option("-o --output FILE", N_("Its name, ending in .html, .pdf, .tex or .md."), required=True)
@option("--title TEXT", N_("Its title. Default: the run's."))
@option("--author TEXT", N_("Who signs it."))
@options.independent
@options.monte_carlo
@options.db
@options.style
def report(run: str, output: str, as_json: bool, **given: Any) -> None:
    from ...api import report as reporting

    paths = reporting.report(run, output, **given)
    if as_json:
        print_json({"files": list(map(str, paths))})
    else:
        out(_("Report written to {path}", path=paths[0]))
