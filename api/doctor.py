"""Why a link does not work: one check after another, up to the first that fails."""

import os
import platform
import re
import sys
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, suppress
from importlib.metadata import version
from pathlib import Path
from time import sleep
from typing import Any, NamedTuple

from ..acquisition.store.database import Database, Location
from ..config.address import Address, parse_address
from ..config.catalogue import load_model
from ..config.model import Model, Wiring, read_wiring
from ..config.section import Section
from ..drivers import libraries
from ..drivers.connect import GREETING_SECONDS, UNKNOWN_WIRING, connect, open_traced, unknown_model
from ..drivers.discovery import USUAL_BAUDS, known_models, probe
from ..drivers.driver import Driver, LinkFault
from ..drivers.links.opening import unreachable
from ..drivers.links.visa import chosen_backend
from ..drivers.sources.source import Source
from ..simulators.server import Simulator
from ..simulators.signals import Steady
from ..vocabulary.errors import MesurageError, quote
from ..vocabulary.language import _, language
from ..vocabulary.reading import FUNCTION_UNITS, SETTING_UNITS, Setup, Status
from ..vocabulary.version import VERSION
from ..vocabulary.writing import choose_style, write_number

# Many instruments take one client at a time, and are slow to let it go.
RELEASE_SECONDS = 0.3


class Step(NamedTuple):
    step: str
    ok: bool | None  # None: absent, but optional
    message: str


class _Failure(Exception):
    """The step, then the cause and its fix."""


def doctor(
    address: str | None = None,
    *,
    model: str | None = None,
    baud: int | None = None,
    framing: str | None = None,
    db: Location = None,
    lang: str | None = None,
) -> dict[str, Any]:
    """`ok`, and the `steps` checked. With no address, the installation is checked."""
    link = {
        key: value for key, value in (("baud", baud), ("framing", framing)) if value is not None
    }
    steps: list[Step] = []
    with language(choose_style(lang).lang), ExitStack() as stack:
        named, settings = load_model(model) if model else None, Section(link, "")
        read_wiring(settings, UNKNOWN_WIRING)
        checks = _installation(db) if address is None else _link(address, named, settings, stack)
        try:
            for step in checks:
                steps.append(step)
        except _Failure as failure:
            steps.append(Step(failure.args[0], False, " ".join(map(str, failure.args[1:]))))
    return {"ok": steps[-1].ok is not False, "steps": [step._asdict() for step in steps]}


def _installation(db: Location) -> Iterator[Step]:
    system = f"{platform.system()} {platform.release()}"
    yield Step(
        "versions", True, f"Mesurage {VERSION}, Python {platform.python_version()}, {system}"
    )
    names = ("pyvisa", "pyvisa-py", "pyserial", "numpy", "scipy", "sqlalchemy")
    yield Step("libraries", True, ", ".join(f"{name} {version(name)}" for name in names))
    for interface in libraries.OPTIONAL:
        advice = libraries.lacking(interface)
        present = _("The {interface} library is installed.", interface=interface.upper())
        yield Step(interface, None if advice else True, advice or present)
    if problem := libraries.vendor_problem():
        raise _Failure("visa", problem)
    yield Step("visa", True, _("VISA library: {name}", name=chosen_backend()))
    try:
        with Database(db) as database:
            path = database.path
    except MesurageError as error:
        raise _Failure("database", error) from error
    if not path:
        yield Step("database", True, _("Database: {path}", path=database.name))
        return
    nearest = next(place for place in (path, *path.absolute().parents) if place.exists())
    if not os.access(nearest, os.W_OK) or (nearest != path and not nearest.is_dir()):
        raise _Failure(
            "database", _("{path} cannot be written. Name another file with --db.", path=path)
        )
    yield Step("database", True, _("Database: {path}", path=path))


def _link(typed: str, model: Model | None, link: Section, stack: ExitStack) -> Iterator[Step]:
    if typed.strip().lower() == "manual":  # there is no link to check
        yield Step("address", True, _("The address is understood."))
        return
    try:
        address = parse_address(typed)
        if address.kind == "sim":
            simulated = load_model(address.target)
            simulator = stack.enter_context(Simulator(simulated, Steady({}), seed=0))
            address = parse_address(simulator.address)._replace(typed=address.typed)
            model = model or simulated
    except MesurageError as error:
        raise _Failure("address", error) from error
    yield Step("address", True, _("The address is understood."))
    yield _library(address)
    if address.kind == "serial" and "://" not in address.target:
        _check_permission(Path(address.target))
    yield _opening(address, model, link)
    driver = stack.enter_context(closing((yield from _greeting(address, model, link))))
    if address.kind == "serial" and "://" not in address.target:
        baud = _wiring(driver.model, link).baud
        yield Step("baud", True, _("It is understood at {baud} baud.", baud=baud))
    if driver.identity:
        identity = quote(driver.identity, 100)
        yield Step("identity", True, _("It answers {identity}.", identity=identity))
    yield Step("model", True, _("Model: {name}", name=f"{driver.model.name} ({driver.model.id})"))
    try:
        yield _source_state(driver) if isinstance(driver, Source) else _reading(driver)
    except MesurageError as error:
        raise _Failure("reading", error) from error


