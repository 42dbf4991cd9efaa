"""The Keithley 2000 as on GPIB, and the DMM6500 in its own SCPI command set."""

from ..instrument import World
from ..scpi import Handler, ScpiError, boolean, ignore, keyword, short
from .scpi import ScpiMeter

# The 2000 names its top ranges by the most that they show.
_TOPS = {"dcv": 1010, "acv": 757.5, "dci": 3.1, "aci": 3.1, "ohm": 120e6, "ohm4": 120e6}
_DECIMALS = {"dcv": 6, "acv": 6, "dci": 4, "aci": 4}
_UNITS = {"dcv": "VDC", "acv": "VAC", "dci": "ADC", "aci": "AAC"}
_ABSENT_FROM_DMM6500 = ("CONFigure", "CALCulate", "SAMPle", "TRIGger", "SYSTem:REM", "SYSTem:LOC")


class Keithley(ScpiMeter):
    error_form = '{code},"{text}"'

    def __init__(self, world: World) -> None:
        self._touchscreen = world.model.dialect.flag("touchscreen")
        self._elements = ["READing"]
        super().__init__(world)
        self._free_running = not self._touchscreen  # until *RST or CONF

    def handlers(self) -> dict[str, Handler]:
        usual = super().handlers()
        if self._touchscreen:
            kept = {f: act for f, act in usual.items() if not f.startswith(_ABSENT_FROM_DMM6500)}
            language: dict[str, Handler] = {"*LANG": ignore, "*LANG?": lambda: "SCPI"}
            return kept | self._null_handlers("RELative:STATe") | language
        own: dict[str, Handler] = {
            "INITiate:CONTinuous": self._set_free_running,
            "INITiate:CONTinuous?": lambda: f"{self._free_running:d}",
            "FORMat:ELEMents": self._set_elements,
            "CONFigure?": self._name,
            "CALCulate[:STATe]": ignore,  # mX+b and percent are not simulated
            "CALCulate[:STATe]?": lambda: "0",
            "STATus:QUEue:CLEar": usual["*CLS"],
            "STATus:PRESet": ignore,
        }
        return usual | self._null_handlers("REFerence:STATe") | own

    def _set_free_running(self, state: str) -> None:
        self._free_running = boolean(state)

    def _set_elements(self, *names: str) -> None:
        self._elements = [keyword(name, ("READing", "CHANnel", "UNITs")) for name in names]

    def _configure(self, function: str, span: str = "DEF", step: str = "DEF") -> None:
        super()._configure(function, span, step)
        self._free_running = False

    def _select(self, name: str) -> None:
        # On the DMM6500, the counter's functions are also called FREQ:VOLT and PER:VOLT.
        super()._select(name.strip("\"'").upper().removesuffix(":VOLT"))

    def _read(self) -> str:
        if self._free_running:
            self._queue(ScpiError(-213))
        return super()._read()

    def _set_range(self, function: str, span: str) -> None:
        top = not self._touchscreen and span == f"{_TOPS[function]:g}"
        super()._set_range(function, "MAX" if top else span)

    def _name(self) -> str:
        node = next(node for node, name in self._nodes.items() if name == self._function)
        name = short(node.replace("[:DC]", ":DC"))
        if not self._touchscreen:
            return f'"{name}"'
        return f"{name}:VOLT" if self._function in ("freq", "period") else name

    def _next_error(self) -> str:
        report = super()._next_error()
        return report[:-1] + ';0;0 0"' if self._touchscreen else report

    def _write_reading(self, value: float) -> str:
        if self._touchscreen:
            return f"{value:.6E}"
        text = "+9.9E37" if abs(value) > 9e37 else f"{value:+.8E}"
        unit = _UNITS.get(self._function, "") if "UNITs" in self._elements else ""
        return text + unit + (",00INTCHAN" if "CHANnel" in self._elements else "")

    def _write_range(self, function: str, span: float) -> str:
        if self._touchscreen:
            return f"{span:G}"
        if span == self._model.functions[function].ranges[-1]:
            span = _TOPS[function]
        return f"{span:.{_DECIMALS.get(function, 1)}f}"

    def _write_nplc(self, cycles: float) -> str:
        return f"{cycles:G}" if self._touchscreen else f"{cycles:.2f}"
