"""A report as a LaTeX article, with its plots beside it."""

import re
import zlib
from collections.abc import Iterable, Iterator
from importlib.resources import files

from ..plots import canvas
from ..working.blocks import Equation, Prose, Table
from .latex_layout import cells, is_short, lines, plot_share, running_header, shares, shrinking
from .latex_result import result
from .latex_text import escape, formula
from .model import Block, Facts, Files, Plot, Report, TextTable

_LANGUAGES = {
    "en": r"\usepackage[english]{babel}",
    # The text already holds its French spaces: babel must not add one in 12:30.
    "fr": r"""\IfFileExists{french.ldf}{\usepackage[shorthands=off,french]{babel}%
  \AtBeginDocument{\NoAutoSpacing}}{}
\sisetup{locale=FR,exponent-product=\times}""",
}


def render(report: Report, stem: str) -> Files:
    side: Files = {}
    prefix = _safe(stem)
    title, about = running_header(report)
    text = [
        r"\documentclass[a4paper,11pt]{article}",
        files(__package__).joinpath("latex_preamble.tex").read_text(encoding="utf-8"),
        _LANGUAGES[report.lang],
        _command("runningheader", title) + f"{{{_stacked(about)}}}",
        r"\begin{document}\thispagestyle{plain}",
        *_opening(report),
    ]
    for chapter in report.chapters:
        text.append(_command("section", chapter.title))
        for section in chapter.sections:
            if section.title:
                text.append(_command("subsection", section.title))
            text += [_block(block, prefix, side) for block in section.blocks]
    return {"": "\n\n".join([*text, "\\end{document}\n"]).encode(), **side}


def _safe(stem: str) -> str:
    """A name that TeX can open. Two reports in one folder never share it."""
    safe = "-".join(re.findall("[A-Za-z0-9]+", stem)) or "plot"
    return safe if safe == stem else f"{safe}-{zlib.crc32(ascii(stem).encode()) % 2**16:04x}"


def _command(name: str, *texts: str) -> str:
    return f"\\{name}" + "".join(f"{{{escape(text)}}}" for text in texts)


def _stacked(texts: Iterable[str]) -> str:
    return r"\endgraf ".join(map(escape, texts))


def _opening(report: Report) -> Iterator[str]:
    yield rf"{{\raggedright\huge\bfseries {escape(report.title)}\par}}"
    yield rf"\smallskip{{\parskip=1pt\color{{muted}}{_stacked(report.subtitles)}\par}}\medskip"
    for headline in report.headlines:
        verdicts = "".join(rf"\smallskip {escape(verdict)}\par " for verdict in headline.verdicts)
        yield rf"\result{{{result(headline)}}}{{{escape(headline.label)}}}{{{verdicts}}}"
    yield from (_command("warning", warning) for warning in report.warnings)


def _block(block: Block, prefix: str, side: Files) -> str:
    match block:
        case Prose():
            return escape(block.text)
        case Equation():
            first, *others = map(formula, lines(block))
            rows = [rf"\mathline{{{first}}}", *(rf"\mathline[3em]{{{{}}{row}}}" for row in others)]
            return "%\n".join(rows) + (_command("mathnote", block.caption) if block.caption else "")
        case Plot():
            name = f"{prefix}-{block.name}.pdf"
            side[name] = canvas.render(block.figure, "pdf")
            return _command(f"plot{{{name}}}{{{plot_share(block)}}}", block.caption)
        case _:
            return _table(block)


def _table(table: Table | TextTable | Facts) -> str:
    header, rows = cells(table)
    columns = "".join(
        f"{'R' if i and isinstance(table, Table) else 'L'}{{{share - 0.0005:.3f}}}"
        for i, share in enumerate(shares(table))
    )
    body = [
        " & ".join(
            [escape(name) if header else _command("textcolor{muted}", name), *map(escape, rest)]
        )
        + r" \\"
        for name, *rest in rows
    ]
    titles = " & ".join(_command("textbf", title) for title in header)
    top, bottom = (rf"\toprule {titles} \\ \midrule", r"\bottomrule") if header else ("", "")
    if is_short(rows):
        kind, text = "shorttable", [top, *body, bottom]
    else:
        kind, text = "longtable", [rf"{top} \endhead {bottom} \endfoot", *body]
    return "\n".join(
        [
            rf"{{\tabletype{{{shrinking(table):.2f}}}\begin{{{kind}}}{{{columns}}}",
            *filter(None, text),
            rf"\end{{{kind}}}}}",
        ]
    )