def _wiring(model: Model | None, link: Section) -> Wiring:
    return read_wiring(link, model.wiring if model else UNKNOWN_WIRING)


def _interface(address: Address) -> str:
    if address.kind == "visa":
        return re.split("[0-9:]", address.target.lower())[0]
    return address.kind


def _library(address: Address) -> Step:
    vendor = address.kind == "visa" and chosen_backend() != "@py"
    if problem := libraries.vendor_problem() if vendor else libraries.lacking(_interface(address)):
        raise _Failure("library", problem)
    return Step("library", True, _("The libraries that it needs are installed."))


def _check_permission(port: Path) -> None:
    if sys.platform != "win32" and os.path.exists(port) and not os.access(port, os.R_OK | os.W_OK):  # noqa: PTH110
        group = "dialout"
        with suppress(KeyError):
            group = port.group() if port.stat().st_gid else group  # never advise joining root's
        raise _Failure(
            "permission",
            _(
                "You are not allowed to use this port. Run this, then log in again: {command}",
                command=f"sudo usermod -aG {group} $USER",
            ),
        )


def _opening(address: Address, model: Model | None, link: Section) -> Step:
    try:
        open_traced(address, _wiring(model, link), GREETING_SECONDS).close()
    except LinkFault as fault:
        advice = []
        if model and address.kind == "socket" and model.wiring.port not in (None, address.port):
            advice.append(_("This model's usual port is {port}.", port=model.wiring.port))
        if _interface(address) == "usb" and sys.platform == "win32":
            advice.append(_("Give it the WinUSB driver, or set MESURAGE_VISA=@ivi."))
        elif _interface(address) == "usb" and sys.platform == "linux":
            rule = 'SUBSYSTEM=="usb", ENV{ID_USB_INTERFACES}=="*:fe03??:*", TAG+="uaccess"'
            advice.append(
                _(
                    "To be allowed to use it, put this in {path} and plug it in again: {rule}",
                    path="/etc/udev/rules.d/70-mesurage.rules",
                    rule=rule,
                )
            )
        raise _Failure("open", fault, *advice) from fault
    sleep(RELEASE_SECONDS)
    if address.host:
        return Step("open", True, _("The host and its port are reachable."))
    return Step("open", True, _("The port is free, and you are allowed to use it."))


def _greeting(
    address: Address, model: Model | None, link: Section
) -> Generator[Step, None, Driver]:
    """Connect as a run would. If that fails, find out what is there."""
    heard = Step("heard", True, _("The instrument is heard."))
    fault = None
    hint = _("Name its model with --model.")
    listen_first = not (model or link.data) and address.kind in ("serial", "hid")
    if not listen_first:
        try:
            driver = connect(address, model, _wiring(model, link) if model or link.data else None)
        except LinkFault as error:
            fault = error
            sleep(RELEASE_SECONDS)
        else:
            yield heard
            return driver
    found = probe(address, known_models(), bauds=USUAL_BAUDS)
    if not found.heard and (not fault or fault.cause == "unreachable"):
        silence = f"{unreachable(address)} {hint}"  # some meters answer their own request only
        raise _Failure("heard", found.problem or fault or silence)
    yield heard
    if not found.wiring:
        unclear = _("It sends data that is not recognised.")
        raise _Failure("identity", fault or f"{unclear} {hint}")
    if not found.models:
        raise _Failure("model", unknown_model(address, found.identity))
    ids = [one.id for one in found.models]
    if model and model.id not in ids:
        problem = _("This is not a {model}. Use: --model {other}", model=model.name, other=ids[0])
        raise _Failure("model", problem)
    model = model or found.models[0]
    wiring = _wiring(model, link)
    if address.kind == "serial" and wiring.baud != found.wiring.baud:
        raise _Failure(
            "baud",
            _(
                "It is understood at {baud} baud, not {usual}. Use: --model {model} --baud {baud}",
                baud=found.wiring.baud,
                usual=wiring.baud,
                model=model.id,
            ),
        )
    try:
        return connect(address, model, wiring)
    except LinkFault as error:
        raise _Failure("identity", error) from error


def _source_state(source: Source) -> Step:
    """Only queries: something may be connected to it."""
    values = source.programmed(1).items()
    shown = "; ".join(f"{name} {write_number(x, 8, SETTING_UNITS[name])}" for name, x in values)
    if source.is_on(1):
        return Step("reading", True, _("Channel 1 is on: {settings}", settings=shown))
    return Step("reading", True, _("Channel 1 is off: {settings}", settings=shown))


def _reading(driver: Driver) -> Step:
    """A handheld's dial may be on any function."""
    for function in driver.model.functions:
        setups = [driver.model.check(Setup(function))]
        driver.prepare(setups)
        value, status, *_rest = driver.read(setups)[0]
        if status is not Status.WRONG_FUNCTION:
            shown = "-" if value is None else write_number(value, 8, FUNCTION_UNITS[function])
            text = _("One reading: {value}", value=f"{shown} ({function}, {status.value})")
            return Step("reading", True, text)
    raise _Failure(
        "reading",
        _("Turn the dial to one of: {functions}.", functions=", ".join(driver.model.functions)),
    )
