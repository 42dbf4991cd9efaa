"""Faults that last until they have been noticed, so that no test waits for one or races it."""

import sys
from threading import Lock
from time import perf_counter

from mesurage.acquisition.contact import Contact
from mesurage.drivers.links import sockets
from mesurage.drivers.links.link import Link
from mesurage.simulators.faults import FaultyUnit
from scripted import wait_until


class HastyClock:
    """Takes the place of the clock of every driver that is loaded."""

    def __init__(self, monkeypatch):
        self._pace = (0.0, 0.0, 1)  # a real instant, this clock's time then, and its rate since
        monkeypatch.setattr(sockets, "WAIT_SECONDS", 0.005)
        for name, module in list(sys.modules.items()):
            if name.startswith("mesurage.drivers.") and hasattr(module, "perf_counter"):
                monkeypatch.setattr(module, "perf_counter", self.now)

    def now(self):
        real, shown, rate = self._pace
        return shown + (perf_counter() - real) * rate

    def run_at(self, rate):
        self._pace = (perf_counter(), self.now(), rate)

    def leap(self, seconds):
        self._pace = (perf_counter(), self.now() + seconds, 1)


def time_out_on(monkeypatch, command):
    """A generous timeout runs out at once, from when this command is next sent."""
    clock, write = HastyClock(monkeypatch), Link.write

    def written(link, text):
        write(link, text)
        if text == command:
            clock.run_at(200)

    monkeypatch.setattr(Link, "write", written)


def time_out_once_heard(monkeypatch, size=1):
    """The same, from when a link has received so many bytes."""
    clock, receive, heard = HastyClock(monkeypatch), Link.receive, bytearray()

    def received(link, *wait, **options):
        if len(heard) >= size:
            clock.run_at(200)
        heard.extend(data := receive(link, *wait, **options))
        return data

    monkeypatch.setattr(Link, "receive", received)


class Outage:
    """Give the one fault an hour at most, and the instrument a generous timeout.

    From the first spoilt reply, the drivers' clock runs `haste` times too fast. A lasting fault
    ends once a retry has failed too. A late reply leaves when a new connection can take it.
    """

    def __init__(self, monkeypatch, haste=500):
        self._clock, self._haste, self._lock = HastyClock(monkeypatch), haste, Lock()
        self._unit, self._reports = None, 0
        transmit, report = FaultyUnit._transmit, Contact._report

        def transmitted(unit, data):
            if (sent := transmit(unit, data)) != data:
                self._hasten(unit)
            return sent

        def reported(contact, fault):
            report(contact, fault)
            self._count()

        monkeypatch.setattr(FaultyUnit, "_transmit", transmitted)
        monkeypatch.setattr(FaultyUnit, "_wait", lambda unit, _seconds: self._wait(unit))
        monkeypatch.setattr(Contact, "_report", reported)

    def _hasten(self, unit):
        with self._lock:
            if not self._unit:
                self._unit = unit
                self._clock.run_at(self._haste)

    def _count(self):
        with self._lock:
            self._reports += 1
            if self._unit and self._reports > bool(self._unit._faults[0].duration):
                self._clock.run_at(1)
                self._unit._world.clock._start -= 3600

    def _wait(self, unit):
        kind, listener = unit._faults[0].kind, unit._listener
        asker = listener.newest
        if kind == "late":
            self._hasten(unit)

        def over():
            if kind == "late":
                return listener.newest is not asker and self._reports
            return kind == "impostor" and self._reports > 1

        wait_until(lambda: over() or unit._stopped.is_set(), 60)
        return not unit._stopped.is_set()
