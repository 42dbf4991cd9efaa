"""The Rigol DS1000Z's commands."""

from collections.abc import Sequence

from ...config.model import Model
from ...vocabulary.reading import Setup
from ..links.link import Link
from ..scpi import NO_NUMBER, Numbers, check_errors, choice
from .scope import HEIGHT, Channel, Scope, channels_of

# Few replies were captured, so the number of decimals is left open.
_FORM = rb"[+-]?\d\.\d+[eE][+-]\d\d"
_ITEMS = {
    "vpp": "VPP",
    "vrms": "VRMS",
    "vmean": "VAVG",
    "max": "VMAX",
    "min": "VMIN",
    "freq": "FREQ",
    "period": "PER",
    "phase": "RPH",
    "delay": "RDEL",
}
_RUN = (":TRIG:SWE AUTO", ":RUN")


class RigolScope(Scope):
    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._numbers = Numbers(link, _FORM)

    def _apply(self, setups: Sequence[Setup]) -> None:
        shown = sorted({number for setup in setups for number in channels_of(setup)})
        commands = [
            "*CLS",
            *(f":CHAN{number}:DISP 1" for number in shown),
            *(f":CHAN{s.channel}:PROB {s.probe:g}" for s in setups if s.probe),
            *(f":CHAN{s.channel}:COUP {s.coupling.upper()}" for s in setups if s.coupling),
            *(f":CHAN{s.channel}:SCAL {s.range / HEIGHT:g}" for s in setups if s.range),
            # Rigol's offset is added to the signal, so it is minus the centre of the screen.
            *(f":CHAN{s.channel}:OFFS {0 - s.offset:g}" for s in setups if s.offset is not None),
            *(f":TIM:MAIN:SCAL {s.timebase:g}" for s in setups if s.timebase),
            *(f":MEAS:ITEM {_item(s.function, channels_of(s))}" for s in setups),
        ]
        for command in dict.fromkeys(commands):
            self._link.write(command)
        check_errors(self._link, ":SYST:ERR?")

    def _channel(self, number: int) -> Channel:
        return Channel(
            self._numbers.setting(f":CHAN{number}:SCAL?"),
            0 - self._numbers.setting(f":CHAN{number}:OFFS?", signed=True),
            self._numbers.setting(f":CHAN{number}:PROB?"),
            choice(self._link, f":CHAN{number}:COUP?", "DC", "AC", "GND").lower(),
        )

    def _timebase(self) -> float:
        return self._numbers.setting(":TIM:MAIN:SCAL?")

    def _arm(self, deadline: float) -> None:
        # A stopped scope still reads STOP while it arms, so it is first seen running.
        for command in _RUN:
            self._link.write(command)
        self._wait(lambda: not self._finished(), deadline)
        self._link.write(":SING")

    def _finished(self) -> bool:
        return choice(self._link, ":TRIG:STAT?", "TD", "WAIT", "RUN", "AUTO", "STOP") == "STOP"

    def _force(self) -> None:
        self._link.write(":TFOR")

    def _measure(self, item: str, channels: tuple[int, ...]) -> float | None:
        reply = self._link.query(f":MEAS:ITEM? {_item(item, channels)}")
        if reply.lower() == "measure error!":
            return None
        value = self._numbers.reading(reply.encode("latin-1"))
        return value if abs(value) < NO_NUMBER else None

    def _farewell(self) -> Sequence[str]:
        return _RUN


def _item(item: str, channels: tuple[int, ...]) -> str:
    return ",".join([_ITEMS[item], *(f"CHAN{number}" for number in channels)])
