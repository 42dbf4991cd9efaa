"""The counted blocks of a Regressi .rw3 file."""

import re
from typing import NamedTuple

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ...vocabulary.text import decode

_MARKER = re.compile(r"(£|&)([0-9]{1,9}) +([A-Za-z].*)")
# Regressi keeps its Greek letters in bytes 80 to 9F.
_PRIVATE = dict(enumerate("αβχδεφγηλ‰νπθρστω‘’ξψζΔΦΓΛΠΘΣΩΞΨ", 0x80))
# An editor that saves the file again takes these bytes for Windows-1252.
_SAVED_AGAIN = {
    ord(bytes([code]).decode("cp1252", "ignore") or chr(code)): letter
    for code, letter in _PRIVATE.items()
}


class Block(NamedTuple):
    line: int  # of its marker
    announced: int
    lines: list[str]


Blocks = dict[str, Block]


def split_blocks(data: bytes) -> tuple[Blocks, list[Blocks]]:
    """The blocks of the whole file, and those of each page."""
    lines = _decode(data).removesuffix("\n").split("\n")
    top: Blocks = {}
    pages: list[Blocks] = []
    inner: Blocks = {}
    block, keyword = Block(0, 0, []), ""
    for number, line in enumerate(lines, 1):
        found = _MARKER.fullmatch(line.strip())
        if not found or (keyword.startswith("MEMO") and len(block.lines) < block.announced):
            block.lines.append(line.strip())
            continue
        block, keyword = Block(number, int(found[2]), []), found[3]
        if keyword == "PAGE COMMENT":
            pages.append(inner := {keyword: block})
        elif found[1] == "£":
            top[keyword] = block
        elif keyword == "VALEUR VAR" and (keyword in inner or not pages):
            raise damaged("PAGE COMMENT")
        else:
            inner.setdefault(keyword, block)
    return top, pages


def entries(blocks: Blocks, keyword: str, count: int | None = None) -> list[str]:
    """The lines of a block, which must number `count` if it is there. Empty ones if it is not."""
    if (block := blocks.get(keyword)) is None:
        return [""] * (count or 0)
    lines, rest = block.lines[: block.announced], block.lines[block.announced :]
    if len(lines) != block.announced or any(rest) or count not in (None, len(lines)):
        raise damaged(keyword)
    return [line.translate(_SAVED_AGAIN) for line in lines]


def damaged(keyword: str) -> InputError:
    return InputError(
        _(
            "This Regressi file is cut short or damaged at its block {block}. Save it again "
            "from Regressi.",
            block=keyword,
        )
    )


def _decode(data: bytes) -> str:
    if re.search(rb"[\r\n]\xa3[0-9]", data):
        data = data.removeprefix(b"\xef\xbb\xbf").decode("latin-1").encode()
    return decode(data).translate(_PRIVATE)
