"""What all oscilloscopes share: one new record per round, its scales, and clipping."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from time import perf_counter, sleep
from typing import NamedTuple

from ...config.model import Model
from ...vocabulary.errors import InputError, quote, suggest
from ...vocabulary.language import _
from ...vocabulary.reading import Reading, Scale, Setup, Status
from ..driver import Driver, LinkFault, doubted
from ..links.link import Link
from ..scpi import changed

HEIGHT = 8  # divisions
POLL_SECONDS = 0.005
# How long a trigger is awaited, beyond one screen's width, before it is forced.
TRIGGER_SECONDS = 0.2
_COUPLINGS = ("dc", "ac")
_VOLTAGES = ("vpp", "vrms", "vmean")


class Channel(NamedTuple):
    volts_per_division: float
    centre: float
    probe: float
    coupling: str  # "dc", "ac" or "gnd"


def channels_of(setup: Setup) -> tuple[int, ...]:
    two = setup.function in ("phase", "delay")
    return (setup.channel, setup.second_channel) if two else (setup.channel,)


class Scope(Driver):
    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._width = model.dialect.positive("divisions") or 10
        self._codes = model.dialect.positive("codes_per_division") or 25
        self._samples = model.dialect.positive("samples_per_division") or 100

    @abstractmethod
    def _apply(self, setups: Sequence[Setup]) -> None:
        """Send the settings, probes before scales before offsets, and check for errors."""

    @abstractmethod
    def _channel(self, number: int) -> Channel: ...

    @abstractmethod
    def _timebase(self) -> float: ...

    @abstractmethod
    def _arm(self, deadline: float) -> None:
        """Start a single acquisition, such that `_finished` can only speak of this one."""

    @abstractmethod
    def _finished(self) -> bool: ...

    @abstractmethod
    def _force(self) -> None: ...

    @abstractmethod
    def _measure(self, item: str, channels: tuple[int, ...]) -> float | None:
        """A function, or "max" or "min", on the stopped record; None if it has no result."""

    def prepare(self, setups: Sequence[Setup]) -> None:
        setups = [_coupled(self.model.check(setup)) for setup in setups]
        _refuse_conflicts(setups)
        self._apply(setups)
        for setup in setups:
            self._confirm(setup, self._channel(setup.channel))

    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        results: list[Reading] = []
        try:
            self._read_record(setups, results)
            # Still stopped, so all came from one record; and the replies are still in step.
            stopped = self._finished()
        except LinkFault as fault:
            # Here, a damaged reply cannot be told from one that is out of step.
            sound = fault.cause in ("disconnected", "timeout")
            kept = results if sound else map(doubted, results)
            fault.salvaged = list(zip(setups, kept, strict=False))
            raise
        if not stopped:
            return [result._replace(value=None, status=Status.INVALID) for result in results]
        return results

    def _read_record(self, setups: Sequence[Setup], results: list[Reading]) -> None:
        instant = self._acquire()
        timebase, channel, measure = self._timebase(), cache(self._channel), cache(self._measure)
        for setup in setups:
            channels, first = channels_of(setup), channel(setup.channel)
            self._confirm(_coupled(setup), first)
            value = measure(setup.function, channels)
            scale = self._scale(setup, first, timebase)
            results.append(Reading(value, Status.INVALID, scale, instant))  # until it is judged
            if setup.function == "phase":
                if period := measure("period", channels[:1]):
                    scale = scale._replace(period=float(f"{period:.3g}"))
                else:
                    value = None
            status = Status.INVALID if value is None else Status.OK
            for number in channels:
                extremes = measure("min", (number,)), measure("max", (number,))
                status = self._judge(status, channel(number), extremes)
            results[-1] = Reading(value, status, scale, instant)

    def _acquire(self) -> float:
        screen = self._timebase() * self._width
        patience = self._timeout or 3 + 4 * screen
        deadline = perf_counter() + patience
        self._arm(deadline)
        pause = min(TRIGGER_SECONDS + screen, patience / 4)
        force_at = perf_counter() + pause

        def finished() -> bool:
            nonlocal force_at
            if self._finished():
                return True
            if perf_counter() >= force_at:  # a steady voltage never triggers
                self._force()
                force_at = perf_counter() + pause
            return False

        self._wait(finished, deadline)
        return perf_counter()

    def _wait(self, done: Callable[[], bool], deadline: float) -> None:
        while not done():
            if perf_counter() > deadline:
                raise self._link.fail(
                    "timeout",
                    _(
                        "{address} made no new acquisition in time. Check its trigger and "
                        "timebase, or allow a longer timeout.",
                        address=self._link.address.typed,
                    ),
                )
            sleep(POLL_SECONDS)

    def _confirm(self, setup: Setup, channel: Channel) -> None:
        """A rounded scale is only reported, but these two change what the number means."""
        if setup.probe and not math.isclose(setup.probe, channel.probe, rel_tol=1e-6):
            raise changed(self._link, "probe", f"{channel.probe:g}", f"{setup.probe:g}")
        if setup.coupling and setup.coupling != channel.coupling:
            raise changed(self._link, "coupling", channel.coupling, setup.coupling)

    def _scale(self, setup: Setup, channel: Channel, timebase: float) -> Scale:
        if setup.function in _VOLTAGES:
            division, count, steps = channel.volts_per_division, float(HEIGHT), self._codes
        else:
            division, count, steps = timebase, self._width, self._samples
        span, step = (float(f"{x:.9g}") for x in (division * count, division / steps))
        return Scale(span, step, offset=channel.centre, probe=channel.probe)

    def _judge(self, status: Status, channel: Channel, extremes: Sequence[float | None]) -> Status:
        if channel.coupling == "gnd":
            return Status.INVALID
        edge = channel.volts_per_division * (HEIGHT / 2 - 0.5 / self._codes)
        if any(volts is not None and abs(volts - channel.centre) >= edge for volts in extremes):
            return Status.CLIPPED
        # An extreme that the scope cannot measure is off the screen.
        return Status.CLIPPED if status is Status.OK and None in extremes else status


def _coupled(setup: Setup) -> Setup:
    """Through an AC coupling left on the panel, every mean would read zero."""
    if setup.coupling is None:
        return replace(setup, coupling="dc") if setup.function == "vmean" else setup
    if setup.coupling not in _COUPLINGS:
        problem = _("The coupling {name} is unknown.", name=quote(setup.coupling))
        raise InputError(f"{problem} {suggest(setup.coupling, _COUPLINGS)}")
    return setup


def _refuse_conflicts(setups: Sequence[Setup]) -> None:
    chosen: dict[tuple[str, int], object] = {}
    for setup in setups:
        for key in ("range", "probe", "offset", "coupling", "timebase"):
            value, place = getattr(setup, key), (key, 0 if key == "timebase" else setup.channel)
            if value is not None and chosen.setdefault(place, value) != value:
                raise InputError(
                    _(
                        "Two quantities ask one oscilloscope for different values of {key}. "
                        "They share each acquisition, so give them the same.",
                        key=key,
                    )
                )
