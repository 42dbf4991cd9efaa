"""The Fluke 287 and 289, which send their display only when asked."""

import math

from ..instrument import World
from ..meter import Shown
from ..refresh import Refresh
from .meter import FrameMeter

# Primary function, secondary function and unit.
_FUNCTIONS = {
    "dcv": ("V_DC", "NONE", "VDC"),
    "acv": ("V_AC", "NONE", "VAC"),
    "dci": ("A_DC", "NONE", "ADC"),
    "aci": ("A_AC", "NONE", "AAC"),
    "ohm": ("OHMS", "NONE", "OHM"),
    "cap": ("CAPACITANCE", "NONE", "F"),
    "temp": ("TEMPERATURE", "NONE", "CEL"),
    "freq": ("V_AC", "HERTZ", "Hz"),
}
_SWITCHED_ON = 1_700_000_000  # by its own clock
_SYNTAX_ERROR = b"1\r"


class Fluke28x(FrameMeter):
    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.frame_seconds = None
        self._refresh = Refresh(world)
        self._screen = b""

    def answer(self, command: bytes) -> bytes:
        if not (name := command.strip().upper()):
            return b""
        if name == b"ID":
            identity = self.world.model.simulator.text("identity")
            return b"0\r%b\r" % identity.replace("{serial}", self.world.serial).encode()
        if name not in (b"QDDA", b"QM"):
            return _SYNTAX_ERROR
        if self._refresh.due():
            self._screen = self.frame()
        if name == b"QDDA":
            return b"0\r%b\r" % self._screen
        value, unit, _power, _decimals, _digits, *state, _time = self._screen.split(b",")[-8:]
        number = value if b"E" in value else value + b"E0"
        return b"0\r%b\r" % b",".join([number, unit, *state])

    def encode(self, function: str, shown: Shown) -> bytes:
        primary, secondary, unit = _FUNCTIONS[function]
        span, power, decimals = _layout(function, shown)
        if primary[:2] in ("V_", "A_") and secondary == "NONE":
            primary = {-3: "M", -6: "U"}.get(power, "") + primary
        if math.isinf(shown.value):
            value, state = "+9.99999999E+37", "OL" if shown.value > 0 else "OL_MINUS"
        else:
            places = decimals - power
            value, state = f"{round(shown.value, places):.{max(places, 0)}f}", "NORMAL"
        # Each measurement has its own time, even when a run makes several in a millisecond.
        time = _SWITCHED_ON + self.world.clock.running() + self.world.terminals.readings / 1000
        field = f"{value},{unit},{power},{decimals},5,{state},NONE,{time:.3f}"
        modes = [key.upper() for key in ("hold", "rel") if key in self.pressed]
        bar = "VAC,5,0" if function == "freq" else f"{unit},{span / 10.0**power:.0f},{power}"
        head = f"{primary},{secondary},AUTO,{bar},OFF,0.000,{len(modes)}"
        return ",".join([head, *modes, "2", "LIVE", field, "PRIMARY", field]).encode()


def _layout(function: str, shown: Shown) -> tuple[float, int, int]:
    """The range, the power of ten of the prefix, and the decimals."""
    if function == "temp":
        return 1000, 0, 1
    span, step = shown.span, shown.step
    if span is None:  # five digits, whatever the value
        size = min(max(abs(shown.value), 1e-9), 1e8)
        span = 10.0 ** (math.floor(math.log10(size)) + 1)
        step = span / 1e5
    power = 3 * math.floor(math.log10(span / 2) / 3)
    return span, power, power - round(math.log10(step))
