"""The commands of Rigol's DS1000Z and DHO800, and their way of running and stopping."""

import math
from functools import partial

from ..scpi import Handler, ScpiError, ScpiInstrument, boolean, keyword, match, number, short
from .record import Trace
from .scope import Channel, Scope

# How long a stopped scope takes to arm. That it takes a while is reported; the figure is ours.
ARMING_SECONDS = 0.1
_ITEMS = {
    "VPP": "vpp",
    "VRMS": "vrms",
    "VAVG": "vmean",
    "VMAX": "max",
    "VMIN": "min",
    "FREQuency": "freq",
    "PERiod": "period",
}
_DS_ITEMS = _ITEMS | {"RPHase": "phase", "RDELay": "delay"}
_DHO_ITEMS = _ITEMS | {"RRPHase": "phase", "RRDelay": "delay"}
_NO_RESULT = "9.9E37"
_TIMEBASES = [float(f"{digit}e{power}") for power in range(-9, 2) for digit in (1, 2, 5)][2:]


class RigolScope(ScpiInstrument):
    error_form = '{code},"{text}"'
    keys = ("dial", "hold")

    def reset(self) -> None:
        self._scope = Scope(self.world)
        self._dho = self._scope.bits > 8
        # A word holds the converter's code in its upper bits.
        self._stretch = 2 ** (16 - self._scope.bits) if self._dho else 1
        self._sweep, self._running = "AUTO", True
        self._armed_at: float | None = None
        self._source = 1
        self._window = [1, self._scope.points]  # the first and last point sent

    def press(self, key: str, function: str | None) -> None:
        if key == "hold":
            self._stop()
        else:  # a scope has no function to select: its volts-per-division knob is turned
            self._set_scale("1", repr(2 * self._scope.channels[1].scale))

    def handlers(self) -> dict[str, Handler]:
        return super().handlers() | {
            "RUN": self._run,
            "STOP": self._stop,
            "SINGle": self._single,
            "TFORce": self._force,
            "TRIGger:STATus?": self._status,
            "TRIGger:SWEep": self._set_sweep,
            "TRIGger:SWEep?": lambda: self._sweep,
            "TRIGger:EDGe:SOURce": partial(self._set_trigger, "source"),
            "TRIGger:EDGe:SOURce?": lambda: f"CHAN{self._scope.trigger.source}",
            "TRIGger:EDGe:LEVel": partial(self._set_trigger, "level"),
            "TRIGger:EDGe:LEVel?": lambda: self._number(self._scope.trigger.level),
            "TRIGger:EDGe:SLOPe": partial(self._set_trigger, "slope"),
            "TRIGger:EDGe:SLOPe?": lambda: "POS" if self._scope.trigger.rising else "NEG",
            "ACQuire:TYPE": partial(_only, "NORMal"),
            "ACQuire:TYPE?": lambda: "NORM",
            "CHANnel#:INVert?": lambda _n: "0",
            "CHANnel#:DISPlay": self._set_display,
            "CHANnel#:DISPlay?": lambda n: f"{self._channel(n).shown:d}",
            "CHANnel#:SCALe": self._set_scale,
            "CHANnel#:SCALe?": lambda n: self._number(self._channel(n).scale),
            "CHANnel#:OFFSet": self._set_offset,
            "CHANnel#:OFFSet?": lambda n: self._number(0 - self._channel(n).centre),
            "CHANnel#:PROBe": self._set_probe,
            "CHANnel#:PROBe?": lambda n: format(self._channel(n).probe, "g" if self._dho else "e"),
            "CHANnel#:COUPling": self._set_coupling,
            "CHANnel#:COUPling?": lambda n: self._channel(n).coupling.upper(),
            "TIMebase[:MAIN]:SCALe": self._set_timebase,
            "TIMebase[:MAIN]:SCALe?": lambda: self._number(self._scope.timebase),
            "TIMebase[:MAIN]:OFFSet": self._set_position,
            "TIMebase[:MAIN]:OFFSet?": lambda: self._number(self._scope.position),
            "MEASure:ITEM": self._enable,
            "MEASure:ITEM?": self._measure,
            "WAVeform:SOURce": self._set_source,
            "WAVeform:MODE": partial(_only, "NORMal"),
            "WAVeform:FORMat": lambda text: _only("WORD" if self._dho else "BYTE", text),
            "WAVeform:STARt": partial(self._set_window, 0),
            "WAVeform:STOP": partial(self._set_window, 1),
            "WAVeform:YINCrement?": lambda: self._preamble().split(",")[7],
            "WAVeform:YORigin?": lambda: self._preamble().split(",")[8],
            "WAVeform:YREFerence?": lambda: self._preamble().split(",")[9],
            "WAVeform:PREamble?": self._preamble,
            "WAVeform:DATA?": self._data,
        }

    def answer(self, command: bytes) -> bytes:
        if self._armed_at is not None and self.world.clock.running() >= self._armed_at:
            self._run()
        self._await_trigger()
        return super().answer(command)

    def _await_trigger(self) -> None:
        if self._running and self._sweep == "SING" and self._scope.triggers():
            self._force()

    def _run(self) -> None:
        self._running, self._armed_at = True, None
        self._await_trigger()

    def _stop(self) -> None:
        self._refresh()
        self._running, self._armed_at = False, None

    def _single(self) -> None:
        self._sweep = "SING"
        if self._running:
            self._await_trigger()
        else:  # meanwhile the status still reads STOP, and the old record answers
            self._armed_at = self.world.clock.running() + ARMING_SECONDS

    def _force(self) -> None:
        if self._running:
            self._scope.acquire()
            self._running = self._sweep != "SING"

    def _refresh(self) -> None:
        """A running scope has always just taken a record, unless it waits for a trigger."""
        if self._running and (self._sweep == "AUTO" or self._scope.triggers()):
            self._force()

    def _status(self) -> str:
        if not self._running:
            return "STOP"
        return "TD" if self._scope.triggers() else "AUTO" if self._sweep == "AUTO" else "WAIT"

    def _set_sweep(self, sweep: str) -> None:
        self._sweep = short(keyword(sweep, ("AUTO", "NORMal", "SINGle")))

    def _set_trigger(self, setting: str, text: str) -> None:
        trigger = self._scope.trigger
        if setting == "source":
            trigger.source = self._named(text)
        elif setting == "level":
            trigger.level = number(text)
        else:
            trigger.rising = keyword(text, ("POSitive", "NEGative")) == "POSitive"

    def _channel(self, suffix: str) -> Channel:
        if int(suffix) not in self._scope.channels:
            raise ScpiError(-113)
        return self._scope.channels[int(suffix)]

    def _named(self, text: str) -> int:
        found = match("CHANnel#", text)
        if not found or int(found[0]) not in self._scope.channels:
            raise ScpiError(-224)
        return int(found[0])

    def _set_display(self, suffix: str, state: str) -> None:
        self._channel(suffix).shown = boolean(state)

    def _set_scale(self, suffix: str, volts: str) -> None:
        channel = self._channel(suffix)
        channel.scale = _clamp(number(volts), 1e-3 * channel.probe, 10 * channel.probe)

    def _set_offset(self, suffix: str, volts: str) -> None:
        channel = self._channel(suffix)
        channel.centre = 0 - _clamp(number(volts), -100 * channel.probe, 100 * channel.probe)

    def _set_probe(self, suffix: str, text: str) -> None:
        channel, ratio = self._channel(suffix), number(text)
        if not 0.01 <= ratio <= 1000:
            raise ScpiError(-224)
        change, channel.probe = ratio / channel.probe, ratio
        channel.scale *= change
        channel.centre *= change

    def _set_coupling(self, suffix: str, coupling: str) -> None:
        self._channel(suffix).coupling = keyword(coupling, ("DC", "AC", "GND")).lower()

    def _set_timebase(self, seconds: str) -> None:
        wanted = _clamp(number(seconds), _TIMEBASES[0], _TIMEBASES[-1])
        self._scope.timebase = min(_TIMEBASES, key=lambda each: abs(math.log(each / wanted)))

    def _set_position(self, seconds: str) -> None:
        self._scope.position = _clamp(number(seconds), -500, 500)

    def _item(self, item: str, first: str, second: str) -> tuple[str, int, int]:
        items = _DHO_ITEMS if self._dho else _DS_ITEMS
        return items[keyword(item, items)], self._named(first), self._named(second)

    def _enable(self, item: str, first: str = "CHAN1", second: str = "CHAN2") -> None:
        self._item(item, first, second)

    def _measure(self, item: str, first: str = "CHAN1", second: str = "CHAN2") -> str:
        self._refresh()
        value = self._scope.measure(*self._item(item, first, second))
        return _NO_RESULT if value is None else self._number(value)

    def _set_source(self, name: str) -> None:
        self._source = self._named(name)

    def _set_window(self, end: int, point: str) -> None:
        self._window[end] = round(_clamp(number(point), 1, self._scope.points))

    def _trace(self) -> Trace:
        self._refresh()
        return self._scope.trace(self._source)

    def _preamble(self) -> str:
        trace, points = self._trace(), self._scope.points
        start = self._scope.position - points / 2 * trace.interval
        middle, step = self._scope.middle * self._stretch, trace.step / self._stretch
        origin = round(trace.zero * self._stretch - middle)
        times = f"{self._number(trace.interval)},{self._number(start)}"
        times += ",0.000000E-12" if self._dho else ",0"
        return f"{self._dho:d},0,{points},1,{times},{self._number(step)},{origin},{middle}"

    def _number(self, value: float) -> str:
        mantissa, exponent = f"{value:e}".split("e")
        return f"{mantissa}E{int(exponent):+d}" if self._dho else f"{value:e}"

    def _data(self) -> str:
        window = self._trace().codes[self._window[0] - 1 : self._window[1]]
        codes = (window * self._stretch).astype("<u2" if self._dho else "u1").tobytes()
        return f"#9{len(codes):09d}{codes.decode('latin-1')}"


def _only(form: str, text: str) -> None:
    """For a setting of which one value is simulated."""
    keyword(text, (form,))


def _clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
