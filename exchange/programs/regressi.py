"""Regressi's own .rw3 files: the measured variables of one page, with their uncertainties."""

import re
from dataclasses import replace

import numpy as np

from ...vocabulary.errors import InputError, quote, suggest
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ...vocabulary.numbers import parse_number
from ...vocabulary.text import decode, printable
from ...vocabulary.units import tidy_symbol
from ..table import Column, Floats, ReadOptions, Table
from .body import Body, no_readings, wanted_rows
from .regressi_blocks import Blocks, damaged, entries, split_blocks
from .sheet import misshapen

# Regressi has its own log, angles in degrees, and prefixes inside numbers: 5m is not 5 × m.
_READ_OTHERWISE = re.compile(r"\b(log|a?(sin|cos|tan))\b|\b[0-9.]+(?![eE][-+]?[0-9]) *[^\W\d]")


def recognise(data: bytes, options: ReadOptions) -> Table | None:
    if not decode(data[:200]).lstrip().startswith("EVARISTE REGRESSI"):
        return None
    top, pages = split_blocks(data)
    names = entries(top, "NOM VAR")
    if not names or not pages:
        raise damaged("PAGE COMMENT" if names else "NOM VAR")
    # Web tools write only names, units and values, under a count that may be wrong.
    native = "PRECISION VAR" in top
    if native and ("UNITE VAR" not in top or any("OPTIONS" not in page for page in pages)):
        raise damaged("OPTIONS" if "UNITE VAR" in top else "UNITE VAR")
    units, kinds = (entries(top, key, len(names)) for key in ("UNITE VAR", "GENRE VAR"))
    measured = [at for at, kind in enumerate(kinds) if kind in ("0", "")]
    page, notices = _page(pages, options.sheet)
    body = _body(page, "VALEUR VAR", len(measured), options, counted=native)
    body.notices.extend(notices)
    if left := [name for at, name in enumerate(names) if at not in measured]:
        message = _(
            "Only measured variables are read, not: {names}.", names=printable(", ".join(left))
        )
        body.notices.append(Notice("columns-left", message))
    columns = [_variable(body, i, names[at], units[at]) for i, at in enumerate(measured)]
    columns = _with_uncertainties(columns, top, page, body)
    return replace(body.table("Regressi", columns), title=_comment(page))


def _comment(page: Blocks) -> str:
    return printable(" ".join(page["PAGE COMMENT"].lines)).strip()


def _page(pages: list[Blocks], wanted: str | None) -> tuple[Blocks, list[Notice]]:
    if wanted is None:
        message = _(
            "The file has {count} pages and the first was read. Choose another with --sheet.",
            count=len(pages),
        )
        return pages[0], [Notice("several-sheets", message)] * (len(pages) > 1)
    choices = {str(number): page for number, page in enumerate(pages, 1)}
    for page in filter(_comment, pages):
        choices.setdefault(_comment(page).casefold(), page)
    if chosen := choices.get(wanted.strip().casefold()):
        return chosen, []
    problem = _("There is no page {name}.", name=quote(wanted))
    raise InputError(f"{problem} {suggest(wanted, choices)}")


def _body(page: Blocks, keyword: str, width: int, options: ReadOptions, *, counted: bool) -> Body:
    if (block := page.get(keyword)) is None:
        raise no_readings()
    rows = {n: line.split() for n, line in enumerate(block.lines, block.line + 1) if line}
    if counted and len(rows) != block.announced:
        raise damaged(keyword)
    lines = list(filter(wanted_rows(options), rows))
    if wrong := [line for line in lines if len(rows[line]) != width]:
        raise misshapen(wrong[0])
    body = Body(lines, [[rows[line][i] for line in lines] for i in range(width)], options)
    body.expect(str(block.announced))
    return body


def _variable(body: Body, position: int, name: str, unit: str) -> Column:
    """Every number is padded to 15 digits, so the digits typed are lost."""
    column = body.column(position, name, tidy_symbol(unit))
    rising = len(body.lines) > 2 and bool((np.diff(column.values) > 0).all())
    timed = rising and len(body.cells) > 1 and name in ("t", "temps", "Temps")
    return replace(column, step=None, axis=timed)


def _with_uncertainties(
    columns: list[Column], top: Blocks, page: Blocks, body: Body
) -> list[Column]:
    count, stored = len(columns), _stored(page, body)
    formulas = zip(*(entries(top, k, count) for k in ("INCERTITUDE", "INCERT_TYPEB")), strict=True)
    constants = zip(entries(top, "NOM CONST"), entries(page, "VALEUR CONST"), strict=False)
    known: dict[str, str | Floats] = {**dict(constants), **{c.name: c.values for c in columns}}
    done = []
    for at, (column, texts) in enumerate(zip(columns, formulas, strict=True)):
        u = stored[at] if stored and (stored[at] > 0).any() else None
        if u is None and any(texts):
            u = _from_formulas(column, list(filter(None, texts)), known, body.notices)
        if u is not None:
            u = np.where(np.isfinite(u + column.values) & (u >= 0), u, np.nan)
        done.append(replace(column, u=u))
    return done


def _stored(page: Blocks, body: Body) -> list[Floats]:
    if "INCERT VAR" not in page:
        return []
    stored = _body(page, "INCERT VAR", len(body.cells), ReadOptions(), counted=True)
    values = page["VALEUR VAR"]
    lines = [n for n, line in enumerate(values.lines, values.line + 1) if line]
    if len(stored.lines) != len(lines):
        raise damaged("INCERT VAR")
    return [stored.numbers(at)[np.isin(lines, body.lines)] for at in range(len(body.cells))]


def _from_formulas(
    column: Column, texts: list[str], known: dict[str, str | Floats], notices: list[Notice]
) -> Floats | None:
    """Regressi adds its two formulas in quadrature."""
    fields = {"name": quote(column.name), "formula": ", ".join(map(quote, texts))}
    u = np.zeros(len(column.values))
    for text in texts:
        if (part := _evaluate(text, known)) is None:
            message = _(
                "{name} is read without its uncertainty: {formula} cannot be worked out here. "
                "Give the uncertainty yourself.",
                **fields,
            )
            notices.append(Notice("uncertainty-formula", message))
            return None
        u = np.hypot(u, part)
    return u


def _evaluate(text: str, known: dict[str, str | Floats]) -> Floats | None:
    from ...analysis.formula.numeric import evaluate
    from ...analysis.formula.parser import canonical_name, parse_formula

    if _READ_OTHERWISE.search(text):
        return None
    named = {"pi": np.array(np.pi)} | {canonical_name(key): value for key, value in known.items()}
    try:
        formula = parse_formula(text)
        used = {name: named[name] for name in formula.names}
        values = {k: parse_number(v) if isinstance(v, str) else v for k, v in used.items()}
    except (InputError, KeyError):
        return None
    result = np.asarray(evaluate(formula.root, values), dtype=np.float64)
    return result if np.isfinite(result).any() else None
