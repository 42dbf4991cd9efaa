import json

import mesurage
import pytest
from mesurage.config.catalogue import model_files
from program import cli


def test_list_has_every_model():
    listed = {one["model"]: one for one in json.loads(cli("instruments --json").out)["instruments"]}
    assert set(listed) == set(model_files())
    keys = ("kind", "protocol", "accuracy_status")
    assert [listed["ut61e"][key] for key in keys] == ["multimeter", "es51922", "recalled"]
    assert listed["34401a"]["accuracy_by_function"]["freq"] == "missing"


@pytest.mark.parametrize("name", model_files())
def test_every_model_is_described(name):
    found = mesurage.instruments(name, lang="fr")
    assert found[0]["example"] in str(found)
    assert str(found).count("Origine (") == len(found[0]["accuracy"])
    assert (
        json.loads(json.dumps(found.as_dict(), allow_nan=False))["instruments"][0]["model"] == name
    )


def test_broken_file_hides_no_other(tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text("protocol = ", encoding="utf-8")
    monkeypatch.setenv("MESURAGE_INSTRUMENTS", str(tmp_path))
    found = mesurage.instruments()
    assert len(found) == len(model_files()) - 1
    assert "mine.toml" in found.warnings[0].message


def test_working_shows_each_adder_in_the_unit_of_the_values():
    given = {"unit": "kΩ", "model": "34461a", "function": "ohm", "range": 1}
    text = str(mesurage.series(["0.500000"], **given, lang="en")).replace("\u00a0", " ")
    assert "Added for two wires without a null: 0.0002 kΩ" in text
    assert "+ 0.0002 kΩ = 0.00026 kΩ" in text


@pytest.mark.parametrize(("model", "prose"), [("34461a", "warm-up"), ("ut61e", "memory")])
def test_french_working_has_no_english_prose(model, prose):
    given = {"unit": "V", "model": model, "function": "dcv"}
    assert prose in str(mesurage.series(["5.000"], **given, lang="en"))
    assert prose not in str(mesurage.series(["5.000"], **given, lang="fr"))
