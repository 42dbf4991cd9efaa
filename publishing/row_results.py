"""The results of formulas that were applied to each row of a table."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analysis.interval import Floats
from ..analysis.rows import Rows
from ..vocabulary.language import _, language
from ..vocabulary.notice import Notice
from ..vocabulary.text import printable
from ..vocabulary.writing import Style, write_result
from .as_html import as_html
from .as_text import as_text
from .heading import heading, warning_lines
from .records.basic import warning_records
from .working.blocks import Block, Document, Prose, Section, Table

SHOWN = 40


class RowResults:
    """`values`, `u` and `units` are by result; the arrays are NaN on a row that has no value."""

    def __init__(
        self,
        outputs: Mapping[str, Rows],
        rows: NDArray[np.intp],
        style: Style,
        *,
        title: str,
        working: Sequence[str],
        notices: Sequence[Notice],
    ) -> None:
        self.rows, self.style, self.title = rows, style, title
        self.values: dict[str, Floats] = {name: x.values for name, x in outputs.items()}
        self.u: dict[str, Floats] = {name: x.u for name, x in outputs.items()}
        self.units: dict[str, str] = {name: x.unit.symbol for name, x in outputs.items()}
        self.warnings: list[Notice] = list(dict.fromkeys(notices))
        self.simulated: bool = any(notice.code == "simulated" for notice in notices)
        self._working, self._k = working, style.k or 1

    def as_dict(self) -> dict[str, Any]:
        """The results as `--json` gives them: one for each row and formula."""
        return {
            "run": None,
            "title": self.title,
            "simulated": self.simulated,
            "results": [self._record(n, i) for i in range(len(self.rows)) for n in self.values],
            "warnings": warning_records(self.warnings),
        }

    def document(self) -> Document:
        with language(self.style.lang):
            count, half = len(self.rows), SHOWN // 2
            shown = range(count) if count <= SHOWN else (*range(half), *range(count - half, count))
            lines = [
                (str(self.rows[i]), *(self._text(name, i) or _("no value") for name in self.values))
                for i in shown
            ]
            notes = list(self._working)
            if count > SHOWN:
                lines.insert(half, ("…",) * len(lines[0]))
                notes.append(_("{n} rows are not shown. Write them all with -o.", n=count - SHOWN))
            table = Table((_("Row"), *self.values), tuple(lines))
            blocks: tuple[Block, ...] = (table, *map(Prose, notes))
            label = _("standard uncertainty") if self._k == 1 else _("expanded uncertainty")
            return Document(
                self.style.lang,
                heading(self.title, None, self.simulated),
                warning_lines(self.warnings),
                (),
                Section(_("Each row, with its {kind}", kind=label), blocks),
            )

    def __str__(self) -> str:
        return as_text(self.document())

    def __repr__(self) -> str:
        return f"<RowResults {', '.join(self.values)} × {len(self.rows)}>"

    def _repr_html_(self) -> str:
        return as_html(self.document())

    def _text(self, name: str, index: int) -> str | None:
        value, u = float(self.values[name][index]), float(self.u[name][index])
        if math.isnan(value):
            return None
        return printable(write_result(name, value, u, self.units[name], self.style, k=self._k))

    def _record(self, name: str, index: int) -> dict[str, Any]:
        text, u = self._text(name, index), float(self.u[name][index])
        numbers = {"value": float(self.values[name][index]), "u": u, "k": self._k, "U": self._k * u}
        where = {"row": int(self.rows[index]), "name": name, "unit": self.units[name]}
        return {**where, **(numbers if text else dict.fromkeys(numbers)), "text": text}
