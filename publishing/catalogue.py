"""The instrument catalogue, as a script, a notebook or a terminal receives it."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..config.model import Model
from ..vocabulary.language import language
from ..vocabulary.notice import Notice
from .as_html import as_html
from .as_text import as_text
from .heading import warning_lines
from .records.basic import warning_records
from .records.model import model_record, summary_record
from .working.blocks import Document, Sheet
from .working.model import describe_model, list_models


class Catalogue:
    """Instrument models. Print it to read it; each item is a model as `--json` gives it."""

    def __init__(
        self, models: Sequence[Model], lang: str, *, detailed: bool, warnings: Sequence[Notice] = ()
    ) -> None:
        self._models, self._lang, self._detailed = models, lang, detailed
        self.warnings: list[Notice] = list(warnings)
        with language(lang):
            self._records = list(map(model_record if detailed else summary_record, models))

    def as_dict(self) -> dict[str, Any]:
        return {"instruments": self._records, "warnings": warning_records(self.warnings)}

    def document(self) -> Document:
        with language(self._lang):
            if self._detailed:
                sheets: tuple[Sheet, ...] = tuple(map(describe_model, self._models))
            else:
                sheets = (list_models(self._models),)
            return Document(self._lang, "", warning_lines(self.warnings), sheets)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self._records)

    def __len__(self) -> int:
        return len(self._records)

    def __getitem__(self, index: int) -> dict[str, Any]:
        return self._records[index]

    def __str__(self) -> str:
        return as_text(self.document())

    def __repr__(self) -> str:
        return f"<Catalogue {', '.join(model.id for model in self._models)}>"

    def _repr_html_(self) -> str:
        return as_html(self.document())
