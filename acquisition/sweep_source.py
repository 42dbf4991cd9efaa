"""The source of a sweep, wired or worked by hand: set, confirmed, and switched off."""

import atexit
import logging
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple, Self

from ..config.sweep import Sweep
from ..config.swept_bench import check_source
from ..drivers.driver import LinkFault
from ..drivers.sources.source import Source, SwitchedOff
from ..vocabulary.errors import InputError, InstrumentError
from ..vocabulary.language import _
from ..vocabulary.reading import SETTING_UNITS, Scale, Status
from ..vocabulary.units import parse_amount
from ..vocabulary.writing import write_number
from .console import before_closing
from .questions import Questions
from .station import Station

if TYPE_CHECKING:
    from ..simulators.signals import Drive

OFF_PAUSES = (0.0, 0.0, 0.5, 1.0, 2.0)  # seconds before each try to switch off

log = logging.getLogger("mesurage")


class Setting(NamedTuple):
    value: float  # what the source took, which may be rounded
    scale: Scale


class Output(ABC):
    def __init__(self, station: Station, sweep: Sweep) -> None:
        self.station, self.sweep = station, sweep

    @abstractmethod
    def begin(self) -> None:
        """Once the instruments have answered, and before any run is stored."""

    @abstractmethod
    def go_to(self, number: int) -> Setting:
        """Bring the output to this point, counted from 1."""

    @abstractmethod
    def confirm(self) -> Status:
        """OK or LIMITED if it is still there; otherwise it raises."""

    @abstractmethod
    def switch_off(self) -> None:
        """An InstrumentError says that it may still be on."""


class Remote(Output):
    """Leaving the block switches off, whatever became of the thread that ran the sweep."""

    def __init__(self, station: Station, sweep: Sweep) -> None:
        super().__init__(station, sweep)
        self._lock = threading.RLock()
        self._live: Source | None = None  # the connection that switched it on
        self._taken: dict[str, float] = {}
        self._ended = False
        self._guards = ExitStack()

    def __enter__(self) -> Self:
        atexit.register(self._last_resort)
        self._guards.callback(atexit.unregister, self._last_resort)
        self._guards.enter_context(before_closing(self._last_resort))
        return self

    def __exit__(self, *_error: object) -> None:
        self._last_resort()
        self._guards.close()

    def begin(self) -> None:
        if self.station.found:
            check_source(self.station.found.model, self.sweep)
        if self.station.driver:  # a run that was killed has left it on
            self._driver().output(self.sweep.channel, False)

    def go_to(self, number: int) -> Setting:
        sweep = self.sweep
        wanted = sweep.values[number - 1]
        with self._holding() as driver:
            if driver is self._live:  # sent again, its other settings would hide a restart
                self._taken |= driver.apply(sweep.channel, {sweep.setting: wanted})
            else:
                driver.output(sweep.channel, False)
                self._taken = driver.apply(sweep.channel, sweep.settings(wanted))
            if excess := sweep.excess(self._taken):
                raise InstrumentError(excess)
            if driver is not self._live:
                driver.output(sweep.channel, True)
                self._live = driver
            value = self._taken[sweep.setting]
            return Setting(value, Scale(resolution=driver.step_of(sweep.setting, value)))

    def confirm(self) -> Status:
        channel = self.sweep.channel
        with self._holding() as driver:
            driver.confirm(channel)
            holds_current = driver.limiting(channel)
        return Status.OK if holds_current == (self.sweep.setting == "current") else Status.LIMITED

    def switch_off(self) -> None:
        with self._lock:
            found = self.station.found
            if self._ended or not found or not found.model.is_source:
                return
            for pause in OFF_PAUSES:
                time.sleep(pause)
                try:
                    if not self.station.driver:
                        self.station.open()
                    with suppress(InputError):  # it has no such channel
                        self._driver().output(self.sweep.channel, False)
                except LinkFault as fault:
                    self.station.close()
                    problem = fault
                else:
                    self._ended = True
                    return
            self._ended = True
        raise InstrumentError(
            _(
                "THE OUTPUT OF {instrument} MAY STILL BE ON: SWITCH IT OFF BY HAND. {problem}",
                instrument=self.station.name,
                problem=problem,
            )
        )

    def _last_resort(self) -> None:
        try:
            self.switch_off()
        except InstrumentError as error:
            log.error("%s", error)

    @contextmanager
    def _holding(self) -> Iterator[Source]:
        """Any other fault has the point set again, which would reset a protection."""
        with self._lock:
            try:
                yield self._driver()
            except SwitchedOff as fault:
                raise InstrumentError(
                    _(
                        "The output of {instrument} was switched off, or its protection tripped, "
                        "so the sweep ends here. Check the circuit, then go on with --resume.",
                        instrument=self.station.name,
                    )
                ) from fault

    def _driver(self) -> Source:
        if self._ended or not isinstance(driver := self.station.driver, Source):
            raise InstrumentError(_("The sweep has ended, so its source stays off."))
        return driver


class Hand(Output):
    """A person is asked at each step. In a simulation with no `questions`, nobody needs to be."""

    def __init__(
        self, station: Station, sweep: Sweep, questions: Questions | None, drive: "Drive | None"
    ) -> None:
        super().__init__(station, sweep)
        self._questions, self._drive = questions, drive
        self._asked = False

    def begin(self) -> None:
        """There is no link."""

    def go_to(self, number: int) -> Setting:
        sweep = self.sweep
        value = self._ask(self._questions, number) if self._questions else sweep.values[number - 1]
        if self._drive:
            self._drive.set(sweep.channel, sweep.settings(value))
            self._drive.switch(sweep.channel, True)
        return Setting(value, Scale())

    def confirm(self) -> Status:
        return Status.OK

    def switch_off(self) -> None:
        if self._drive:
            self._drive.switch(self.sweep.channel, False)
        if self._asked and self.sweep.setting in SETTING_UNITS:
            log.warning("%s", _("Switch {instrument} off now.", instrument=self.station.name))

    def _ask(self, questions: Questions, number: int) -> float:
        sweep, before = self.sweep, ""
        if sweep.fixed and not self._asked:
            held = (f"{n} = {_amount(x, SETTING_UNITS[n])}" for n, x in sweep.fixed.items())
            before = _("For the whole sweep: {settings}.", settings=", ".join(held)) + "\n"
        self._asked = True
        prompt = _(
            "Point {number} of {count}: set {name} to {value}, then press Enter, or type the "
            "value reached in {unit}: ",
            number=number,
            count=len(sweep.values),
            name=sweep.name,
            value=_amount(sweep.values[number - 1], sweep.unit),
            unit=sweep.unit or "1",
        )
        while typed := questions.ask(before + prompt).strip():
            try:
                value = parse_amount(typed, sweep.unit)
            except InputError as error:
                before = f"{error}\n"
                continue
            if not (excess := sweep.excess(sweep.settings(value))):
                return value
            before = f"{excess} {_('Turn it down.')}\n"
        return sweep.values[number - 1]


def _amount(value: float, unit: str) -> str:
    # In the very unit that a bare answer is read in.
    return write_number(value, 9, unit)
