"""Every meter and scope of the catalogue goes through the same checks, over the whole chain.

Faults are in test_faults.py, where each protocol meets each kind; here each model meets a few.
"""

import json
import time

import mesurage
import pytest
from mesurage.acquisition import contact
from mesurage.config.catalogue import load_model, model_files
from mesurage.drivers import refresh
from mesurage.drivers.protocols import driver_class
from mesurage.simulators.signals import default_value
from program import cli, write
from simulated import simulate

MODELS = [model for model in map(load_model, model_files()) if not model.is_source]
each_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: model.id)


def run(tmp_path, model, functions, faults=(), count=2, true=""):
    instruments = "".join(
        f'[instruments.{name}]\naddress = "sim:{model.id}"\nfaults = {json.dumps(faults)}\n'
        f'[quantities.{name}]\ninstrument = "{name}"\nfunction = "{name}"\n{true}\n'
        for name in functions
    )
    bench = write(tmp_path, f"{instruments}[schedule]\ncount = {count}\ngive_up = 20")
    return mesurage.run(bench, seed=1, speed=50)


def first_function(model):
    return "vpp" if model.kind == "oscilloscope" else "dcv"


def test_the_size_of_the_catalogue():
    linked = [model for model in MODELS if model.protocol != "manual"]
    assert len(linked) >= 25
    assert len({model.protocol for model in linked}) >= 12


@each_model
def test_every_function_finds_the_true_value_within_its_limit(tmp_path, model):
    functions = [
        name for name in model.functions if name not in ("vrms", "vmean", "phase", "delay")
    ]
    results = run(tmp_path, model, functions)
    assert [result.name for result in results] == functions
    for result in results:
        true, ranges = default_value(result.name), result.as_dict()["ranges"]
        used = max(ranges, key=lambda one: one["resolution"] or 0)
        assert result.n == 2
        assert used["origin"] or used["status"] == "missing"
        noise = 8 * (used["resolution"] or 1e-5 * true)
        assert abs(result.value - true) <= used["half_width"] + noise, result.name
        sure = used["status"] in ("cross-checked", "sourced", "second-hand")
        assert sure or any(notice.code.startswith("accuracy-") for notice in result.warnings)


@each_model
def test_a_lost_link_and_an_overload_spoil_nothing(tmp_path, monkeypatch, model):
    monkeypatch.setattr(contact, "RETRY_SECONDS", (0.0, 0.01))
    faults = ["overload after=1", "drop after=4 for=1s"]
    (result,) = run(tmp_path, model, [first_function(model)], faults, 7, "simulation.value = 3")
    statuses = [row["status"] for row in cli("export --format json").json["readings"]]
    assert {"overload", "clipped"} & set(statuses)
    assert (statuses.count("gap"), statuses[-1]) == (1, "ok")
    assert result.value == pytest.approx(3, rel=0.1)


@each_model
def test_a_model_that_can_name_itself_is_found(model, monkeypatch):
    if not (model.identity and driver_class(model).answers_idn):
        assert cli(f"instruments {model.id}").code == 0
        return
    monkeypatch.setattr(refresh, "sleep", lambda seconds: time.sleep(seconds / 100))
    with simulate(model.id, speed=200) as simulator:
        found = cli(f"measure {simulator.address} --function {first_function(model)} -n 1 --json")
    assert found.json["instruments"][0]["model"] == model.id
