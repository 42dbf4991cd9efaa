import pytest
from mesurage.acquisition.store.readings import StoredReading
from mesurage.publishing.displayed import displayed
from mesurage.vocabulary.language import language
from mesurage.vocabulary.reading import Scale, Status
from program import cli


def reading(value, step, status=Status.OK):
    return StoredReading(0, "U", 1, 0, 0, value, "V", Scale(10, step), status)


@pytest.mark.parametrize(
    ("value", "step", "text"),
    [(5.0, 1e-5, "5.00000 V"), (5.0, 1, "5 V"), (0.0123, 1e-5, "12.30 mV"), (0.0, 1e-3, "0.000 V")],
)
def test_a_reading_keeps_the_zeros_of_its_display(value, step, text):
    assert displayed(reading(value, step)) == text


def test_a_flag_is_said_in_the_readers_language():
    with language("fr"):
        assert displayed(reading(None, 1, Status.OVERLOAD)) == "dépassement de calibre"


def test_the_range_of_a_scopes_frequency_is_a_time():
    text = cli("measure sim:ds1054z --function freq -n 2").out
    assert " ms range" in text
    assert "Hz range" not in text
