"""A plain SCPI meter: it has no range query, no buffer, and its own style of numbers."""

from ..scpi import Handler
from .scpi import ScpiMeter


class GenericMeter(ScpiMeter):
    error_form = '{code},"{text}"'

    def handlers(self) -> dict[str, Handler]:
        return {form: act for form, act in super().handlers().items() if "COUNt" not in form}

    def _write_reading(self, value: float) -> str:
        return f"{value:+.6e}"
