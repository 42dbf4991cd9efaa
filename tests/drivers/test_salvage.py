"""A fault never takes with it the readings that came before."""

import pytest
from mesurage.drivers.bench import scpi
from mesurage.drivers.driver import LinkFault
from mesurage.vocabulary.reading import Setup
from outages import time_out_on
from scripted import CLOSE
from transcripts import METER, SCOPE

AUTO, FIXED = Setup("dcv"), Setup("dcv", range=10)
ONE, TWO, TEN = "+1.00000000E+00", "+2.00000000E+00", "+1.00000000E+01"


@pytest.fixture
def salvage(serve, reach, monkeypatch):
    monkeypatch.setattr(scpi, "BATCH_SECONDS", 60)
    monkeypatch.setattr(scpi, "TRUST_SECONDS", 60)

    def salvage(setups, changes, script=METER):
        """One setup is read twice in a batch; a list, once each."""
        server = serve(script)
        driver = reach(server.address, timeout=10)
        several = isinstance(setups, list)
        driver.prepare(setups if several else [setups])
        server.script |= {"READ?": [ONE, TWO]} | changes
        for query in (query for query, step in changes.items() if step == ()):
            time_out_on(monkeypatch, query)
        with pytest.raises(LinkFault) as caught:
            driver.read(setups) if several else driver.read_many(setups, 2)
        found = caught.value.salvaged
        assert [setup for setup, _ in found] == (setups if several else [setups] * 2)[: len(found)]
        return [(reading.value, reading.status) for _, reading in found]

    return salvage


@pytest.mark.parametrize(
    ("setups", "changes", "expected"),
    [
        (FIXED, {"READ?": CLOSE}, []),
        (FIXED, {"READ?": [ONE, CLOSE]}, [(1, "ok")]),
        (FIXED, {"READ?": [ONE, "+2.0"]}, [(1, "ok")]),
        (FIXED, {"FUNC?": ()}, [(1, "ok"), (2, "ok")]),
        (FIXED, {"READ?": ["+9.90000000E+37", CLOSE]}, [(None, "overload")]),
        (FIXED, {"VOLT:DC:NPLC?": ONE}, [(1, "invalid"), (2, "invalid")]),
        (FIXED, {"FUNC?": TEN}, [(1, "invalid"), (2, "invalid")]),  # out of step
        (AUTO, {"VOLT:DC:RANG?": [TEN, CLOSE]}, [(1, "ok"), (2, "invalid")]),
        ([FIXED, AUTO], {"READ?": [ONE, CLOSE]}, [(1, "ok")]),
    ],
)
def test_a_meter(salvage, setups, changes, expected):
    assert salvage(setups, changes) == expected


def test_settings_confirmed_long_ago_prove_nothing(salvage, monkeypatch):
    monkeypatch.setattr(scpi, "TRUST_SECONDS", -1)
    assert salvage(FIXED, {"READ?": [ONE, CLOSE]}) == [(1, "invalid")]


def test_a_scope_reading_not_yet_checked_for_clipping_is_in_doubt(salvage):
    setups = [Setup("vpp"), Setup("vpp", channel=2)]
    assert salvage(setups, {":MEAS:ITEM? VMAX,CHAN2": CLOSE}, SCOPE) == [(2, "ok"), (2, "invalid")]
