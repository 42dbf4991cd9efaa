"""Text files as editors and spreadsheets save them, and users' text as it is shown."""

import codecs
import io
from pathlib import Path
from typing import BinaryIO

from .errors import InputError
from .language import _


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.stat().st_size > limit:
            raise _too_large(path, limit)
        with path.open("rb") as file:
            return read_limited(file, path, limit)
    except OSError as error:
        raise InputError(
            _(
                "{path} cannot be read ({reason}). Check its name and folder.",
                path=path,
                reason=system_reason(error),
            )
        ) from error


def read_limited(file: BinaryIO, name: object, limit: int) -> bytes:
    data = file.read(limit + 1)
    if len(data) > limit:
        raise _too_large(name, limit)
    return data


def _too_large(path: object, limit: int) -> InputError:
    return InputError(
        _(
            "{path} is larger than the limit of {limit} MiB. Check that it is the right file.",
            path=path,
            limit=limit // 2**20,
        )
    )


def system_reason(error: OSError) -> str:
    """Why the system refused, in the user's language for the usual causes."""
    usual: dict[type[OSError], str] = {
        FileNotFoundError: _("no such file or folder"),
        PermissionError: _("permission denied, or open in another program"),
        IsADirectoryError: _("it is a folder"),
    }
    return usual.get(type(error)) or error.strerror or str(error)


def decode(data: bytes) -> str:
    """Text with LF line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        # Line by line, so that one pasted byte does not garble every µ and Ω of a UTF-8 file.
        lines = data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
        text = "".join(map(_decode_line, lines))
    return unix_lines(text.lstrip("\ufeff"))


def unix_lines(text: str) -> str:
    return io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)


def printable(text: str) -> str:
    """One line with no control character, so that a name cannot drive a terminal."""
    return "".join(c if c.isprintable() or c in "\u00a0\u202f" else " " for c in text)


def _decode_line(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = data[:400]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"
