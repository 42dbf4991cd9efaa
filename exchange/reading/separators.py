"""What separates the cells of a text, and the rows that follow from it."""

import csv
import io
import re

from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ..table import ReadOptions
from .cells import Row, amount, familiar_unit, is_moment, is_value
from .moments import has_day
from .sheet import is_comment

SPACE = " "
NONE = "\x1f"  # a single column
_NAMED = {"tab": "\t", "\\t": "\t", "space": SPACE, "comma": ",", "semicolon": ";"}
_WORD = re.compile(r'"[^"]*"|[^ \t]+')


def choose_separator(lines: list[str], options: ReadOptions) -> tuple[str, list[Notice]]:
    if options.separator is not None:
        mark = _NAMED.get(options.separator.lower(), options.separator)
        if len(mark) != 1 or mark.isalnum() or mark in '"\n\r':
            raise InputError(
                _("{text} cannot separate cells. Choose , ; tab or space.", text=quote(mark))
            )
        return mark, []
    lines = [line[:2000] for line in lines if line.strip() and not is_comment(line.strip())]
    data = [line for line in lines if re.match(r"""[\s"';,|(]*[-+−]?[.,]?\d(?!/[^\d])""", line)]
    heading = lines[lines.index(data[0]) - 1] if data and data[0] != lines[0] else ""
    data = (data or [line for line in lines if re.search(r"\d", line)])[-60:]
    for mark in ";\t|":
        count = sum(mark in (line.strip() if mark == "\t" else line) for line in data)
        if 2 * count > len(data) or (count and mark in heading):
            return mark, []
    padded = any(line != line.strip("\t") for line in (heading, *data[:1]))
    if padded and ("\t" in heading or not any(re.search("[ ,]", line.strip()) for line in data)):
        return "\t", []
    if 3 * sum(is_value(line.strip().strip('"')) for line in data) >= 2 * len(data):
        return _single(data, heading, options)
    comma, space = _score(data, ","), _score(data, SPACE)
    spaced = space > comma or (space == comma and not any(", " in line for line in data))
    return SPACE if spaced and any(" " in line.strip() for line in data) else ",", []


def _single(data: list[str], heading: str, options: ReadOptions) -> tuple[str, list[Notice]]:
    """Each line reads as one number, but 1,5 and 1 500 could be two."""
    commas = [line for line in data if "," in line and '"' not in line]
    named = bool(re.search(r",(?! )|, (?!en |in )", re.sub(r'"[^"]*"|\(.*?\)', "", heading)))
    paired = len(commas) == len(data) and (named or options.decimal == "point")
    if options.decimal != "comma" and (paired or (named and ", " not in heading)):
        return ",", []
    spaced = [line for line in data if len(_words(line)) > 1]
    if spaced and len(spaced) == len(data) and len(_words(heading)) == len(_words(data[0])):
        return SPACE, []
    doubt = commas if not options.decimal and (not heading or named) else []
    doubt = doubt or spaced
    if len(doubt) < len(data) or not doubt:
        return NONE, []
    message = _(
        "{text} was read as one number. If it is two, add --separator {mark}.",
        text=quote(doubt[0]),
        mark="space" if doubt is spaced else ",",
    )
    return NONE, [Notice("separator-assumed", message)]


def _score(lines: list[str], mark: str) -> float:
    """The share of the text that reads as values."""
    rows = [_words(line) if mark == SPACE else next(csv.reader([line])) for line in lines]
    cells = [text for row in rows for cell in row if (text := cell.strip().strip('"'))]
    return sum(map(is_value, cells)) / max(1, len(cells))


def split_rows(text: str, mark: str, first_line: int) -> list[Row]:
    if mark == SPACE:
        return [Row(n, _words(line)) for n, line in enumerate(text.split("\n"), first_line)]
    if '"' not in text:
        return [Row(n, line.split(mark)) for n, line in enumerate(text.split("\n"), first_line)]
    reader = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True)
    rows, line = [], first_line
    try:
        for cells in reader:
            following = first_line + reader.line_num
            if following > line + 1 and _swallows_rows(cells, mark):
                raise csv.Error
            rows.append(Row(line, cells))
            line = following
    except csv.Error as error:
        raise InputError(
            _("Line {line} opens a quotation mark that is not closed. Remove it.", line=line)
        ) from error
    return rows


def _swallows_rows(cells: list[str], mark: str) -> bool:
    inner = (line for cell in cells for line in cell.split("\n")[1:])
    return any(is_value(part.strip()) for line in inner for part in line.split(mark))


def _words(line: str) -> list[str]:
    """Cells set apart by spaces, where "12 mV", "U (V)" and "1 ± 2" are one cell each."""
    line = re.sub(r"^\s*(#|//|%) +", r"\1 \0", line).strip()
    words: list[str] = []
    for word in _WORD.findall(line.replace(" \0", "\u00a0")):
        if words and _continues(words[-1], word):
            words[-1] += f" {word}"
        else:
            words.append(word.strip('"'))
    wide = re.split(r" {2,}|\t", line.replace("\0", ""))
    return wide if len(wide) > 1 and '"' not in line and not any(map(is_value, words)) else words


def _continues(before: str, word: str) -> bool:
    if word in ("±", "+/-") or before.endswith(("±", "+/-")):
        return True
    if word[0] in "([":
        return before[0] not in "([" and not word[1:2].isdigit()
    if ":" in word:
        return has_day(before) and ":" not in before and is_moment(word)
    return not word[-1].isdigit() and bool(familiar_unit(word) and amount(before))
