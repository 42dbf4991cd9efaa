"""A report as a PDF. Typst reads it as data, so no text of a user's is ever taken for markup."""

import json
import re
import tempfile
from importlib.resources import files
from pathlib import Path

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ...vocabulary.text import printable
from ..plots import canvas
from ..working.blocks import Equation, Prose, Table
from .latex_layout import cells, is_short, lines, plot_share, running_header, shares, shrinking
from .latex_tree import true_minus
from .model import Block, Files, Headline, Plot, Report

_NOT_IN_THE_FONTS = re.compile("[\u0590-\u1cff\u2600-\U0010ffff]")


def render(report: Report, stem: str) -> Files:
    try:
        import typst
    except ImportError as error:
        raise InputError(
            _(
                "A PDF report needs one more package. Install it with {command}, "
                "or ask for an .html report and print it.",
                command='pip install "mesurage[pdf]"',
            )
        ) from error
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        data = json.dumps(_legible(_data(report, folder)))
        (folder / "report.json").write_text(data, encoding="utf-8")
        main = folder / "report.typ"
        main.write_bytes(files(__package__).joinpath("typst_report.typ").read_bytes())
        return {"": typst.compile(str(main), root=name, ignore_system_fonts=True)}


def _data(report: Report, folder: Path) -> dict[str, object]:
    body: list[dict[str, object]] = []
    for chapter in report.chapters:
        body.append({"kind": "heading", "level": 1, "text": chapter.title})
        for section in chapter.sections:
            if section.title:
                body.append({"kind": "heading", "level": 2, "text": section.title})
            body += [_block(block, folder) for block in section.blocks]
    return {
        "lang": report.lang,
        "title": report.title,
        "author": report.author,
        "subtitles": report.subtitles,
        "header": running_header(report),
        "results": [(_unbroken(one), one.label, one.verdicts) for one in report.headlines],
        "warnings": report.warnings,
        "body": body,
    }


def _unbroken(headline: Headline) -> str:
    """A line may end between two words, but not inside a quantity."""
    name = headline.name if headline.text.startswith(headline.name) else ""
    rest = true_minus(headline.text.removeprefix(name))
    return name + re.sub(r"(?<=[=±×\d⁰¹²³⁴⁵⁶⁷⁸⁹)]) (?!\(k)| (?==)", "\u00a0", rest)


def _block(block: Block, folder: Path) -> dict[str, object]:
    match block:
        case Prose():
            return {"kind": "prose", "text": block.text}
        case Equation():
            return {"kind": "equation", "lines": lines(block), "text": block.caption}
        case Plot():
            name = f"{block.name}.svg"
            (folder / name).write_bytes(canvas.render(block.figure, "svg"))
            return {"kind": "plot", "file": name, "share": plot_share(block), "text": block.caption}
        case _:
            header, rows = cells(block)
            layout = {
                "shares": shares(block),
                "scale": shrinking(block),
                "figures": isinstance(block, Table),
            }
            return {
                "kind": "table",
                "header": header,
                "rows": rows,
                "short": is_short(rows),
                **layout,
            }


def _legible(data: object) -> object:
    """A character that the fonts lack is named by its Unicode number, not left as an empty box."""
    match data:
        case str():
            return _NOT_IN_THE_FONTS.sub(lambda found: f"[U+{ord(found[0]):04X}]", printable(data))
        case dict():
            return {key: _legible(value) for key, value in data.items()}
        case list() | tuple():
            return [_legible(item) for item in data]
    return data
