"""What the writers of an export and its reader agree on."""

import re

from ...vocabulary.language import N_
from ...vocabulary.reading import Status

COLUMNS = ("time", "quantity", "value", "unit", "range", "resolution", "status")
EXCLUDED = "excluded"  # in place of "ok", for a reading that a person set aside
STATUSES = (*(status.value for status in Status), EXCLUDED)

# A workbook speaks the user's language.
HEADINGS = (
    N_("Time (UTC)"),
    N_("Quantity"),
    N_("Value"),
    N_("Unit"),
    N_("Range"),
    N_("Resolution"),
    N_("Status"),
)
QUANTITY_HEADINGS = {
    "name": N_("Quantity"),
    "model": N_("Model"),
    "function": N_("Function"),
    "accuracy": N_("Accuracy given"),
    "identity": N_("Identity"),
}
SIMULATED = N_("SIMULATED: no real instrument was read")
EXCEL_1970 = 25569  # days, as a spreadsheet counts them

_FORMULA = re.compile(r"['\s]*[=+\-@]")


def as_text(cell: str) -> str:
    """A spreadsheet would take these for the start of a formula."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def from_text(cell: str) -> str:
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell
