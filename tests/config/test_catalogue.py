import csv

import pytest
from mesurage.config.catalogue import identify, load_model, model_files
from mesurage.config.specification import Conditions, specify
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.reading import Scale


@pytest.mark.parametrize("name", model_files())
def test_every_table_names_its_origin_and_real_ranges(name):
    model = load_model(name)
    assert model.id == name
    for table in model.tables:
        assert table.origin
        ranges = {x for function in table.functions for x in model.functions[function].ranges}
        assert {row.range for row in table.rows} <= {*ranges, None}


@pytest.mark.parametrize(
    ("reply", "model"),
    [
        ("HEWLETT-PACKARD,34401A,0,11-5-3", "34401a"),
        ("Agilent Technologies,34461A,MY00034401A,A.02.14", "34461a"),
        ("Keysight Technologies,34465A,MY0,A.03.01", "34465a"),
        ("RIGOL TECHNOLOGIES,DS1104Z Plus,DS1ZA0,00.04.04.SP4", "ds1054z"),
    ],
)
def test_identity(reply, model):
    assert identify(reply).id == model


def test_unknown_model():
    assert identify("ACME,Toaster,34461A,1.0") is None
    with pytest.raises(InputError, match=r"Did you mean ut61e\?"):
        load_model("UT-61E")


def reference_rows(corpus, model):
    for path in sorted(corpus.glob("instruments/accuracy*.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            yield from (row for row in csv.DictReader(file) if row["model"] == model.name)


@pytest.mark.parametrize("name", ["34401a", "34461a", "34465a", "ut61e"])
def test_rows_agree_with_the_reference_tables(corpus, name):
    model = load_model(name)
    rows = list(reference_rows(corpus, model))
    assert len(rows) == sum(len(table.rows) for table in model.tables) > 0
    for row in rows:
        function = (
            row["function"].lower().replace("res", "ohm4" if "ohm4" in model.functions else "ohm")
        )
        full, step, low, high, of_reading, of_range, digits = (
            float(row[key] or 0)
            for key in (
                "range",
                "resolution",
                "freq_min_hz",
                "freq_max_hz",
                "pct_reading",
                "pct_range",
                "digits",
            )
        )
        hz = (low + high) / 2
        reading = hz if function == "freq" else full / 4
        stated = specify(
            model, function, Scale(full, step), reading, Conditions(row["interval"], hz)
        )
        limit = (of_reading * reading + of_range * full) / 100 + digits * step
        assert stated.status == row["status"], row
        assert stated.accuracy.limit(reading, full, step) == pytest.approx(
            limit, rel=1e-9, abs=0
        ), row
        if digits:
            ranges = model.functions[function]
            assert ranges.resolutions[ranges.ranges.index(full)] == step, row
