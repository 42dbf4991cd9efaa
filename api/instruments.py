"""The instrument models that Mesurage knows."""

from ..config.catalogue import load_model, model_files
from ..publishing.catalogue import Catalogue
from ..vocabulary.errors import InputError
from ..vocabulary.language import language
from ..vocabulary.notice import Notice
from ..vocabulary.writing import choose_style


def instruments(model: str | None = None, *, lang: str | None = None) -> Catalogue:
    """Every model; or one, with its ranges, its accuracy tables and how to connect it."""
    lang = choose_style(lang).lang
    with language(lang):
        if model is not None:
            return Catalogue([load_model(str(model))], lang, detailed=True)
        models, warnings = [], []
        for name in sorted(model_files()):
            try:
                models.append(load_model(name))
            except InputError as error:
                warnings.append(Notice("model-unreadable", str(error)))
        return Catalogue(models, lang, detailed=False, warnings=warnings)
