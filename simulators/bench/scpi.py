"""The commands of the 34401A and of the meters that copy it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ..instrument import World
from ..meter import Meter
from ..scpi import (
    Handler,
    ScpiError,
    ScpiInstrument,
    boolean,
    ignore,
    keyword,
    match,
    number,
    short,
)

_NODES = {
    "dcv": "VOLTage[:DC]",
    "acv": "VOLTage:AC",
    "dci": "CURRent[:DC]",
    "aci": "CURRent:AC",
    "ohm": "RESistance",
    "ohm4": "FRESistance",
    "freq": "FREQuency",
    "period": "PERiod",
    "cap": "CAPacitance",
    "temp": "TEMPerature",
}
_INTEGRATING = ("dcv", "dci", "ohm", "ohm4")
_OVERLOAD = 9.9e37


@dataclass
class _Settings:
    """Each function keeps its own."""

    nplc: float | None
    auto: bool = True
    span: float | None = None  # under autorange, that of the last reading


class ScpiMeter(ScpiInstrument):
    keys = ("dial", "rel")
    _function: str

    def __init__(self, world: World) -> None:
        self._model, self._meter = world.model, Meter(world)
        self._nodes = {node: name for name, node in _NODES.items() if name in world.model.functions}
        self._capacity = world.model.dialect.integer("memory", 1, 10**7) or 512
        super().__init__(world)

    def reset(self) -> None:
        self._settings = {name: self._preset(name) for name in self._nodes.values()}
        self._configure(next(iter(self._settings)))

    def press(self, key: str, function: str | None) -> None:
        if key == "dial":
            self._function = function or self.world.other_function(self._function)
        self._set_null("ON" if key == "rel" else "OFF")

    def handlers(self) -> dict[str, Handler]:
        handlers: dict[str, Handler] = {
            "READ?": self._read,
            "INITiate[:IMMediate]": self._initiate,
            "FETCh?": self._fetch,
            "ABORt": ignore,
            "DATA:POINts?": lambda: f"{len(self._memory):+d}",
            "[SENSe:]FUNCtion[:ON]": self._select,
            "[SENSe:]FUNCtion[:ON]?": self._name,
            "CONFigure?": self._configuration,
            "CALCulate[:STATe]": self._set_null,
            "CALCulate[:STATe]?": lambda: f"{self._nulling:d}",
            "SAMPle:COUNt": partial(self._set_count, "samples"),
            "SAMPle:COUNt?": lambda: f"{self._counts['samples']:+d}",
            "TRIGger:COUNt": partial(self._set_count, "triggers"),
            "TRIGger:COUNt?": lambda: _write(self._counts["triggers"]),
            "SYSTem:REMote": ignore,
            "SYSTem:LOCal": ignore,
            "SYSTem:LFRequency?": lambda: "+50",
            "DISPlay:TEXT": ignore,
            "*OPT?": lambda: "0",
        }
        for node, function in self._nodes.items():
            handlers |= self._function_handlers(node, function)
        return super().handlers() | handlers

    def _function_handlers(self, node: str, function: str) -> dict[str, Handler]:
        handlers: dict[str, Handler] = {
            f"CONFigure:{node}": partial(self._configure, function),
            f"MEASure:{node}?": partial(self._measure, function),
        }
        sense = f"[SENSe:]{node}"
        if self._model.functions[function].ranges:
            handlers |= {
                f"{sense}:RANGe": partial(self._set_range, function),
                f"{sense}:RANGe?": lambda: self._write_range(function, self._span(function) or 0),
                f"{sense}:RANGe:AUTO": partial(self._set_auto, function),
                f"{sense}:RANGe:AUTO?": lambda: f"{self._settings[function].auto:d}",
            }
        if self._settings[function].nplc:
            handlers |= {
                f"{sense}:NPLCycles": partial(self._set_nplc, function),
                f"{sense}:NPLCycles?": lambda: self._write_nplc(self._settings[function].nplc or 0),
            }
        return handlers

    def _name(self) -> str:
        return f'"{short(_NODES[self._function])}"'

    def _write_reading(self, value: float) -> str:
        return _write(value)

    def _write_range(self, function: str, span: float) -> str:
        return _write(span)

    def _write_nplc(self, cycles: float) -> str:
        return _write(cycles)

    def _null_handlers(self, header: str) -> dict[str, Handler]:
        """For the dialects in which each function has its own switch."""
        handlers: dict[str, Handler] = {}
        for node in self._nodes:
            handlers[f"[SENSe:]{node}:{header}"] = self._set_null
            handlers[f"[SENSe:]{node}:{header}?"] = lambda: f"{self._nulling:d}"
        return handlers

    def _preset(self, function: str) -> _Settings:
        return _Settings(self._model.default_nplc if function in _INTEGRATING else None)

    def _configure(self, function: str, span: str = "DEF", step: str = "DEF") -> None:
        settings, ranges = self._preset(function), self._model.functions[function].ranges
        if ranges and match("DEFault", span) is None and span.upper() != "AUTO":
            settings.auto, settings.span = False, _at_least(span, ranges)
        if settings.nplc and match("DEFault", step) is None:
            if settings.span is None:
                raise ScpiError(-221)
            cycles = {settings.span * ppm / 1e6: nplc for nplc, ppm in self._model.nplc.items()}
            wanted = number(step, {"MINimum": min(cycles), "MAXimum": max(cycles)})
            if not (fine := [each for each in cycles if each <= wanted * (1 + 1e-9)]):
                raise ScpiError(-222)
            settings.nplc = cycles[max(fine)]
        self._function, self._settings[function] = function, settings
        self._counts = {"samples": 1, "triggers": 1}
        self._memory: list[float] = []
        self._set_null("OFF")

    def _configuration(self) -> str:
        function = self._function
        name, span = short(_NODES[function]), self._span(function)
        if span is None:
            return f'"{name}"'
        step = self._meter.step(function, span, self._ppm(function), span)
        digits = self._model.simulator.integer("configuration_decimals", 1, 12) or 8
        return f'"{name} {span:+.{digits}E},{step:+.{digits}E}"'

    def _select(self, name: str) -> None:
        self._function = self._nodes[keyword(name.strip("\"'"), self._nodes)]
        self._set_null("OFF")

    def _span(self, function: str) -> float | None:
        return self._settings[function].span or self._meter.autorange(function)

    def _ppm(self, function: str) -> float | None:
        return self._model.nplc.get(self._settings[function].nplc or 0)

    def _set_range(self, function: str, span: str) -> None:
        settings = self._settings[function]
        settings.auto, settings.span = (
            False,
            _at_least(span, self._model.functions[function].ranges),
        )

    def _set_auto(self, function: str, state: str) -> None:
        settings = self._settings[function]
        settings.auto, settings.span = boolean(state), self._span(function)

    def _set_nplc(self, function: str, cycles: str) -> None:
        self._settings[function].nplc = _at_least(cycles, sorted(self._model.nplc))

    def _set_count(self, name: str, text: str) -> None:
        count = round(number(text, {"MINimum": 1, "MAXimum": self._capacity}))
        if not 1 <= count <= self._capacity:
            raise ScpiError(-222)
        self._counts[name] = count

    def _set_null(self, state: str) -> None:
        """The next reading becomes the zero."""
        self._nulling = boolean(state)
        self._zero: float | None = None

    def _take(self) -> float:
        function, settings = self._function, self._settings[self._function]
        span = None if settings.auto else settings.span
        value, settings.span, _step = self._meter.measure(function, span, self._ppm(function))
        if math.isinf(value):
            return math.copysign(_OVERLOAD, value)
        if self._nulling and self._zero is None:
            self._zero = value
        return value - (self._zero or 0.0)

    def _initiate(self) -> None:
        count = self._counts["samples"] * self._counts["triggers"]
        if count > self._capacity:
            raise ScpiError(-221)
        self._memory = [self._take() for _ in range(count)]

    def _fetch(self) -> str:
        if not self._memory:
            raise ScpiError(-230)
        return ",".join(map(self._write_reading, self._memory))

    def _read(self) -> str:
        self._initiate()
        return self._fetch()

    def _measure(self, function: str, span: str = "DEF", step: str = "DEF") -> str:
        self._configure(function, span, step)
        return self._read()


def _at_least(text: str, choices: Sequence[float]) -> float:
    """A meter takes the first of its settings that covers the value asked for."""
    wanted = abs(number(text, {"MINimum": choices[0], "MAXimum": choices[-1]}))
    for choice in choices:
        if wanted <= choice * (1 + 1e-9):
            return choice
    raise ScpiError(-222)


def _write(value: float) -> str:
    return f"{value:+.8E}"
