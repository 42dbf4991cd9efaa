import json

import mesurage
import pytest
from mesurage.drivers.trace import follow, tracing
from program import cli
from replay import Replay, connections
from scripted import CLOSE
from transcripts import METER
from ut61e_frames import ohm_frame


def events(path):
    return [json.loads(line) for line in path.read_text(encoding="ascii").splitlines()[1:]]


def readings(address, **options):
    mesurage.measure(address, n=4, **options)
    rows = cli("export last --format csv").out.splitlines()[1:]
    return [row.split(",")[2:] for row in rows]


@pytest.mark.parametrize("options", [{"model": "34401a"}, {"model": "ut61e", "function": "ohm"}])
def test_a_replay_gives_the_same_readings(serve, tmp_path, options):
    if options["model"] == "ut61e":
        address = serve(stream=[ohm_frame(str(n), 1) for n in range(1, 9000)]).serial_address
    else:
        address = serve(METER | {"READ?": [f"+{n}.00000000E+00" for n in range(1, 9)]}).address
    with tracing(tmp_path / "t"):
        recorded = readings(address, **options)
    assert len({row[0] for row in recorded}) == 4
    with Replay(tmp_path / "t") as replay:
        assert readings(replay.address, **options) == recorded
    assert replay.mismatches == []


def test_a_lost_link_is_replayed_too(serve, tmp_path):
    replies = ["+1.00000000E+00", CLOSE, "+2.00000000E+00"]
    with tracing(tmp_path / "t"):
        recorded = readings(serve(METER | {"READ?": replies}).address)
    first, _second = connections(tmp_path / "t")
    assert [e["cause"] for e in first if e["event"] == "fault"] == ["disconnected"]
    assert (first[0]["event"], first[1]["data"], first[-1]["event"]) == ("open", "*IDN?\n", "close")
    with Replay(tmp_path / "t") as replay:
        assert readings(replay.address) == recorded


def test_a_changed_driver_is_noticed(serve, reach, tmp_path):
    path = tmp_path / "t"
    with tracing(path):
        reach(serve(METER).address).close()
    path.write_text(path.read_text().replace("*IDN?", "*OPT?"))
    with Replay(path) as replay, pytest.raises(mesurage.InstrumentError):
        reach(replay.address)
    assert replay.mismatches == [(b"*OPT?\n", b"*IDN?\n")]


def test_a_full_trace_still_shows_what_led_to_a_fault(tmp_path):
    path = tmp_path / "t"
    with tracing(path, limit=50_000):
        note = follow("COM3")
        for number in range(2000):
            note("receive", data=f"\xff{number}")
        note("fault", cause="timeout")
        assert [e.get("data") for e in events(path)[-2:]] == ["\xff1999", None]  # already flushed
        for _ in range(2000):
            note("fault", cause="timeout")
    assert path.stat().st_size <= 50_000
    assert [e["event"] for e in events(path)].count("full") == 1
    note("close")  # a link may outlive its trace
    assert follow("COM3") is None


def test_only_a_trace_is_replaced(tmp_path):
    bench = tmp_path / "bench.toml"
    bench.write_text("title = 'mine'")
    for path in (bench, tmp_path, tmp_path / "no" / "t"):
        with pytest.raises(mesurage.InputError), tracing(path):
            pass
    assert bench.read_text() == "title = 'mine'"
    for _ in range(2):
        with tracing(tmp_path / "t"):
            follow("COM3")("close")
    assert len(events(tmp_path / "t")) == 1
