"""A class's pooled results as an Excel workbook."""

import io
from collections.abc import Iterator

from xlsxwriter import Workbook  # type: ignore[import-untyped]

from ...vocabulary.language import N_, _
from .layout import SIMULATED
from .workbook import Record, Sheets

_RESULT = {
    "text": N_("Result"),
    "value": N_("Value"),
    "u": N_("Standard uncertainty"),
    "unit": N_("Unit"),
}
_DETAIL = {"u_a": N_("Type A"), "u_b": N_("Type B")}
_SPREAD = {
    "s": {"s": "s", "n": N_("Readings")},
    "residuals": {"spread": N_("u from the residuals")},
}


def class_table(pooled: Record) -> bytes:
    """`pooled` is the record of the teacher's view: the true value is here only if it is there."""
    if "truth" in pooled:
        judged = {"bias": N_("Deviation from the true value"), "score": "z"}
    else:
        judged = {"bias": N_("Deviation from the weighted mean"), "score": "E_N"}
    more = {"run": N_("Run"), "warnings": N_("Warnings")}
    file = io.BytesIO()
    book = Workbook(file, {"in_memory": True})
    sheets = Sheets(book, _(SIMULATED))
    spread = _SPREAD.get(pooled["spread_from"], {})
    columns = {"name": N_("Group")} | _RESULT | _DETAIL | spread | judged | more
    sheets.table(_("Groups"), columns, (_flat(row, pooled) for row in pooled["results"]))
    columns = {"name": N_("Class")} | _RESULT | (judged if "truth" in pooled else {})
    columns["warnings"] = more["warnings"]
    sheets.table(_("Class"), columns, (_flat(row, pooled) for row in _summary(pooled)))
    book.close()
    return file.getvalue()


def _summary(pooled: Record) -> Iterator[Record]:
    if mean := pooled["mean"]:
        warnings = [] if mean["consistent"] else [mean["verdict"]]
        yield mean | {"name": _("Weighted mean"), "warnings": warnings}
        yield mean["plain"] | {"name": _("Plain mean, with s/√N")}
        yield {"name": _("Standard deviation between groups"), "value": mean["s"]}
    if "truth" in pooled:
        yield pooled["truth"] | {"name": _("True value")}


def _flat(row: Record, pooled: Record) -> Record:
    warnings = " ".join(row.get("warnings", ()))
    return {**row, **(row.get("comparison") or {}), "unit": pooled["unit"], "warnings": warnings}
