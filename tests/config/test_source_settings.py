import math
from random import Random

import pytest
from mesurage.config.catalogue import identify, load_model, model_files
from mesurage.vocabulary.errors import InputError

SOURCES = [model for model in map(load_model, model_files()) if model.is_source]


@pytest.mark.parametrize(
    ("reply", "model"),
    [
        ("RIGOL TECHNOLOGIES,DP832,DP8C233203778,00.01.16", "dp832"),
        ("KORAD KA3005P V5.8 SN:03379314", "ka3005p"),
        ("KORADKA3005PV2.0", "ka3005p"),
        ("Rigol Technologies,DG1062Z,DG1ZA195006397,03.01.12", "dg1000z"),
        ("Agilent Technologies,33220A,MY44032054,2.02-2.02-22-2", "33220a"),
        ("Agilent Technologies,33522B,MY57800256,5.00-1.19-2.00-58-00", "33500b"),
        ("Siglent Technologies,SDG1032X,SDG1XDCC6R1389,1.01.01.33R1B10", "sdg1000x"),
        ("RIGOL TECHNOLOGIES,DP831,DP8F0,00.01.16", None),  # whose third channel is negative
    ],
)
def test_identity(reply, model):
    assert getattr(identify(reply), "id", None) == model


@pytest.mark.parametrize(
    ("model", "name", "asked", "taken"),
    [
        ("dp832", "voltage", 4.999, 4.99),
        ("dp832", "voltage", 0.7 + 0.1, 0.8),  # 0.7999999999999999
        ("dp832", "voltage", 30 + 4e-15, 30),
        ("dg1000z", "frequency", 12345.6789, 12345.67),
        ("33220a", "frequency", 10 ** math.log10(5000), 5000),
        ("33220a", "offset", -1.2349, -1.234),
    ],
)
def test_rounding(model, name, asked, taken):
    assert load_model(model).settable(1, {name: asked}) == {name: taken}


@pytest.mark.parametrize("model", SOURCES, ids=lambda model: model.id)
def test_rounding_never_crosses_a_limit(model):
    chance = Random(1)
    for name, span in model.settings.items():
        for _ in range(200):
            value = span.low + (span.high - span.low) * chance.random() ** chance.choice((1, 9))
            taken = model.settable(1, {name: value})[name]
            assert span.low <= taken <= span.high
            assert -1e-11 * abs(value) <= abs(value) - abs(taken) < 1.001 * span.step_at(value)
            assert model.settable(1, {name: taken})[name] == taken


@pytest.mark.parametrize(
    ("model", "channel", "settings", "words"),
    [
        ("dp832", 3, {"voltage": 5.001}, "on channel 3. Choose from 0.V to 5.V"),
        ("dp832", 1, {"voltage": -0.001}, "cannot set voltage"),
        ("dp832", 1, {"current": math.nan}, "cannot set current"),
        ("dp832", 1, {"current": math.inf}, "cannot set current"),
        ("dp832", 1, {"current": 1e308}, "cannot set current"),
        ("dp832", 0, {}, "no such channel"),
        ("ka3005p", 1, {"frequency": 1}, "Choose from: voltage, current"),
        ("33220a", 1, {"amplitude": 0.01}, "cannot set amplitude"),
        ("33220a", 1, {"amplitude": 10, "offset": -5.1}, "peaks"),
    ],
)
def test_refusals(model, channel, settings, words):
    with pytest.raises(InputError, match=words):
        load_model(model).settable(channel, settings)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('like = "34461a"\nsettings.voltage = { high = 1, step = 1 }', "Only a supply"),
        ('like = "dp832"\nsettings.voltage = { high = 1, step = 1 }', "current: This key"),
        ('like = "dp832"\nchannels = 2', "one for each channel"),
    ],
)
def test_mistakes_in_a_file(tmp_path, text, words):
    (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        load_model("mine.toml", tmp_path)
