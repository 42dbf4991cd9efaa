"""A report as GitHub-flavoured Markdown, with its plots beside it."""

import re
from collections.abc import Iterable, Iterator
from typing import assert_never
from urllib.parse import quote

from ...vocabulary.language import _
from ...vocabulary.text import printable
from ..working.blocks import Equation, Prose, Table
from .images import image
from .model import Block, Facts, Files, Plot, Report, TextTable

# What starts markup anywhere, then what makes a bare address a link, then a line's first sign.
_MARKUP = re.compile(r"[\\`*_\[\]<>|$&~#@]|:(?=//)|(?<=www)\.|^[-+=]")
# Within plain dollars, GitHub would read these as Markdown before it sees the formula.
_FRAGILE = re.compile(r"\\[^A-Za-z]|[*\[<&]|(?<![A-Za-z])_")


def render(report: Report, stem: str) -> Files:
    files: Files = {}
    parts = [f"# {_text(report.title)}", "\\\n".join(map(_text, report.subtitles))]
    for headline in report.headlines:
        parts.append(f"**{_text(headline.text)}** ({_text(headline.label)})")
        parts += map(_text, headline.verdicts)
    parts += (f"> {_text(warning)}" for warning in report.warnings)
    for number, chapter in enumerate(report.chapters, 1):
        parts.append(f"## {number}. {_text(chapter.title)}")
        for title, blocks in chapter.sections:
            parts += [f"### {_text(title)}"] if title else []
            parts += (_block(block, stem, files) for block in blocks)
    return files | {"": ("\n\n".join(parts) + "\n").encode()}


def _block(block: Block, stem: str, files: Files) -> str:
    match block:
        case Prose():
            return _text(block.text)
        case Equation():
            return _formula(block) + (f" ({_text(block.caption)})" if block.caption else "")
        case Table():
            return "\n".join(_table(block, "--:"))
        case TextTable():
            return "\n".join(_table(block, ":--"))
        case Facts():
            return "\n".join(f"- **{_text(name)}** — {_text(value)}" for name, value in block.rows)
        case Plot():
            kind, data = image(block)
            name, caption = f"{stem}-{block.name}.{kind}", _text(block.caption)
            files[name] = data
            return f"![{caption}]({quote(name)})\n\n**{_('Figure')} {len(files)}.** {caption}"
        case _:
            assert_never(block)


def _formula(equation: Equation) -> str:
    latex = printable(equation.latex).replace(r"\,", r"\thinspace ").strip()
    # Signs that would end the formula, or escapes that a browser's typesetter does not know.
    if re.search(r"[`$]|\\text[a-z]|\\[#&_{}]", latex):
        return _text(equation.plain)
    return f"$`{latex}`$" if _FRAGILE.search(latex) else f"${latex}$"


def _table(table: Table | TextTable, alignment: str) -> Iterator[str]:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    yield line(map(_text, table.header))
    yield line([":--", *[alignment] * (len(table.header) - 1)])
    yield from (line(map(_text, row)) for row in table.rows)


def _text(text: str) -> str:
    line = _MARKUP.sub(r"\\\g<0>", printable(text).strip())
    return re.sub(r"^(\d+)([.)])(?= |$)", r"\1\\\2", line)  # it would start a numbered list
