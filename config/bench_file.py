"""Reading and checking a bench file, before any instrument is touched."""

import re
from collections.abc import Mapping
from pathlib import Path

from ..vocabulary.accuracy import parse_accuracy
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.reading import FUNCTION_UNITS, Setup
from ..vocabulary.text import printable
from ..vocabulary.units import parse_unit
from .address import Address, parse_address
from .bench import Bench, Derived, Instrument, Measured, Method, Schedule, Simulation, Typed
from .catalogue import load_model
from .conditions import read_conditions
from .faults import read_faults
from .model import Model, Wiring, check_format, read_wiring
from .section import Section
from .sweep import read_fit
from .swept_bench import read_swept

FORMAT = 1
MAX_INSTRUMENTS = 64
MAX_QUANTITIES = 256
MAX_BURST = 50_000
MAX_COUNT = 2 * 10**9
PACKAGED = Path(__file__).parent / "benches"

INSTRUMENT_KEYS = (
    "address",
    "model",
    "timeout",
    "link",
    "calibration",
    "calibrated",
    "ambient",
    "faults",
)
LINK_KEYS = ("baud", "framing")  # those that `measure` takes as options
SCHEDULE_KEYS = ("count", "duration", "every", "give_up", "warmup", "group", "keep_awake")
CORRECTION_KEYS = ("offset", "gain", "certificate", "loading")
_RESULT_KEYS = ("reference", "threshold", "tolerance", "sources", "correction", "target")


def read_bench(
    file: Section,
    text: str = "",
    models: Mapping[str, Model] | None = None,
    *,
    folder: Path = Path(),
) -> Bench:
    """`models`, by instrument, are those that a stored run kept; they replace the catalogue."""
    check_format(file, FORMAT)
    file.allow(
        *("format", "title", "instruments", "quantities", "schedule", "analysis", "publish"),
        *("alarms", "sweep", "fit", "simulation"),
    )
    file.require("instruments", "quantities")
    for key, limit in (("instruments", MAX_INSTRUMENTS), ("quantities", MAX_QUANTITIES)):
        if len(file.sections(key)) > limit:
            raise file.error(key, _("A bench holds at most {limit}. Split it.", limit=limit))
        for name, section in file.sections(key).items():
            if not 0 < len(name.strip()) <= 64 or printable(name) != name:
                raise section.error("", _("A name has from 1 to 64 printable characters."))
    schedule = read_schedule(file.section("schedule"))
    instruments = {
        name: _instrument(name, section, (models or {}).get(name), folder)
        for name, section in file.sections("instruments").items()
    }
    measured, derived, typed = {}, {}, {}
    for name, section in file.sections("quantities").items():
        section.section("correction").allow(*CORRECTION_KEYS)
        if "value" in section and "function" not in section:
            section.allow("value", *_RESULT_KEYS)
            typed[name] = Typed(name, section, str(section.data["value"]))
        elif "formula" in section:
            section.allow("formula", "unit", *_RESULT_KEYS)
            derived[name] = Derived(name, section, section.text("formula"), section.text("unit"))
        else:
            measured[name] = _measured(name, section, file, instruments, schedule)
    if not measured:
        raise file.error("quantities", _("No quantity is read on an instrument. Add one."))
    for quantity in measured.values():
        if quantity.setup.burst and (quantity.every or len(measured) > 1):
            problem = _("A burst is for one quantity alone, with no period. Leave one of them out.")
            raise quantity.section.error("burst", problem)
    sweep = None
    if "sweep" in file:
        sweep, setting = read_swept(file, instruments)
        measured = {sweep.name: setting, **measured}
    elif "fit" in file:
        raise file.error("fit", _("This goes with a [sweep]. Fit other runs with: mesurage fit"))
    fit = read_fit(file.section("fit")) if "fit" in file else None
    used = {q.instrument: instruments[q.instrument] for q in measured.values()}
    _check_addresses(file, used)
    title, method = printable(file.text("title")), _method(file.section("analysis"))
    return Bench(
        title, used, measured, derived, typed, schedule, method, file, text, folder, sweep, fit
    )


def _method(section: Section) -> Method:
    section.allow("independent", "mc", "draws", "seed")
    draws, seed = section.integer("draws", 1, MAX_COUNT), section.integer("seed", 0, 2**63 - 1)
    return Method(section.flag("independent"), section.flag("mc", draws is not None), draws, seed)


def _instrument(name: str, section: Section, model: Model | None, folder: Path) -> Instrument:
    section.allow(*INSTRUMENT_KEYS)
    named = section.text("model")
    if named != "manual":
        section.require("address")
    typed = section.text("address", "manual")
    with section.at("address"):
        by_hand = typed.strip().lower() == "manual"
        address = Address("manual", name, typed) if by_hand else parse_address(typed)
        if address.kind == "sim":
            model = model or load_model(address.target)
    with section.at("model"):
        if named and address.kind == "sim" and named.lower() != address.target:
            raise InputError(_("The address names another model. Keep one of them."))
        if named or by_hand:
            model = model or load_model(named or "manual", folder)
        if model and model.protocol == "manual" and address.kind not in ("manual", "sim"):
            raise InputError(_("This model has no link. Use the address manual."))
        if model and model.kind == "oscilloscope" and by_hand:
            raise InputError(_("Leave the model out, and give the accuracy of what you type."))
    read_wiring(section.section("link"), Wiring())
    timeout = section.positive("timeout", "s")
    if timeout and timeout > 3600:
        raise section.error("timeout", _("A timeout is one hour at most."))
    return Instrument(name, address, model, section.section("link"), timeout, read_faults(section))


