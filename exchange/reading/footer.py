"""The summary and the remarks under a table."""

import re
from itertools import pairwise, takewhile

from .cells import (
    Row,
    is_text,
)
from .sheet import (
    HEAD,
    has_values,
    value_columns,
)

_TAIL = 12
_SUMMARY = re.compile(
    r"\b(?:moy(?:enne?)?|mean|average|avg|total|somme|sum|[ée]cart|std|stdev|sd|sigma|deviation"
    r"|variance|m[ée]diane?|min(?:imum)?|max(?:imum)?|incertitude|uncertainty|count)\b|^σ",
    re.I,
)


def footer(body: list[Row]) -> list[Row]:
    """The summary and the remarks under the readings."""
    columns = value_columns(body[:HEAD]) or [0]
    for index in range(max(1, len(body) - _TAIL), len(body)):
        tail = body[index:]
        if _opens_footer(tail[0], body[index - 1], body[0], columns) and all(
            is_text(row.filled()[0]) or not has_values(before, columns)
            for before, row in pairwise(tail)
        ):
            return tail
    unnumbered = list(takewhile(lambda row: not row.cell(0), reversed(body)))
    numbered = body[: len(body) - len(unnumbered)]
    if 0 < len(unnumbered) <= 4 < len(numbered) and all(
        row.cell(0) == str(n) for n, row in enumerate(numbered, 1)
    ):
        return unnumbered[::-1]
    return []


def _opens_footer(row: Row, before: Row, first: Row, columns: list[int]) -> bool:
    label = row.filled()[0]
    if not is_text(label) or re.match(r"[-+#.,]?\d|#", label):
        return False
    if _SUMMARY.search(label[:200]):
        return not _SUMMARY.search(first.filled()[0][:200])
    apart = row.line > before.line + 1 or " " in label or len(columns) > 1
    return apart and not has_values(row, columns)
