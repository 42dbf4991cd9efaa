import codecs

import pytest
from mesurage.config.bench import Schedule
from mesurage.config.overrides import Overrides, load_bench
from mesurage.vocabulary.accuracy import Accuracy
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.language import language

BENCH = """\
title = "Loi d’Ohm, été"

[instruments.voltmeter]
address = "TCPIP::192.0.2.10::5025::SOCKET"
model = "34461a"

[instruments.ammeter]
address = "COM3"
model = "ut61e"

[quantities.U]
instrument = "voltmeter"
function = "dcv"
range = "10 V"

[quantities.I]
instrument = "ammeter"
function = "dci"
range = "220 µA"
accuracy = "±(0,5%L + 10 dgt)"

[quantities.R]
formula = "U / I"
unit = "ohm"
reference = "470 ohm ± 1 % rect"

[schedule]
count = 10
every = "0,5 s"
"""


@pytest.fixture
def load(tmp_path):
    def load(content, **schedule):
        path = tmp_path / "bench.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_bench(path, Overrides(schedule or {}))

    return load


def test_bench_is_read(load):
    bench = load(BENCH)
    assert bench.title == "Loi d’Ohm, été"
    assert [x.model.id for x in bench.instruments.values()] == ["34461a", "ut61e"]
    assert [(q.setup.range, q.unit) for q in bench.measured.values()] == [(10, "V"), (2.2e-4, "A")]
    assert bench.measured["I"].accuracy == Accuracy(0.005, digits=10)
    assert bench.derived["R"].formula == "U / I"
    assert bench.schedule == Schedule(count=10, every=0.5)


def test_options_take_the_place_of_the_schedule(load):
    assert load(BENCH, duration="48 h", count=None).schedule == Schedule(None, 172800, 0.5)
    with pytest.raises(InputError, match=r"^count must be"):
        load(BENCH, count=0)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "cp1252"),
        (b"", "utf-8"),
    ],
)
def test_file_saved_by_notepad_reads_the_same(load, mark, encoding, line_end):
    saved, clean = load(mark + BENCH.replace("\n", line_end).encode(encoding)), load(BENCH)
    assert (saved.file.data, saved.text) == (clean.file.data, BENCH)


@pytest.mark.parametrize(
    "content",
    [
        BENCH.encode() + "# pasted: é".encode("cp1252"),
        BENCH.replace(" = ", "\u00a0= "),
        BENCH.replace("count = 10", 'count = "10"'),
    ],
    ids=["stray-byte", "no-break-spaces", "quoted-count"],
)
def test_pasted_text_reads_the_same(load, content):
    bench = load(content)
    assert (bench.title, bench.schedule.count) == ("Loi d’Ohm, été", 10)
    assert bench.measured["I"].setup.range == 2.2e-4


MISTAKES = [
    ("title", "titel", "titel", "Did you mean title?"),
    ("title", "format = 2\ntitle", "format", "Upgrade"),
    ('"COM3"', '"CON3"', "instruments.ammeter.address", "Write COM3"),
    ('"COM3"', '"192.0.2.10:5025"', "instruments.ammeter.address", "same address"),
    ('"COM3"', '"sim:34401a"', "instruments.ammeter.model", "another model"),
    ('address = "COM3"', "", "instruments.ammeter.address", "missing"),
    ('"34461a"', '"34416a"', "instruments.voltmeter.model", "Did you mean 344"),
    ('"34461a"', "34461", "instruments.voltmeter.model", "quotes"),
    ('"ut61e"', '"ut61e"\ntimeout = "2 h"', "instruments.ammeter.timeout", "one hour"),
    ('"ut61e"', '"ut61e"\ncalibration = "5y"', "instruments.ammeter.calibration", "1y"),
    ('"ut61e"', '"ut61e"\nlink.framing = "9X"', "instruments.ammeter.link.framing", "8N1"),
    ('= "voltmeter"', '= "voltmetre"', "quantities.U.instrument", "Did you mean voltmeter?"),
    ('"dcv"', '"volts"', "quantities.U.function", "dcv"),
    ('"dcv"\nrange = "10 V"', '"vpp"', "quantities.U.function", "has no function"),
    ('"10 V"', '"20 V"', "quantities.U.range", "100 mV; 1 V; 10 V"),
    ('"10 V"', '"10 A"', "quantities.U.range", "cannot be converted"),
    ('"10 V"', "nan", "quantities.U.range", "not a number"),
    ('"10 V"', "true", "quantities.U.range", "not a number"),
    ('range = "10 V"', "nplc = 3", "quantities.U.nplc", "10 NPLC"),
    ('range = "10 V"', "probe = 10", "quantities.U.probe", "oscilloscope"),
    ('range = "10 V"', "channel = 2", "quantities.U.channel", "no such channel"),
    ("10 dgt", "10 mV", "quantities.I.accuracy", "cannot be read"),
    ('unit = "ohm"', 'units = "ohm"', "quantities.R.units", "Did you mean unit?"),
    ("count = 10", "count = 2.5", "schedule.count", "whole number"),
    ("count = 10", 'duration = "1 h 15"', "schedule.duration", "unknown"),
    ('"0,5 s"', '"-1 s"', "schedule.every", "at least 0"),
    ("[schedule]", "[[schedule]]", "schedule", "must be a section"),
    ('"0,5 s"', "0,5", "line 29", "straight quotes"),
    ('"dcv"', "“dcv”", "line 13", "straight quotes"),
    ("[quantities.I]", "[quantities.U]", "line 16", "only once"),
]


@pytest.mark.parametrize(("right", "wrong", "key", "advice"), MISTAKES)
def test_mistake_is_named_with_its_key(load, right, wrong, key, advice):
    with pytest.raises(InputError) as english:
        load(BENCH.replace(right, wrong))
    assert str(english.value).startswith(f"bench.toml, {key}: ")
    assert advice in str(english.value)
    with language("fr"), pytest.raises(InputError) as french:
        load(BENCH.replace(right, wrong))
    assert str(french.value).startswith(f"bench.toml, {key.replace('line', 'ligne')}\u00a0: ")


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04\xff\x00", b"a = " + b"[" * 5000])
def test_file_that_is_no_bench(load, content):
    with pytest.raises(InputError, match=r"^bench\.toml, "):
        load(content)
