import csv
import re
from pathlib import Path
from runpy import run_path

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


def test_table_in_the_manual_is_current():
    script = run_path(str(Path(__file__).parents[2] / "scripts" / "instrument_table.py"))
    page = script["PAGE"].read_text(encoding="utf-8")
    assert script["table"]() in page, "Run scripts/instrument_table.py"


def reference_rows(corpus):
    """Each row of the reference tables that a model can use, with that model and its function."""
    models = [load_model(name) for name in model_files()]
    for path in sorted(corpus.glob("instruments/accuracy*.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        for row in rows:
            function = row["function"].lower().replace("res", "ohm")
            names = re.findall(r"[0-9a-z+]+", row["model"].lower().split()[-1])
            for model in models:
                maker = row["model"].split()[0] == model.name.split()[0]
                if maker and function in model.functions and model.id.endswith(tuple(names)):
                    wires = function == "ohm" and "4-wire" in row["conditions"]
                    four = wires and float(row["range"]) not in model.functions["ohm"].ranges
                    yield model, "ohm4" if four else function, row


def test_rows_agree_with_the_reference_tables(corpus):
    seen, lacking = set(), set()
    for model, function, row in reference_rows(corpus):
        keys = "range resolution freq_min_hz freq_max_hz pct_reading pct_range digits"
        keys += " tc_pct_reading_per_c tc_pct_range_per_c"
        full, step, low, high, *terms = (float(row[key] or 0) for key in keys.split())
        ranges = model.functions[function]
        if full and full not in ranges.ranges:
            lacking.add((model.id, function, full))
            continue
        hz = (low + high) / 2
        reading = hz if function == "freq" else full / 4
        conditions = Conditions(row["interval"] or None, hz)
        stated = specify(model, function, Scale(full, step), reading, conditions)
        found = stated.row or stated.accuracy
        assert stated.status == row["status"], row
        figures = [100 * found.of_reading, 100 * found.of_range, found.digits]
        assert figures == pytest.approx(terms[:3], rel=1e-9, abs=0), row
        if found.digits:
            assert ranges.resolutions[ranges.ranges.index(full)] == step, row
        if any(terms[3:]):
            edge = 23 + int(re.search(r"- (\d)", row["temperature_band"])[1])
            warm = Conditions(conditions.interval, hz, ambient=edge + 1)
            each = specify(model, function, Scale(full, step), reading, warm).adders[-1].accuracy
            assert [100 * each.of_reading, 100 * each.of_range] == pytest.approx(terms[3:]), row
        seen.add(model.id)
    assert {"34401a", "34461a", "34465a", "ut61e", "keithley2000", "ut61e+"} <= seen
    assert not lacking