def _measured(
    name: str,
    section: Section,
    file: Section,
    instruments: Mapping[str, Instrument],
    schedule: Schedule,
) -> Measured:
    section.allow(
        *(
            "instrument",
            "function",
            "range",
            "nplc",
            "accuracy",
            "accuracy_k",
            "frequency",
            "every",
            "formula",
        ),
        *("channel", "second_channel", "probe", "offset", "timebase", "coupling"),
        *("burst", "resolution", "unit", "simulation", *_RESULT_KEYS),
    )
    source = file.section("sweep").text("source")
    meters = [name for name in instruments if name != source]
    if len(meters) != 1:
        section.require("instrument")
    section.require("function")
    owner = section.text("instrument", next(iter(meters), ""))
    if owner not in instruments:
        problem = _("There is no instrument named {name}.", name=quote(owner))
        raise section.error("instrument", f"{problem} {suggest(owner, instruments)}")
    model = instruments[owner].model
    setup = _setup(section)
    unit, written = setup.unit, section.text("accuracy")
    with section.at("accuracy"):
        accuracy = parse_accuracy(written, unit) if "accuracy" in section else None
    instrument = file.section("instruments").section(owner)
    return Measured(
        name=name,
        section=section,
        instrument=owner,
        setup=check_setup(model, setup, section) if model else setup,
        accuracy=accuracy,
        accuracy_k=section.positive("accuracy_k"),
        conditions=read_conditions(instrument, section),
        every=section.positive("every", "s") or schedule.every,
        simulation=_simulation(section.section("simulation"), unit),
    )


def check_setup(model: Model, setup: Setup, section: Section) -> Setup:
    """Check one key at a time, so that the message names the right one."""
    for key in ("function", "range", "nplc", "burst"):
        with section.at(key):
            model.check(Setup(**{"function": setup.function, key: getattr(setup, key)}))
    if model.kind != "oscilloscope":
        for key in ("probe", "offset", "timebase", "coupling"):
            if key in section:
                raise section.error(key, _("{key} is for an oscilloscope. Leave it out.", key=key))
    with section.at("channel"):
        return model.check(setup)


def _setup(section: Section) -> Setup:
    function = section.choice("function", FUNCTION_UNITS)
    with section.at("unit"):
        own = parse_unit(section.text("unit")).symbol
        unit = FUNCTION_UNITS[function] or own
        if own and own != unit:
            raise InputError(
                _(
                    "Readings of {function} are in {unit}. Leave the unit out, or use the "
                    'function "other".',
                    function=function,
                    unit=unit,
                )
            )
    automatic = re.fullmatch("(?i)auto", str(section.data.get("range")))
    channel = section.integer("channel", 1, 8) or 1
    second = section.integer("second_channel", 1, 8) or (2 if channel == 1 else 1)
    if second == channel:
        raise section.error("second_channel", _("The two channels must differ."))
    return Setup(
        function=function,
        range=None if automatic else section.positive("range", unit),
        nplc=section.positive("nplc"),
        channel=channel,
        second_channel=second,
        probe=section.positive("probe"),
        offset=section.number("offset", "V"),
        timebase=section.positive("timebase", "s"),
        coupling=section.choice("coupling", ("dc", "ac")) or None,
        resolution=section.positive("resolution", "K" if unit == "°C" else unit),
        burst=section.integer("burst", 1, MAX_BURST),
        own_unit=own if function == "other" else "",
    )


def _simulation(section: Section, unit: str) -> Simulation:
    section.allow("value", "noise", "correlation", "drift")
    correlation = section.number("correlation", low=0) or 0.0
    if correlation >= 1:
        raise section.error("correlation", _("This correlation must be below 1."))
    noise = section.number("noise", "K" if unit == "°C" else unit, low=0)
    return Simulation(
        section.number("value", unit), noise, correlation, section.number("drift") or 0.0
    )


def read_schedule(section: Section) -> Schedule:
    section.allow(*SCHEDULE_KEYS)
    schedule = Schedule(
        count=section.integer("count", 1, MAX_COUNT),
        duration=section.positive("duration", "s"),
        every=section.number("every", "s", low=0) or None,
        give_up=section.positive("give_up", "s"),
        warmup=section.number("warmup", "s", low=0) or 0.0,
        group=section.integer("group", 1, 10**6),
        keep_awake=section.flag("keep_awake", True),
    )
    if schedule.group and not schedule.every:
        raise section.error("group", _('Groups need a period. Add one, as in every = "10 min".'))
    return schedule


def _check_addresses(file: Section, instruments: Mapping[str, Instrument]) -> None:
    owners: dict[str, str] = {}
    for name, instrument in instruments.items():
        first = owners.setdefault(instrument.address.target.casefold(), name)
        if first != name and instrument.address.kind != "sim":
            raise file.error(
                f"instruments.{name}.address",
                _(
                    "{other} has the same address. Declare the instrument once, and read several "
                    "quantities on it.",
                    other=first,
                ),
            )
