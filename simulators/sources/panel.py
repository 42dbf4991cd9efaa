"""What a source is set to, and what it then puts out."""

from ...vocabulary.reading import SETTING_FUNCTIONS
from ..imperfections import limit
from ..instrument import Instrument, World

OUTPUT_OHMS = 50.0
_NUDGE = 0.8  # what a stray hand on the knob leaves of a setting


class Channel:
    """A generator's levels are kept as those of its open circuit, whatever load it is told of."""

    def __init__(self, world: World, number: int) -> None:
        self._world, self.number = world, number
        usual = world.model.simulator
        self.load = usual.positive("load_ohms")  # None is a high impedance
        self.shape, self.unit = "SIN", "VPP"
        self.modes: set[str] = set()
        self._values = {
            name: usual.section("power_on").number(name) or max(0.0, span.low)
            for name, span in world.model.settings.items()
        }
        self.switch(False)
        self._publish()

    def switch(self, on: bool) -> None:
        self.on = on
        self._world.drive.switch(self.number, on)

    def shown(self, setting: str) -> float:
        return self._values[setting] * self._share(setting)

    def bounds(self, setting: str) -> tuple[float, float]:
        """As shown. The amplitude and the offset share the output's swing."""
        model, share = self._world.model, self._share(setting)
        span = model.span(setting, self.number)
        low, high = span.low, span.high
        if setting == "amplitude":
            high -= 2 * abs(self._values["offset"])
        elif setting == "offset":
            high = (model.settings["amplitude"].high - self._values["amplitude"]) / 2
            low = -high
        return low * share, high * share

    def set(self, setting: str, shown: float) -> bool:
        """False if it had to be brought within bounds. For faults, it counts as a reading."""
        low, high = self.bounds(setting)
        self._keep(setting, min(max(shown, low), high) / self._share(setting))
        self._world.terminals.readings += 1
        return low - 1e-9 <= shown <= high + 1e-9

    def nudge(self) -> None:
        setting = next(iter(self._values))
        self._keep(setting, self._values[setting] * _NUDGE)

    def limiting(self) -> bool:
        world = self._world
        return self.on and (world.terminals.overloaded or world.drive.limiting(self.number))

    def delivered(self) -> tuple[float, float]:
        """A supply's volts and amperes."""
        drive = self._world.drive
        volts = drive.volts(self.number)
        return volts, drive.load(volts) if drive.load and self.on else 0.0

    def _share(self, setting: str) -> float:
        levels = setting in ("amplitude", "offset")
        return self.load / (self.load + OUTPUT_OHMS) if levels and self.load else 1.0

    def _keep(self, setting: str, value: float) -> None:
        step = self._world.model.settings[setting].step_at(value)
        self._values[setting] = round(value / step) * step + 0.0
        self._publish()

    def _publish(self) -> None:
        calibration, true = self._world.calibration, {}
        for setting, value in self._values.items():
            function = SETTING_FUNCTIONS[setting]
            rows = calibration.rows(function, None)
            most = limit(rows[0], value, 0.0, 0.0) if rows else 0.0
            true[setting] = value + most * calibration.draw(function, None, self.number)
            if setting != "offset":
                true[setting] = max(0.0, true[setting])
        self._world.drive.set(self.number, true)


class SimulatedSource(Instrument):
    keys = ("dial",)
    channels: dict[str, Channel]

    def reset(self) -> None:
        numbers = range(1, self.world.model.channels + 1)
        self.channels = {str(number): Channel(self.world, number) for number in numbers}

    def press(self, key: str, function: str | None) -> None:
        for channel in self.channels.values():
            channel.nudge()
