"""One instrument of a bench, and how to reach it again."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..config.address import parse_address
from ..config.bench import Instrument, Measured
from ..config.bench_file import check_setup
from ..config.model import Wiring, read_wiring
from ..drivers.connect import connect
from ..drivers.driver import Driver, LinkFault
from ..drivers.plain.manual import Person
from ..vocabulary.errors import quote
from ..vocabulary.language import _
from .adapters import adapter_at, relocated
from .questions import Questions
from .store.runs import Identified

if TYPE_CHECKING:
    from ..simulators.server import Simulator


class Station:
    def __init__(
        self,
        instrument: Instrument,
        quantities: Sequence[Measured],
        simulator: "Simulator | None" = None,
        questions: Questions | None = None,
    ) -> None:
        self.name = instrument.name
        self.quantities = quantities
        self.simulator = simulator
        self.found: Identified | None = None
        self.adapter = ""
        self.absence: LinkFault | None = None  # why it was not there at the start
        self.setups = {quantity.name: quantity.setup for quantity in quantities}
        self.driver: Driver | None = None
        self._instrument, self._questions = instrument, questions

    def open(self) -> Driver:
        """Connect, make sure that it is the same instrument as before, and send the settings."""
        instrument, address = self._instrument, self._instrument.address
        if address.kind == "manual" and instrument.model and self._questions and not self.simulator:
            self.found = self.found or Identified("", instrument.model)
            self.driver = Person(self.found.model, self.setups, self._questions.ask)
            return self.driver
        if self.simulator:
            address = parse_address(self.simulator.address)._replace(typed=address.typed)
        elif self.adapter:
            address = relocated(address, self.adapter)
        model = self.found.model if self.found else instrument.model
        wiring = None
        if instrument.link.data:
            wiring = read_wiring(instrument.link, model.wiring if model else Wiring())
        driver = connect(address, model, wiring, instrument.timeout)
        try:
            self._recognise(driver)
            self.setups = {
                q.name: check_setup(driver.model, q.setup, q.section) for q in self.quantities
            }
            driver.prepare(list(self.setups.values()))
        except BaseException:
            driver.close()
            raise
        if not self.found:
            self.adapter = adapter_at(address)
        self.found, self.driver = Identified(driver.identity, driver.model), driver
        return driver

    @property
    def batches(self) -> bool:
        """A simulated stream repeats its frame until it is cued, so it is read one by one."""
        return not self.simulator or bool(self.found and self.found.identity)

    def close(self) -> None:
        driver, self.driver = self.driver, None
        if driver:
            driver.close()

    def _recognise(self, driver: Driver) -> None:
        if self.found and driver.identity != self.found.identity:
            raise LinkFault(
                "identity",
                _(
                    "{address} now answers {identity}, but this run was made with {expected}. "
                    "Put that instrument back, or start a new run.",
                    address=self._instrument.address.typed,
                    identity=quote(driver.identity, 100),
                    expected=quote(self.found.identity, 100),
                ),
            )
