"""export."""

from typing import Any

from ...vocabulary.language import N_
from .. import options
from ..options import option
from ..parsing import command


@command(
    "export",
    N_("Write a run's readings to a file."),
    "export last -o readings.xlsx",
    "export 12 --format csv-fr -o readings.csv",
)
@options.stored_run
@option("--format NAME", N_("csv, csv-fr, regressi, xlsx or json. Default: by the extension."))
@option("-o --output FILE", N_("Default: standard output."))
@options.db
@options.lang
def export(run: str, **given: Any) -> None:
    from ...api import exporting

    exporting.export(run, **given)
