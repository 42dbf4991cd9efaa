"""Where the names, the units and the readings are among a sheet's rows."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ..table import ReadOptions
from .cells import MAX_COLUMNS, Row, check_columns, check_size, familiar_unit, is_moment, is_text, is_value, listed
from .headings import is_units_line, tidy

HEAD = 300  # rows that decide the layout
_TAIL = 12
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$)|//|% ")
_SUMMARY = re.compile(
    r"\b(?:moy(?:enne?)?|mean|average|avg|total|somme|sum|[ée]cart|std|stdev|sd|sigma|deviation"
    r"|variance|m[ée]diane?|min(?:imum)?|max(?:imum)?|incertitude|uncertainty|count)\b|^σ",
    re.I,
)


@dataclass
class Layout:
    body: list[Row]
    names: Row = field(default_factory=lambda: Row(0, []))
    units: Row = field(default_factory=lambda: Row(0, []))
    title: str = ""
    across: bool = False
    notices: list[Notice] = field(default_factory=list)


def is_comment(first_cell: str) -> bool:
    return bool(_COMMENT.match(first_cell))


def no_numbers() -> InputError:
    return InputError(
        _("No table of numbers was found. Check the file, or add --separator or --header.")
    )


def lay_out(rows: list[Row], options: ReadOptions) -> Layout:
    rows = [row for row in rows if "".join(row.cells).strip()]
    wanted = _wanted(options.rows)
    if wanted:  # the names may be above the lines asked for
        rows = [row for row in rows if row.line < wanted.stop]
    plain = [row for row in rows[:HEAD] if not is_comment(row.cell(0))]
    if options.across is not False and (series := _across(plain, options, wanted)):
        return _transposed(series, rows, told=bool(options.across))
    if options.across:
        raise no_numbers()
    check_columns(max((len(row.cells) for row in rows if any(row.cells[MAX_COLUMNS:])), default=0))
    start = _start(rows, options.header)
    layout = _headed(rows[:start], rows[start:], options.header)
    if wanted:
        layout.body = [row for row in layout.body if row.line in wanted]
    comments = [row for row in layout.body if row.cells[0].startswith(("#", "/", "%"))]
    _leave_out(layout, [row for row in comments if is_comment(row.cell(0))])
    if not wanted and layout.body:
        _leave_out(layout, _footer(layout.body))
    if not layout.body:
        raise no_numbers()
    return layout


def _wanted(text: str | None) -> range | None:
    if text is None:
        return None
    found = re.fullmatch(r"\s*(\d{0,9})\s*[-–:]\s*(\d{0,9})\s*|(\d{1,9})", text)
    if found and (
        lines := range(int(found[1] or found[3] or 1), int(found[2] or found[3] or 10**9) + 1)
    ):
        return lines
    raise InputError(_("{text} is not a span of lines. Write it as 2-41.", text=quote(text)))


def _value_columns(rows: list[Row]) -> list[int]:
    counts = Counter(i for row in rows for i in range(len(row.cells)) if is_value(row.cell(i)))
    most = max(counts.values(), default=0)
    return sorted(i for i, count in counts.items() if 2 * count > most)


def _has_values(row: Row, columns: list[int]) -> bool:
    return any(is_value(row.cell(i)) for i in columns)


def _is_heading(row: Row, columns: list[int]) -> bool:
    """Words over the columns of numbers, where a title would fill only the first cell."""
    words = [i for i in columns if is_text(row.cell(i)) and not row.cell(i)[0].isdigit()]
    words = words or [i for i in columns if re.match(r"1/\D", row.cell(i))]
    over = [i for i in columns if row.cell(i)]
    return bool(words) and not _has_values(row, columns) and (over != [0] or columns == [0])


def _start(rows: list[Row], header: int | None) -> int:
    """The index of the first row of readings."""
    usable = [
        (index, row)
        for index, row in enumerate(rows[: HEAD + (header or 0)])
        if row.line > (header or 0) and not is_comment(row.cell(0))
    ]
    columns = _value_columns([row for _index, row in usable])
    if not columns:
        raise no_numbers()
    if header is not None:
        units = header and is_units_line(usable[0][1].filled())
        return usable[bool(units) and not _has_values(usable[0][1], columns)][0]
    start = None
    for position, (index, row) in enumerate(usable):
        cells = [row.cell(i) for i in columns]
        # A date on a line of its own is a title.
        alone = len(row.filled()) == 1 and is_moment(row.cell(0)) and columns == [0]
        if alone and not is_moment(usable[-1][1].cell(0)):
            continue
        if all(map(is_value, cells)) and not is_text(row.cell(0)):
            start = index if start is None else start
            break
        if _is_heading(row, columns) and len(row.filled()) > 1:
            # What came before was settings, unless it outweighs what follows.
            later = sum(_has_values(r, columns) for _i, r in usable[position:])
            start = None if 2 * later > position else start
        elif start is None and _has_values(row, columns):
            start = index
    if start is None:
        raise no_numbers()
    return _past_damaged(rows, start, columns)


def _past_damaged(rows: list[Row], start: int, columns: list[int]) -> int:
    """A mistyped first reading under the names is neither a name nor a title."""
    while start and any(
        re.match(r"[-+]?\d(?!/)|#[A-Z/0]+[!?A]$", c) for c in rows[start - 1].filled()
    ):
        above = rows[start - 1]
        if _is_heading(above, columns) and not above.cell(0).startswith("#"):
            break
        if not any(_is_heading(row, columns) for row in rows[: start - 1]):
            break
        start -= 1
    return start


def _headed(above: list[Row], body: list[Row], header: int | None) -> Layout:
    layout = Layout(body)
    columns = _value_columns(body[:HEAD])
    if header:
        layout.names = next((row for row in above if row.line == header), layout.names)
        if not layout.names.line:
            raise InputError(_("Line {line} holds no names. Check --header.", line=header))
        below = [row for row in above if row.line > header and not is_comment(row.cell(0))]
        layout.units = below[0] if below else layout.units
    elif header is None:
        _find_names(layout, above, columns)
    others = [row for row in above if row not in (layout.names, layout.units)]
    if others and others[0].line < (layout.names.line or body[0].line):
        layout.title = tidy(" ".join(others[0].filled()).lstrip("#/% "))
    unread = [
        row
        for row in others
        if not is_comment(row.cell(0))
        and (_has_values(row, columns) or 0 < layout.names.line < row.line)
    ]
    _leave_out(layout, unread)
    return layout


def _find_names(layout: Layout, above: list[Row], columns: list[int]) -> None:
    plain = [row for row in above if not is_comment(row.cell(0))]
    if above and not plain and columns and len(above[-1].filled()) == columns[-1] + 1:
        line, cells = above[-1]  # names behind a #, as numpy writes them
        plain = [Row(line, [cells[0].lstrip("#/% "), *cells[1:]])]
        above[-1] = plain[0]
    headings = [row for row in plain if _is_heading(row, columns)][-3:]
    if not headings:
        return
    layout.names = headings[-1]
    for names, units in pairwise(headings):
        if _names_then_units(names, units, columns):
            layout.names, layout.units = names, units
    if not layout.units.line and plain[-1] != layout.names and is_units_line(plain[-1].filled()):
        layout.units = plain[-1]  # only the first column has a unit
    if len(columns) == 1 and not layout.units.line and len(headings) > 1:
        message = _(
            "Line {line} was taken for the names. If it is not, add --header.",
            line=layout.names.line,
        )
        layout.notices.append(Notice("header-assumed", message))


def _names_then_units(names: Row, units: Row, columns: list[int]) -> bool:
    """Names such as m and V look like units, but then only a title is above them."""
    if not is_units_line([units.cell(i) for i in columns]):
        return False
    if len(columns) == 1:
        return len(names.cell(columns[0]).split()) <= 2 or units.cell(columns[0])[0] in "(["
    return names.line == units.line - 1 or all(names.cell(i) for i in columns)


def _footer(body: list[Row]) -> list[Row]:
    """The summary and the remarks under the readings."""
    columns = _value_columns(body[:HEAD]) or [0]
    for index in range(max(1, len(body) - _TAIL), len(body)):
        tail = body[index:]
        if _opens_footer(tail[0], body[index - 1], body[0], columns) and all(
            is_text(row.filled()[0]) or not _has_values(before, columns)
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
    return apart and not _has_values(row, columns)


def _leave_out(layout: Layout, rows: list[Row]) -> None:
    if rows:
        lines = {row.line for row in rows}
        layout.body = [row for row in layout.body if row.line not in lines]
        message = _(
            "Lines left out as notes or a summary: {lines}, starting with {text}. "
            "To choose the lines, add --rows or --header.",
            lines=listed(sorted(lines)),
            text=quote(" ".join(rows[0].filled())),
        )
        layout.notices.append(Notice("rows-left-out", message))


def _series(row: Row) -> list[str]:
    """A name and the readings to its right, without the notes beyond an empty cell."""
    cells = [cell.strip() for cell in row.cells]
    for index in range(2, len(cells)):
        if not cells[index - 1] and is_text(cells[index]):
            return cells[:index]
    return cells


def _across(rows: list[Row], options: ReadOptions, wanted: range | None) -> list[Row]:
    """The rows that are series, if the table runs across."""
    rows = [row for row in rows if not wanted or row.line in wanted]
    margin = min((next(i for i, c in enumerate(r.cells) if c.strip()) for r in rows), default=0)
    rows = [Row(row.line, _series(Row(row.line, row.cells[margin:]))) for row in rows]
    full = [row for row in rows if sum(map(is_value, row.cells[:HEAD])) >= 2]
    if not full:
        return []
    below = rows[rows.index(full[0]) :]
    series = list(takewhile(lambda row: any(map(is_value, row.cells[1:HEAD])), below))
    if options.across:
        return full if wanted else series
    if options.header is not None or 2 * len(series) <= len(full):
        return []
    labels = [row.cell(0) for row in series]
    columns = _value_columns([Row(0, row.cells[:HEAD]) for row in series])
    named = all(is_text(label) and not re.match(r"[-+]?\d(?!/)|#", label) for label in labels)
    headed = any(_is_heading(row, columns) for row in rows if row.line < full[0].line)
    wide = len(series) <= 2 * len(columns) and len(set(labels)) == len(labels)
    return series if named and wide and not headed else []


def _transposed(series: list[Row], rows: list[Row], told: bool) -> Layout:
    width = max(len(row.cells) for row in series)
    check_size(width, len(series))
    turned = [Row(i + 1, [row.cell(i) for row in series]) for i in range(width)]
    layout = Layout([row for row in turned if any(row.cells)])
    if layout.body and not any(map(is_value, layout.body[0].cells)):
        layout.names = layout.body.pop(0)
    if layout.body and all(familiar_unit(cell) for cell in layout.body[0].filled()):
        layout.units = layout.body.pop(0)
    if rows[0].line < series[0].line:
        layout.title = tidy(" ".join(rows[0].filled()))
    if not told:
        message = _(
            "Each series was taken to run along a row. If not, add --header 0.",
        )
        layout.notices.append(Notice("across-assumed", message))
    lines = {row.line for row in series}
    body, layout.body = layout.body, []
    _leave_out(layout, [r for r in rows if r.line not in lines and any(map(is_value, r.filled()))])
    layout.body, layout.across = body, True
    return layout
