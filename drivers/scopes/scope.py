"""What all oscilloscopes share: one new record per round, its scales, and clipping."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from time import perf_counter, sleep
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ...config.model import Model
from ...vocabulary.errors import InputError, quote, suggest
from ...vocabulary.language import _
from ...vocabulary.reading import Reading, Scale, Setup, Status
from ..driver import Driver, LinkFault, doubted
from ..links.link import Link
from ..scpi import changed
from .edges import edge_step

if TYPE_CHECKING:
    from ...vocabulary.waveform import Waveform

T = TypeVar("T")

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
        self.forced = False  # whether the last acquisition went without its trigger
        self._prepared: Sequence[Setup] = ()
        # By channel, and 0 for the timebase: the last settings seen, and those that were taken.
        self._seen: dict[int, Any] = {}
        self._taken: dict[tuple[str, int], float] = {}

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

    @abstractmethod
    def _waveform(self, channel: int) -> "Waveform":
        """One channel of the stopped record."""

    def prepare(self, setups: Sequence[Setup]) -> None:
        setups = [_coupled(self.model.check(setup)) for setup in setups]
        _refuse_conflicts(setups)
        self._apply(setups)
        self._prepared, self._taken = setups, {}
        for setup in setups:
            timebase = self._setting(0) if setup.timebase else 0.0
            self._confirm(setup, self._setting(setup.channel), timebase)

    def capture(self, channels: Sequence[int]) -> list["Waveform"]:
        """The channels of one new acquisition."""
        setups = [Setup("vpp", channel=number) for number in channels]
        if not {s.channel for s in self._prepared}.issuperset(channels):
            self.prepare([*self._prepared, *setups])
        asked = {setup.channel: setup for setup in self._prepared}
        return self.record([replace(asked[n], function="vpp") for n in channels])[1]

    def record(self, setups: Sequence[Setup]) -> tuple[list[Reading], list["Waveform"]]:
        """Each setup's reading and its channel's waveform, all from one new acquisition."""
        readings: list[Reading] = []
        self._read_record(setups, readings, self._acquire(patient=True))
        waveforms = []
        for setup, reading in zip(setups, readings, strict=True):
            # Binary data has no form to hold, so a damaged byte only shows in a second copy.
            first, again = self._waveform(setup.channel), self._waveform(setup.channel)
            self._agree(*((w.start, w.interval, w.volts.tobytes()) for w in (first, again)))
            channel = self._seen[setup.channel]
            if channel.coupling == "gnd":
                raise changed(self._link, "coupling", "gnd", "dc")
            seen = self._judge(reading.status, channel, (first.volts.min(), first.volts.max()))
            waveforms.append(replace(first, clipped=first.clipped or seen is Status.CLIPPED))
            if waveforms[-1].clipped:
                readings[len(waveforms) - 1] = reading._replace(status=Status.CLIPPED)
        # One axis of time serves all the channels.
        for each in waveforms[1:]:
            self._agree(*((w.start, w.interval, len(w.volts)) for w in (waveforms[0], each)))
        if not self._finished():
            raise changed(self._link, "acquisition", "RUN", "STOP")
        return readings, waveforms

    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        results: list[Reading] = []
        try:
            self._read_record(setups, results, self._acquire())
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

    def _read_record(self, setups: Sequence[Setup], results: list[Reading], instant: float) -> None:
        timebase, channel, measure = self._setting(0), cache(self._setting), cache(self._measured)
        for setup in setups:
            channels, first = channels_of(setup), channel(setup.channel)
            self._confirm(_coupled(setup), first, timebase)
            value = measure(setup.function, channels)
            scale = self._scale(setup, first, timebase)
            results.append(Reading(value, Status.INVALID, scale, instant))  # until it is judged
            period = measure("period", channels[:1]) if len(channels) > 1 else None
            if setup.function == "phase":
                if period:
                    scale = scale._replace(period=float(f"{period:.3g}"))
                else:
                    value = None
            status = Status.INVALID if value is None else Status.OK
            heights = []  # of the traces, in codes
            for number in channels:
                low, high = measure("min", (number,)), measure("max", (number,))
                status = self._judge(status, channel(number), (low, high))
                if low is not None and high is not None:
                    heights.append((high - low) / channel(number).volts_per_division * self._codes)
            if period and scale.resolution:
                scale = scale._replace(resolution=edge_step(scale.resolution, period, heights))
            results[-1] = Reading(value, status, scale, instant)

    def _measured(self, item: str, channels: tuple[int, ...]) -> float | None:
        """A number that lost a digit is still a number. A stopped record repeats the true one."""
        return self._agree(self._measure(item, channels), self._measure(item, channels))

    def _setting(self, place: int) -> Any:
        """A channel's settings, or for 0 the timebase. A change is believed once it is repeated."""
        ask = partial(self._channel, place) if place else self._timebase
        if (found := ask()) != self._seen.get(place):
            self._seen[place] = self._agree(found, ask())
        return found

    def _agree(self, first: T, second: T) -> T:
        if first != second:
            raise self._link.fail(
                "garbled",
                _(
                    "{address} gave two different answers about one record. Check the cable, "
                    "and leave its front panel alone during a run.",
                    address=self._link.address.typed,
                ),
            )
        return first

    def _acquire(self, *, patient: bool = False) -> float:
        """A waveform is of a particular event, so its trigger is awaited for longer."""
        screen = self._timebase() * self._width
        patience = self._timeout or 3 + 4 * screen
        deadline = perf_counter() + patience
        self._arm(deadline)
        pause = min(TRIGGER_SECONDS + screen, patience / 4)
        force_at, self.forced = perf_counter() + (patience / 2 if patient else pause), False

        def finished() -> bool:
            nonlocal force_at
            if self._finished():
                return True
            if perf_counter() >= force_at:  # a steady voltage never triggers
                self._force()
                force_at, self.forced = perf_counter() + pause, True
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

    def _confirm(self, setup: Setup, channel: Channel, timebase: float) -> None:
        """A scale may be rounded when it is set, but must then hold: a restart would lose it."""
        for key, place, found in (
            ("range", setup.channel, channel.volts_per_division * HEIGHT),
            ("offset", setup.channel, channel.centre),
            ("timebase", 0, timebase),
        ):
            if getattr(setup, key) is not None:
                taken = self._taken.setdefault((key, place), found)
                if found != taken:
                    raise changed(self._link, key, f"{found:g}", f"{taken:g}")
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
