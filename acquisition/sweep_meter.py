"""A meter during a sweep: it reads when it is told, and only what follows the settling."""

from collections.abc import Sequence
from time import perf_counter

from ..drivers.driver import Driver, LinkFault
from ..drivers.plain.manual import Person
from ..vocabulary.reading import Reading, Scale, Setup, Status
from .contact import Contact, Shared
from .station import Station


class Meter(Contact):
    def __init__(self, station: Station, shared: Shared) -> None:
        super().__init__(station, shared, dict.fromkeys(station.setups, 0))
        self._ready: Driver | None = None  # the connection that has seen the source settled
        self._setups: dict[str, Setup] = {}

    def unsettle(self) -> None:
        self._ready = None

    def read(self, names: Sequence[str], hertz: float | None, taken: dict[str, Reading]) -> None:
        """Each reading goes into `taken` as it comes, so that no failure loses it."""
        if not (driver := self.station.driver):
            return
        waiting: list[str] = []
        try:
            if driver is not self._ready:
                self._setups, self._ready = self._get_ready(driver, hertz), driver
            self._cue()
            for batch in [[name] for name in names] if isinstance(driver, Person) else [names]:
                waiting = list(batch)
                setups = [self._setups[name] for name in batch]
                taken.update(zip(batch, driver.read(setups), strict=True))
        except LinkFault as fault:
            taken.update(zip(waiting, (one for _setup, one in fault.salvaged), strict=False))
            if self.lost_since is None:  # one gap stands for the whole outage
                for name in names:
                    taken.setdefault(name, Reading(None, Status.GAP, Scale(), perf_counter()))
            self.lose(fault)
        else:
            self.recovered()

    def _get_ready(self, driver: Driver, hertz: float | None) -> dict[str, Setup]:
        setups = self.station.setups
        self._cue()
        if driver.model.kind == "oscilloscope":
            from ..drivers.scopes.scope import Scope
            from .sweep_scope import follow

            if isinstance(driver, Scope):
                return follow(driver, setups, hertz)
        if _runs_free(driver):  # its next display may have been measured before the settling
            driver.read(list(setups.values())[-1:])
        return setups

    def _cue(self) -> None:
        if self.station.simulator:
            self.station.simulator.cue(self._shared.clock.elapsed())


def _runs_free(driver: Driver) -> bool:
    if isinstance(driver, Person):
        return False
    return not driver.answers_idn or "refresh_seconds" in driver.model.dialect
