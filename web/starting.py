"""A request for a run becomes a bench. All that a group may not start is refused here."""

import secrets
from dataclasses import replace
from pathlib import Path
from typing import Annotated, NamedTuple

from pydantic import Field

from ..acquisition.opening import Options
from ..api.acquiring import source_of
from ..config.bench import Bench
from ..config.bench_file import read_bench
from ..config.catalogue import model_files
from ..config.experiments import experiment
from ..config.overrides import Overrides, load_bench
from ..config.section import Section, parse_toml
from ..config.single import single_bench
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from . import limits
from .answers import Body, Refusal
from .classroom import Classroom, Group
from .state import Settings

FILE = "file"  # the id of the bench that `serve` was given

Text = Annotated[str, Field(max_length=200)]
Amount = Text | float | None


class Measure(Body):
    """One quantity, as `mesurage measure` reads it. A model with no address is simulated."""

    address: Text | None = None
    model: Text | None = None
    function: Text | None = None
    range: Amount = None
    channel: int | None = None
    name: Text | None = None
    unit: Text | None = None
    resolution: Amount = None
    accuracy: Text | None = None
    reference: Amount = None
    count: int | None = None
    every: Amount = None
    duration: Amount = None


class SweepChange(Body):
    first: Amount = Field(None, alias="from")
    to: Amount = None
    points: int | None = None
    count: int | None = None


class NewRun(Body):
    """Exactly one of `bench`, `text` and `measure` says what to run."""

    bench: Text | None = Field(None, description="An id from /api/benches.")
    text: str | None = Field(None, description="A bench file. For the owner only.")
    measure: Measure | None = None
    count: int | None = None
    sweep: SweepChange | None = None
    speed: float | None = Field(None, description="Of simulated time.")
    simulate: bool | None = None


class Plan(NamedTuple):
    bench: Bench
    options: Options
    experiment: str | None = None


def owner_plan(asked: NewRun, settings: Settings) -> Plan:
    _check_one(asked)
    speed, simulate, source = 1.0, bool(asked.simulate), ""
    if asked.measure:
        bench = _single(asked.measure, asked.count)
    elif asked.bench == FILE and settings.bench:
        bench, source = load_bench(settings.bench, _overrides(asked)), source_of(settings.bench)
        simulate = simulate or settings.simulate
    elif asked.bench is not None:
        chosen = experiment(asked.bench)
        bench, speed = chosen.bench(_overrides(asked)), chosen.speed
    else:
        origin, text = _("Bench"), asked.text or ""
        file = Section(parse_toml(text, origin), origin)
        folder = settings.bench.parent if settings.bench else Path()
        bench = read_bench(_overrides(asked).applied_to(file), text, folder=folder)
    if (bench.method.draws or 0) > limits.MAX_DRAWS:
        raise InputError(_("The page makes {most} draws at most.", most=limits.MAX_DRAWS))
    return Plan(
        bench, Options(simulate, None, speed if asked.speed is None else asked.speed, source)
    )


def group_plan(asked: NewRun, group: Group, classroom: Classroom) -> Plan:
    """No text of a group's is ever taken for an address or a path."""
    _check_one(asked)
    speed, name = 1.0, None
    if asked.measure:
        bench = _single(_simulated(asked.measure), asked.count)
    elif asked.bench is None or asked.bench == FILE:
        raise _only_simulators()
    else:
        chosen = experiment(asked.bench)
        if not classroom.may_run(chosen.id):
            raise Refusal(403, _("The teacher has chosen another experiment. Start that one."))
        bench, speed, name = chosen.bench(_overrides(asked)), chosen.speed, chosen.id
    speed = speed if asked.speed is None else asked.speed
    _check_size(bench, speed)
    options = Options(
        simulate=True,
        seed=group.seed,
        speed=speed,
        circuit_seed=classroom.circuit_seed,
        noise_seed=secrets.randbits(62),
    )
    # The server keeps the computer awake, once for the whole class.
    return Plan(replace(bench, schedule=replace(bench.schedule, keep_awake=False)), options, name)


def _check_one(asked: NewRun) -> None:
    if sum(one is not None for one in (asked.bench, asked.text, asked.measure)) != 1:
        raise InputError(_("Say what to run with one of: bench, text, measure."))
    if asked.measure and asked.sweep:
        raise InputError(_("A sweep needs a bench. Leave it out, or choose one."))


def _overrides(asked: NewRun) -> Overrides:
    sweep = asked.sweep.model_dump(by_alias=True) if asked.sweep else {}
    return Overrides({"count": asked.count}, sweep=sweep)


def _single(measure: Measure, count: int | None) -> Bench:
    keys = {key: value for key, value in measure.model_dump().items() if value not in (None, "")}
    keys |= {} if count is None else {"count": count}
    if "address" not in keys and "model" not in keys:
        raise InputError(_("Give an instrument's address, or a model to simulate."))
    address = keys.pop("address", None) or f"sim:{keys.pop('model')}"
    return single_bench(address, keys.pop("name", None), keys)


def _simulated(measure: Measure) -> Measure:
    models, model = model_files(), (measure.model or "").lower()
    address = (measure.address or f"sim:{model}").lower()
    if address not in {f"sim:{name}" for name in models} or (model and model not in models):
        raise _only_simulators()
    if measure.duration and measure.count is None:
        return measure.model_copy(update={"count": limits.MAX_GROUP_READINGS})
    return measure


def _only_simulators() -> Refusal:
    return Refusal(403, _("A group can run only the listed experiments and simulated models."))


def _check_size(bench: Bench, speed: float) -> None:
    points = len(bench.sweep.values) if bench.sweep else 0
    readings = points * bench.sweep.count if bench.sweep else bench.schedule.count or 0
    if (
        readings > limits.MAX_GROUP_READINGS
        or points > limits.MAX_GROUP_POINTS
        or speed > limits.MAX_GROUP_SPEED
    ):
        raise InputError(
            _(
                "A group's run has at most {readings} readings, {points} points and a speed of "
                "{speed}. Ask for less.",
                readings=limits.MAX_GROUP_READINGS,
                points=limits.MAX_GROUP_POINTS,
                speed=limits.MAX_GROUP_SPEED,
            )
        )
