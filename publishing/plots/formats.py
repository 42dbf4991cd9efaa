"""The files that a plot can be saved as."""

import os
from pathlib import Path

from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _

FORMATS = ("png", "svg", "pdf")


def plot_format(path: str | os.PathLike[str]) -> str:
    if (kind := Path(path).suffix.lower().lstrip(".")) not in FORMATS:
        raise InputError(
            _("{name} is not a plot's name. End it with .png, .svg or .pdf.", name=quote(path))
        )
    return kind
