"""An instrument model, as its TOML file describes it."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import LANGUAGES, _
from ..vocabulary.reading import FUNCTION_UNITS, SETTING_FUNCTIONS, Setup
from ..vocabulary.writing import write_number
from .accuracy_tables import AccuracyTable, read_table
from .section import Section
from .settings import KIND_SETTINGS, Span, fit_settings, read_settings

FORMAT = 1
KINDS = ("multimeter", "oscilloscope", *KIND_SETTINGS)
EVIDENCE = ("captured", "documented", "inferred")
_TERMINATORS = {"lf": b"\n", "cr": b"\r", "crlf": b"\r\n", "none": b""}


@dataclass(frozen=True)
class Wiring:
    """How to talk to the model."""

    baud: int = 9600
    framing: str = "8N1"
    dtr: bool = True
    rts: bool = True
    port: int | None = None  # of its raw TCP socket
    command_end: bytes = b"\n"
    reply_end: bytes = b"\n"  # the last byte of a reply; a CR before an LF is dropped
    interfaces: tuple[str, ...] = ()


@dataclass(frozen=True)
class Function:
    """The nominal ranges, in base units, and the display step of each where it is fixed."""

    ranges: tuple[float, ...] = ()
    resolutions: tuple[float, ...] = ()
    overrange: float = 1.0  # the most that a range shows, over its nominal value
    top_overrange: float = 1.0  # the same for the highest range
    input_ohms: float | None = None


@dataclass(frozen=True)
class Model:
    id: str
    name: str
    kind: str
    protocol: str
    identity: str  # a pattern found in its reply to *IDN?; empty if it gives none
    wiring: Wiring
    functions: Mapping[str, Function]
    nplc: Mapping[float, float]  # integration time to resolution, in ppm of range
    default_nplc: float | None
    channels: int
    tables: tuple[AccuracyTable, ...] = field(repr=False)
    dialect: Section = field(repr=False, compare=False)  # read by the protocol's driver
    simulator: Section = field(repr=False, compare=False)  # read by its simulator
    data: Mapping[str, Any] = field(repr=False, compare=False)  # the file, which a run keeps
    connection: Mapping[str, str] = field(default_factory=dict, repr=False)  # advice, by language
    evidence: str = ""  # how its protocol is known
    settings: Mapping[str, Span] = field(default_factory=dict)  # of a source

    @property
    def is_source(self) -> bool:
        """Its `functions` are then what it puts out, and only serve its accuracy tables."""
        return self.kind in KIND_SETTINGS

    def matches(self, identity: str) -> bool:
        return bool(self.identity and re.search(self.identity, identity, re.IGNORECASE))

    def check(self, setup: Setup) -> Setup:
        """Refuse what the model lacks; give back the setup with its range and NPLC as listed."""
        self.refuse_source()
        if setup.function not in self.functions:
            problem = _(
                "The {model} has no function {function}.",
                model=self.name,
                function=quote(setup.function),
            )
            choices = _("Choose from: {choices}.", choices=", ".join(self.functions))
            raise InputError(f"{problem} {choices}")
        if setup.burst and "memory" not in self.dialect:
            raise InputError(
                _("Mesurage cannot read the {model} in bursts. Leave burst out.", model=self.name)
            )
        two = setup.function in ("phase", "delay")
        self._check_channel(max(setup.channel, setup.second_channel if two else 1))
        unit, ranges = FUNCTION_UNITS[setup.function], self.functions[setup.function].ranges
        if setup.range is not None and ranges:
            setup = replace(setup, range=self._listed(setup.range, ranges, unit, _("range")))
        if setup.nplc is not None:
            nplc = self._listed(setup.nplc, tuple(self.nplc), "NPLC", _("integration time"))
            setup = replace(setup, nplc=nplc)
        return setup

    def refuse_source(self) -> None:
        if self.is_source:
            raise InputError(
                _(
                    "The {model} is a source: Mesurage sets it, and takes no readings from it. "
                    "Name it in the [sweep] of a bench file, and measure with a meter.",
                    model=self.name,
                )
            )

    def span(self, setting: str, channel: int = 1) -> Span:
        """The bounds of a setting on one channel; `settings` has the widest."""
        self._check_channel(channel)
        if setting not in self.settings:
            problem = _("The {model} has no setting {name}.", model=self.name, name=quote(setting))
            choices = _("Choose from: {choices}.", choices=", ".join(self.settings))
            raise InputError(f"{problem} {choices}" if self.settings else problem)
        span = self.settings[setting]
        return replace(span, high=span.highs[channel - 1], highs=()) if span.highs else span

    def settable(self, channel: int, settings: Mapping[str, float]) -> dict[str, float]:
        """Refuse what the source cannot do; give back the settings rounded towards zero."""
        self._check_channel(channel)
        spans = {name: self.span(name, channel) for name in (*self.settings, *settings)}
        return fit_settings(self.name, channel, spans, settings)

    def _check_channel(self, channel: int) -> None:
        if not 1 <= channel <= self.channels:
            raise InputError(
                _(
                    "The {model} has no such channel. Choose from 1 to {count}.",
                    model=self.name,
                    count=self.channels,
                )
            )

    def _listed(self, wanted: float, known: tuple[float, ...], unit: str, what: str) -> float:
        for value in known:
            if math.isclose(value, wanted, rel_tol=1e-6):
                return value
        problem = _(
            "The {model} has no {what} of {value}.",
            model=self.name,
            what=what,
            value=write_number(wanted, 6, unit, prefix=True),
        )
        choices = "; ".join(write_number(value, 6, unit, prefix=True) for value in known)
        advice = _("Choose from: {choices}.", choices=choices) if known else _("Leave it out.")
        raise InputError(f"{problem} {advice}")


def check_format(file: Section, newest: int) -> None:
    if (file.integer("format", 1, 10**6) or 1) > newest:
        raise file.error("format", _("This file is for a newer Mesurage. Upgrade the program."))


def read_model(file: Section) -> Model:
    check_format(file, FORMAT)
    file.allow(
        *("format", "model", "name", "kind", "protocol", "identity", "channels", "link"),
        *("functions", "integration", "accuracy", "dialect", "simulator"),
        *("connection", "evidence", "settings"),
    )
    kind, channels = file.choice("kind", KINDS, "multimeter"), file.integer("channels", 1, 8) or 1
    file.require("model", "protocol", "settings" if kind in KIND_SETTINGS else "functions")
    try:
        re.compile(file.text("identity"))
    except re.error as error:
        raise file.error("identity", _("This is not a valid regular expression.")) from error
    settings = read_settings(file, kind, channels)
    functions = {SETTING_FUNCTIONS[name]: Function() for name in settings}
    for name, section in file.sections("functions").items():
        if name not in FUNCTION_UNITS:
            problem = _("{text} is unknown here.", text=quote(name))
            raise section.error("", f"{problem} {suggest(name, FUNCTION_UNITS)}")
        functions[name] = _function(section, FUNCTION_UNITS[name])
    integration = file.section("integration")
    integration.allow("nplc", "resolution_ppm", "default")
    cycles, steps = integration.numbers("nplc"), integration.numbers("resolution_ppm")
    if len(cycles) != len(steps):
        raise integration.error(
            "resolution_ppm", _("Give one value for each of {key}.", key="nplc")
        )
    return Model(
        id=file.text("model").lower(),
        name=file.text("name", file.text("model")),
        kind=kind,
        protocol=file.text("protocol"),
        identity=file.text("identity"),
        wiring=read_wiring(file.section("link"), Wiring()),
        functions=functions,
        nplc=dict(zip(cycles, steps, strict=True)),
        default_nplc=integration.positive("default"),
        channels=channels,
        tables=tuple(read_table(table, functions) for table in file.rows("accuracy")),
        dialect=file.section("dialect"),
        simulator=file.section("simulator"),
        data=file.data,
        connection=_connection(file),
        evidence=file.choice("evidence", EVIDENCE),
        settings=settings,
    )


def _connection(file: Section) -> dict[str, str]:
    if isinstance(file.data.get("connection"), str):
        return {"en": file.text("connection")}
    advice = file.section("connection")
    advice.allow(*LANGUAGES)
    return {code: advice.text(code) for code in advice.data}


def read_wiring(link: Section, usual: Wiring) -> Wiring:
    link.allow("baud", "framing", "dtr", "rts", "port", "command_end", "reply_end", "interfaces")
    framing = link.text("framing", usual.framing).upper()
    if not re.fullmatch("[78][NEO][12]", framing):
        raise link.error("framing", _('Write data bits, parity and stop bits, as in "8N1".'))
    return Wiring(
        baud=link.integer("baud", 50, 4_000_000) or usual.baud,
        framing=framing,
        dtr=link.flag("dtr", usual.dtr),
        rts=link.flag("rts", usual.rts),
        port=link.integer("port", 1, 65535) or usual.port,
        command_end=_TERMINATORS.get(link.choice("command_end", _TERMINATORS), usual.command_end),
        reply_end=_TERMINATORS.get(link.choice("reply_end", ("lf", "cr")), usual.reply_end),
        interfaces=link.texts("interfaces") or usual.interfaces,
    )


def _function(section: Section, unit: str) -> Function:
    section.allow("ranges", "resolutions", "overrange", "top_overrange", "input_ohms")
    ranges, steps = section.numbers("ranges", unit), section.numbers("resolutions", unit)
    if list(ranges) != sorted(set(ranges)) or min((*ranges, *steps), default=1) <= 0:
        raise section.error("ranges", _("List positive values, from the smallest to the largest."))
    if steps and len(steps) != len(ranges):
        raise section.error("resolutions", _("Give one value for each of {key}.", key="ranges"))
    overrange = section.number("overrange", low=1) or 1.0
    top = section.number("top_overrange", low=1) or overrange
    return Function(ranges, steps, overrange, top, section.positive("input_ohms", "Ω"))
