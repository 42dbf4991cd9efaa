"""The instrument models of the package, and those of the user's own folder."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import platformdirs

from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from .model import Model, read_model
from .section import Section, parse_toml, read_text

_PACKAGED = Path(__file__).parent / "instruments"


def user_folder() -> Path:
    chosen = os.environ.get("MESURAGE_INSTRUMENTS")
    usual = platformdirs.user_config_path("mesurage", appauthor=False) / "instruments"
    return Path(chosen) if chosen else usual


def model_files() -> dict[str, Path]:
    """A user's file takes the place of the package's of the same name."""
    return _files(_PACKAGED) | _files(user_folder())


def load_model(name: str, folder: Path = Path()) -> Model:
    """By its name, or by the path of its file from `folder`."""
    files, wanted = model_files(), name.strip().lower()
    if wanted.endswith(".toml"):
        return _load(folder / name.strip())
    if wanted not in files:
        problem = _("The model {name} is unknown.", name=quote(name))
        raise InputError(f"{problem} {suggest(wanted, files)}")
    return _load(files[wanted])


def identify(identity: str) -> Model | None:
    """The model that gives this reply to *IDN?."""
    letters, files = re.sub(r"[^a-z0-9]", "", identity.lower()), model_files()
    # The user's, then the likely file, so that a start seldom parses the whole catalogue.
    names = sorted(files, key=lambda name: (files[name].parent == _PACKAGED, name not in letters))
    return next((model for model in _readable(names) if model.matches(identity)), None)


def _readable(names: list[str]) -> Iterator[Model]:
    for name in names:
        with suppress(InputError):  # `instruments` reports a broken file
            yield load_model(name)


def _files(folder: Path) -> dict[str, Path]:
    return {path.stem.lower(): path for path in sorted(folder.glob("*.toml"))}


def _load(path: Path) -> Model:
    return _parse(read_text(path), path.name)


@lru_cache(maxsize=128)
def _parse(text: str, name: str) -> Model:
    file = Section({"model": Path(name).stem, **parse_toml(text, name)}, name)
    if "like" in file:
        packaged = _files(_PACKAGED)
        base = _load(packaged[file.choice("like", packaged)]).data
        # Another meter's name, identity and accuracy must never pass for this one's.
        borrowed = {k: v for k, v in base.items() if k not in ("name", "identity", "accuracy")}
        own = {key: value for key, value in file.data.items() if key != "like"}
        file = Section(borrowed | own, name)
    return read_model(file)
