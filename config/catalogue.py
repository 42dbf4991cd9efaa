"""The instrument models that the package knows."""

import re
from functools import cache
from pathlib import Path

from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from .model import Model, read_model
from .section import Section, parse_toml, read_text


def model_files() -> dict[str, Path]:
    return {path.stem.lower(): path for path in sorted(_packaged().glob("*.toml"))}


def load_model(name: str) -> Model:
    files, wanted = model_files(), name.strip().lower()
    if wanted not in files:
        problem = _("The model {name} is unknown.", name=quote(name))
        raise InputError(f"{problem} {suggest(wanted, files)}")
    return _load(files[wanted])


def identify(identity: str) -> Model | None:
    """The model that gives this reply to *IDN?."""
    letters = re.sub(r"[^a-z0-9]", "", identity.lower())
    # The likely file first, so that a start seldom parses the whole catalogue.
    names = sorted(model_files(), key=lambda name: name not in letters)
    return next((model for model in map(load_model, names) if model.matches(identity)), None)


def _packaged() -> Path:
    return Path(__file__).parent / "instruments"


@cache
def _load(path: Path) -> Model:
    return read_model(Section(parse_toml(read_text(path), path.name), path.name))
