"""The Keithley 2000, and the DMM6500 in its own SCPI command set."""

from ...config.model import Model
from ...vocabulary.errors import quote
from ...vocabulary.language import _
from ...vocabulary.reading import Setup, Status
from ..links.link import Link
from ..scpi import Numbers, changed, choice
from .scpi import ScpiMeter

# The 2000 names its top ranges by the most that they show.
_NOMINAL = {1010.0: 1000.0, 757.5: 750.0, 3.1: 3.0, 120e6: 100e6}
_LANGUAGES = ("SCPI", "TSP", "SCPI2000", "SCPI34401")


class Keithley(ScpiMeter):
    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._touchscreen = model.dialect.flag("touchscreen")
        if self._touchscreen:
            self._numbers = Numbers(link, rb"-?\d\.\d{6}E[+-]\d\d")
            self._switches = ("{node}:REL:STAT",)
            self._function_form = r"([A-Z][A-Z:]+?)(?::VOLT)?"  # as in FREQ:VOLT
            self._check_language()
            link.write("*RST")  # it has no CONF to undo what the last user left
        else:
            self._switches = ("{node}:REF:STAT", "CALC:STAT")

    def _check_language(self) -> None:
        link = self._link
        if (language := choice(link, "*LANG?", *_LANGUAGES)) != "SCPI":
            raise link.fail(
                "settings",
                _(
                    "{address} uses the command set {name}. Choose SCPI in its system settings, "
                    "and restart it.",
                    address=link.address.typed,
                    name=quote(language),
                ),
            )

    def _select(self, node: str) -> None:
        if self._touchscreen:
            self._link.write(f'SENS:FUNC "{node}"')
        else:
            super()._select(node)  # also ends free running, in which READ? gives an old reading
            self._link.write("FORM:ELEM READ")  # or a unit and a channel may follow the number

    def _confirm(self, setup: Setup) -> Status:
        status = super()._confirm(setup)
        # A restart brings free running back, even when every other setting is the factory's.
        if not self._touchscreen and choice(self._link, "INIT:CONT?", "0", "1") == "1":
            raise changed(self._link, "INIT:CONT", "ON", "OFF")
        return status

    def _setting(self, name: str) -> float:
        found = super()._setting(name)
        return _NOMINAL.get(found, found) if name.endswith(":RANG") else found
