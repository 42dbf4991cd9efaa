"""The text in a file's bytes."""

import re

from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ...vocabulary.text import decode

# What Western words and units do not look like: a sign inside a word, or a run of accents.
_GARBLED = re.compile(
    r"[\ufffdŽ‚ƒ„†‡ˆ‰Š‹›¡¢¤¥¦¨©ª«¬¯´¶¸½¾¿æøÙ](?:\w|\))|[À-ÿ]{3}|\(ê\)|[kM]ê|\ufffd"
)


def read_text(data: bytes, encoding: str | None) -> tuple[str, list[Notice]]:
    if encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff"), []
        except (LookupError, ValueError) as error:
            raise InputError(
                _(
                    "The file cannot be read as {encoding}. Leave out --encoding, or try utf-8, "
                    "cp1252, cp850 or mac-roman.",
                    encoding=quote(encoding),
                )
            ) from error
    text = decode(data)
    top = text[:20_000]
    if re.search(r"[\x00-\x08\x0e-\x19]", top) or top.startswith("%PDF"):
        raise InputError(_("This file is neither text nor a workbook. Save the table as CSV."))
    odd = _GARBLED.search(top)
    if not odd or odd[0].encode() in data[:80_000] or b"\0" in data[:400]:
        return text, []
    message = _(
        "The file was read as Windows-1252, which gives {text}. If that is wrong, add --encoding, "
        "as in cp850 or mac-roman.",
        text=quote(top[max(0, odd.start() - 10) : odd.end() + 10]),
    )
    return text, [Notice("encoding-assumed", message)]
