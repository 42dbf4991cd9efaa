"""The commands of the Tektronix TDS1000, TDS2000 and TBS1000, with their headers and events."""

from functools import partial, wraps

import numpy as np

from ..instrument import World
from ..scpi import Handler, boolean, ignore, keyword, number
from .panel import Panel, block, centred
from .scope import MIDDLE_CODE

_TYPES = {
    "PK2pk": "vpp",
    "CRMs": "vrms",
    "MEAN": "vmean",
    "MAXImum": "max",
    "MINImum": "min",
    "FREQuency": "freq",
    "PERIod": "period",
}
_POWER_ON, _COMMAND_ERROR, _EXECUTION_ERROR = 128, 32, 16


class TektronixScope(Panel):
    source_form = "CH#"
    timebase_steps = (1, 2.5, 5)

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._status = _POWER_ON
        self._events: list[str] = []

    def reset(self) -> None:
        super().reset()
        self._headers, self._sequence, self._type = True, False, "period"
        self._sources = {"measure": 1, "data": 1}

    def handlers(self) -> dict[str, Handler]:
        own: dict[str, Handler] = {
            "HEADer": self._set_headers,
            "ALLEv?": self._take_events,
            "BUSY?": lambda: f"{self._once:d}",
            "ACQuire:STOPAfter": self._set_sequence,
            "ACQuire:STATE": self._set_state,
            "TRIGger": self._trigger,
            "TRIGger:MAIn:MODe": ignore,
            "TRIGger:STATE?": self._state,
            "SELect:CH#": self._show,
            "CH#:SCAle": self._set_scale,
            "CH#:SCAle?": lambda n: _written(self._channel(n).scale),
            "CH#:POSition": lambda n, text: self._move(n, number(text)),
            "CH#:POSition?": lambda n: _written(self._divisions(n)),
            "CH#:PRObe": self._set_probe,
            "CH#:PRObe?": lambda n: _written(self._channel(n).probe),
            "CH#:COUPling": self._set_coupling,
            "CH#:COUPling?": lambda n: self._channel(n).coupling.upper(),
            "CH#:INVert?": lambda _suffix: "OFF",
            "HORizontal:MAIn:SCAle": self._set_timebase,
            "HORizontal:MAIn:SCAle?": lambda: _written(self._scope.timebase),
            "HORizontal:MAIn:POSition": lambda seconds: self._set_position(number(seconds)),
            "MEASUrement:IMMed:SOUrce": partial(self._set_source, "measure"),
            "MEASUrement:IMMed:TYPe": self._set_type,
            "MEASUrement:IMMed:VALue?": self._value,
            "DATa:SOUrce": partial(self._set_source, "data"),
            **dict.fromkeys(("DATa:ENCdg", "DATa:WIDth", "DATa:STARt", "DATa:STOP"), ignore),
            "CURVe?": self._curve,
        }
        return {
            **{form: call for form, call in super().handlers().items() if form.startswith("*")},
            **{form: self._headed(form, call) for form, call in own.items()},
            "*CLS": self._clear,
            "*ESR?": self._take_status,
            "WFMPre?": self._preamble,
        }

    def _headed(self, form: str, handler: Handler) -> Handler:
        @wraps(handler)
        def headed(*arguments: str) -> str | None:
            reply = handler(*arguments)
            header = form.upper().removesuffix("?").replace("#", "".join(arguments[:1]))
            return f":{header} {reply}" if reply and self._headers else reply

        return headed

    def answer(self, command: bytes) -> bytes:
        reply = super().answer(command)
        while self._errors:
            self._errors.pop()
            self._report(_COMMAND_ERROR, '100,"Command error"')
        return reply

    def _report(self, bit: int, event: str) -> None:
        self._status |= bit
        self._events = [*self._events[:19], event]

    def _clear(self) -> None:
        self._status, self._events = 0, []

    def _take_status(self) -> str:
        status, self._status = self._status, 0
        return str(status)

    def _take_events(self) -> str:
        if self._status:
            return '1,"No events to report; new events pending *ESR?"'
        events, self._events = self._events, []
        return ",".join(events) or '0,"No events to report; queue empty"'

    def _set_headers(self, state: str) -> None:
        self._headers = boolean(state)

    def _set_sequence(self, mode: str) -> None:
        self._sequence = keyword(mode, ("SEQuence", "RUNSTop")) == "SEQuence"

    def _set_state(self, state: str) -> None:
        start = self._single if self._sequence else self._run
        (start if boolean(state) else self._stop)()

    def _trigger(self, action: str) -> None:
        keyword(action, ("FORCe",))
        self._force()

    def _state(self) -> str:
        return "READY" if self._once else "AUTO" if self._running else "SAVE"

    def _divisions(self, suffix: str) -> float:
        return 0 - self._channel(suffix).centre / self._channel(suffix).scale

    def _move(self, suffix: str, divisions: float) -> None:
        self._set_centre(suffix, 0 - divisions * self._channel(suffix).scale)

    def _set_scale(self, suffix: str, volts: str) -> None:
        """The trace keeps its place on the screen, not its offset in volts."""
        divisions, channel = self._divisions(suffix), self._channel(suffix)
        channel.scale = min(max(number(volts), 2e-3 * channel.probe), 5 * channel.probe)
        self._move(suffix, divisions)

    def _set_coupling(self, suffix: str, coupling: str) -> None:
        self._channel(suffix).coupling = keyword(coupling, ("DC", "AC", "GND")).lower()

    def _set_source(self, use: str, name: str) -> None:
        self._sources[use] = self._named(name)

    def _set_type(self, name: str) -> None:
        self._type = _TYPES[keyword(name, _TYPES)]

    def _value(self) -> str:
        channel = self._sources["measure"]
        value = self._result(self._type, channel)
        if value is not None and self._type == "vrms":
            value = self._over_one_cycle(value, channel)
        if value is None:
            self._report(_EXECUTION_ERROR, '2225,"Measurement error, No waveform to measure"')
            # A flat trace was seen to give zero, and not the documented code.
            return "0.0E0" if self._scope.channels[channel].shown else "9.9E37"
        return _written(value)

    def _over_one_cycle(self, rms: float, channel: int) -> float | None:
        trace = self._scope.trace(channel)
        if len(trace.edges) < 2:
            return None
        first, last = (round(edge / trace.interval) for edge in trace.edges[:2])
        return rms - trace.level("vrms") + float(np.sqrt(np.mean(trace.volts[first:last] ** 2)))

    def _preamble(self) -> str:
        trace = self._trace(self._sources["data"])
        fields = {
            "BYT_NR": "1",
            "BIT_NR": "8",
            "ENCDG": "BIN",
            "BN_FMT": "RI",
            "BYT_OR": "MSB",
            "NR_PT": str(len(trace.codes)),
            "WFID": f'"Ch{self._sources["data"]}, {len(trace.codes)} points, Sample mode"',
            "PT_FMT": "Y",
            "XINCR": _written(trace.interval),
            "PT_OFF": "0",
            "XZERO": _written(self._start(trace)),
            "XUNIT": '"s"',
            "YMULT": _written(trace.step),
            "YZERO": "0.0E0",
            "YOFF": _written(trace.zero - MIDDLE_CODE),
            "YUNIT": '"Volts"',
        }
        if self._headers:
            return ":WFMPRE:" + ";".join(f"{name} {text}" for name, text in fields.items())
        return ";".join(fields.values())

    def _curve(self) -> str:
        codes = centred(self._trace(self._sources["data"])).clip(-127, 127)
        return block(codes.astype(np.int8).tobytes(), 4)


def _written(value: float) -> str:
    """As in 5.0E-1 and 1.400003433E-1."""
    mantissa, power = f"{value:.9E}".split("E")
    return f"{float(mantissa)}E{int(power)}"
