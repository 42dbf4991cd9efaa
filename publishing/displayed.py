"""One reading, as its instrument would show it."""

from decimal import Decimal

from ..acquisition.store.readings import StoredReading
from ..vocabulary.reading import Status, status_words
from ..vocabulary.writing import write_number


def displayed(reading: StoredReading | None) -> str:
    if reading is None:
        return ""
    if reading.value is None or reading.status != Status.OK:
        return status_words(reading.status)
    step = reading.scale.resolution
    figures = Decimal(reading.value).adjusted() - Decimal(repr(step)).adjusted() + 1 if step else 7
    figures = min(max(figures, 1), 9)
    return write_number(reading.value, figures, reading.unit, prefix=True, zeros=bool(step))
