"""PyMeasure's results: the procedure and its parameters as comments, then an ordinary table."""

import re
from dataclasses import replace

from ...vocabulary.text import printable
from ..reading.text import read_text_table
from ..table import Table
from .sheet import Sheet


def read(sheet: Sheet) -> Table | None:
    if (at := sheet.find("#Data:")) is None:
        return None
    if not (found := re.search(r"#Procedure: *<(.*)>", "\n".join(map("".join, sheet.head[:at])))):
        return None
    text = "".join(sheet.text().split("\n", at + 1)[at + 1 :])
    table = read_text_table(text, sheet.options, first_line=at + 2)
    return replace(table, program="PyMeasure", title=printable(found[1].rpartition(".")[2]))
