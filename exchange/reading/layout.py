"""Where the names, the units and the readings are among a sheet's rows."""

import re
from itertools import pairwise

from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ..table import ReadOptions
from .across import series_across, transposed
from .cells import (
    MAX_COLUMNS,
    Row,
    check_columns,
    is_moment,
    is_text,
    is_value,
)
from .footer import footer
from .headings import is_units_line, tidy
from .sheet import (
    HEAD,
    Layout,
    has_values,
    is_comment,
    is_heading,
    leave_out,
    no_numbers,
    value_columns,
)


def lay_out(rows: list[Row], options: ReadOptions) -> Layout:
    rows = [row for row in rows if "".join(row.cells).strip()]
    wanted = wanted_lines(options.rows)
    if wanted:  # the names may be above the lines asked for
        rows = [row for row in rows if row.line < wanted.stop]
    plain = [row for row in rows[:HEAD] if not is_comment(row.cell(0))]
    if options.across is not False and (series := series_across(plain, options, wanted)):
        return transposed(series, rows, told=bool(options.across))
    if options.across:
        raise no_numbers()
    check_columns(max((len(row.cells) for row in rows if any(row.cells[MAX_COLUMNS:])), default=0))
    start = _start(rows, options.header)
    layout = _headed(rows[:start], rows[start:], options.header)
    if wanted:
        layout.body = [row for row in layout.body if row.line in wanted]
    comments = [row for row in layout.body if row.cells[0].startswith(("#", "/", "%"))]
    leave_out(layout, [row for row in comments if is_comment(row.cell(0))])
    if not wanted and layout.body:
        leave_out(layout, footer(layout.body))
    if not layout.body:
        raise no_numbers()
    return layout


def wanted_lines(text: str | None) -> range | None:
    if text is None:
        return None
    found = re.fullmatch(r"\s*(\d{0,9})\s*[-–:]\s*(\d{0,9})\s*|(\d{1,9})", text)
    if found and (
        lines := range(int(found[1] or found[3] or 1), int(found[2] or found[3] or 10**9) + 1)
    ):
        return lines
    raise InputError(_("{text} is not a span of lines. Write it as 2-41.", text=quote(text)))


def _start(rows: list[Row], header: int | None) -> int:
    """The index of the first row of readings."""
    usable = [
        (index, row)
        for index, row in enumerate(rows[: HEAD + (header or 0)])
        if row.line > (header or 0) and not is_comment(row.cell(0))
    ]
    columns = value_columns([row for _index, row in usable])
    if not columns:
        raise no_numbers()
    if header is not None:
        units = header and is_units_line(usable[0][1].filled())
        return usable[bool(units) and not has_values(usable[0][1], columns)][0]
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
        if is_heading(row, columns) and len(row.filled()) > 1:
            # What came before was settings, unless it outweighs what follows.
            later = sum(has_values(r, columns) for _i, r in usable[position:])
            start = None if 2 * later > position else start
        elif start is None and has_values(row, columns):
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
        if is_heading(above, columns) and not above.cell(0).startswith("#"):
            break
        if not any(is_heading(row, columns) for row in rows[: start - 1]):
            break
        start -= 1
    return start


def _headed(above: list[Row], body: list[Row], header: int | None) -> Layout:
    layout = Layout(body)
    columns = value_columns(body[:HEAD])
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
        and (has_values(row, columns) or 0 < layout.names.line < row.line)
    ]
    leave_out(layout, unread)
    return layout


def _find_names(layout: Layout, above: list[Row], columns: list[int]) -> None:
    plain = [row for row in above if not is_comment(row.cell(0))]
    if above and not plain and columns and len(above[-1].filled()) == columns[-1] + 1:
        line, cells = above[-1]  # names behind a #, as numpy writes them
        plain = [Row(line, [cells[0].lstrip("#/% "), *cells[1:]])]
        above[-1] = plain[0]
    headings = [row for row in plain if is_heading(row, columns)][-3:]
    if not headings:
        return
    layout.names = headings[-1]
    for names, units in pairwise(headings):
        if _names_then_units(names, units, columns):
            layout.names, layout.units = names, units
    if not layout.units.line and plain[-1] != layout.names and is_units_line(plain[-1].filled()):
        layout.units = plain[-1]  # only the first column has a unit
    # Over a single column, a title and the name T look like a name and its unit.
    worded = layout.units.line and len(layout.names.cell(columns[0])) > 3
    if len(columns) == 1 and (worded or is_units_line(layout.names.filled())) and len(headings) > 1:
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
