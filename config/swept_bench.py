"""What a sweep requires of the rest of its bench, and of its source."""

from collections.abc import Mapping

from ..vocabulary.accuracy import parse_accuracy
from ..vocabulary.errors import quote, suggest
from ..vocabulary.language import _
from ..vocabulary.reading import SETTING_FUNCTIONS, Setup
from ..vocabulary.text import printable
from .bench import Instrument, Measured, Simulation
from .conditions import read_conditions
from .model import Model
from .section import Section
from .sweep import Sweep, read_sweep


def read_swept(file: Section, instruments: Mapping[str, Instrument]) -> tuple[Sweep, Measured]:
    """The sweep, and its set value as a quantity."""
    section = file.section("sweep")
    section.require("source")
    if (source := section.text("source")) not in instruments:
        problem = _("There is no instrument named {name}.", name=quote(source))
        raise section.error("source", f"{problem} {suggest(source, instruments)}")
    instrument = instruments[source]
    sweep = read_sweep(section, by_hand(instrument))
    if not 0 < len(sweep.name.strip()) <= 64 or printable(sweep.name) != sweep.name:
        raise section.error("name", _("A name has from 1 to 64 printable characters."))
    if sweep.name in file.section("quantities"):
        problem = _(
            "A quantity is named {name} too. Give the set value a name of its own.", name=sweep.name
        )
        raise section.error("name", problem)
    paced = [(file.section("schedule"), key) for key in ("count", "duration", "every", "group")]
    for quantity in file.sections("quantities").values():
        paced += [(quantity, key) for key in ("every", "burst", "target")]
    for table, key in paced:
        if key in table:
            raise table.error(key, _("A sweep sets its own pace. Leave {key} out.", key=key))
    if instrument.model and not by_hand(instrument):
        check_source(instrument.model, sweep)
    with section.at("accuracy"):
        written = section.text("accuracy")
        accuracy = parse_accuracy(written, sweep.unit) if written else None
    function = "other" if by_hand(instrument) else SETTING_FUNCTIONS[sweep.setting]
    setting = Measured(
        name=sweep.name,
        section=section,
        instrument=source,
        setup=Setup(function, channel=sweep.channel, own_unit=sweep.unit * (function == "other")),
        accuracy=accuracy,
        accuracy_k=None,
        conditions=read_conditions(file.section("instruments").section(source), section),
        every=None,
        simulation=Simulation(),
    )
    return sweep, setting


def by_hand(instrument: Instrument) -> bool:
    model = instrument.model
    return instrument.address.kind == "manual" or bool(model and model.protocol == "manual")


def check_source(model: Model, sweep: Sweep) -> None:
    """Refuse what the model cannot give."""
    if not model.is_source:
        problem = _(
            'The {model} is not a source. Name a supply or a generator, or the address "manual".',
            model=model.name,
        )
        raise sweep.section.error("source", problem)
    with sweep.section.at(""):
        for value in sweep.values:
            model.settable(sweep.channel, sweep.settings(value))
