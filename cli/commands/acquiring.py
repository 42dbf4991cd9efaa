"""demo, measure and run."""

import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ...vocabulary.errors import InputError
from ...vocabulary.language import N_, _
from .. import options
from ..console import err, out
from ..options import option, take_style, together
from ..parsing import command, number, whole

if TYPE_CHECKING:
    from ...config.overrides import Overrides

_length = together(
    option("-n --count N", N_("Number of readings."), "count", type=whole),
    option("--duration TIME", N_('Stop after this long, as in "48 h".')),
)
_watching = together(
    option("--stream", N_("Print one JSON line for each reading, once it is stored.")),
    option("--publish FILE", N_("Keep the result so far in this file: .json, .txt or .html.")),
    option(
        "--fault TEXT",
        N_('Make a simulator fail, as in "drop after=5 for=2s". Can be repeated.'),
        "faults",
        multiple=True,
    ),
    option("--trace FILE", N_("Record the bytes exchanged, for a bug report.")),
    options.independent,
    options.plot,
    options.report,
    options.seed,
    options.db,
    options.style,
)


@command(
    "demo",
    N_("Try Mesurage on simulated instruments."),
    "demo",
    "demo --list",
    "demo ultrasound --worksheet --lang fr",
    "demo ultrasound --seed 7 --reveal",
)
@click.argument("name", metavar="[NAME]", required=False)
@option("--list", N_("List the experiments that NAME can be."), "listing")
@option("--worksheet", N_("Print the experiment's worksheet, and run nothing."))
@option("--save", N_("Copy its bench file and worksheet to this folder, and run nothing."))
@option("--reveal", N_("After the results, give the true values."))
@option(
    "--speed N",
    N_("Let simulated time run N times faster. Default: the experiment's."),
    type=number,
)
@_length
@_watching
def demo(
    name: str | None, listing: bool, worksheet: bool, save: bool, reveal: bool, **given: Any
) -> None:
    from ...config.experiments import experiment
    from ..experiments import list_experiments, save_experiment

    if listing:
        list_experiments(given["as_json"])
    elif name is None and (worksheet or save or reveal):
        raise InputError(_("Name an experiment. See them with: mesurage demo --list"))
    elif name is None:
        _first_demo(**given)
    elif worksheet or save:
        if worksheet:
            out(experiment(name).worksheet().rstrip())
        if save:
            save_experiment(experiment(name))
    else:
        _run_experiment(name, reveal, **given)


def _run_experiment(
    name: str, reveal: bool, speed: float | None, seed: int | None, **given: Any
) -> None:
    from secrets import randbelow

    from ...acquisition.opening import Options
    from ...acquisition.simulation import truth_of
    from ...api.acquiring import source_of
    from ...config.experiments import experiment
    from ...vocabulary.writing import choose_style
    from ..experiments import revealed
    from ..live import watch

    chosen, style = experiment(name), choose_style(**take_style(given))
    bench = chosen.bench(_overrides(given))
    seed = randbelow(10**6) if seed is None else seed
    asked = Options(True, seed, chosen.speed if speed is None else speed, source_of(chosen.path))
    truth = truth_of(bench, seed) if reveal else {}
    details = {"seed": seed, **({"truth": truth} if reveal else {})}
    results = watch(bench, asked, style, details=details, **given)
    if given["as_json"]:
        return
    if reveal:
        (err if given["stream"] else out)("\n".join(revealed(results, truth)))
    elif not given["stream"]:
        words = _("The same circuit again, with its true values:")
        err(f"\n{words}\n  mesurage demo {chosen.id} --seed {seed} --reveal")


def _first_demo(speed: float | None, **given: Any) -> None:
    from ...config.bench_file import PACKAGED

    quiet = given["as_json"] or given["stream"]
    speed = 1.0 if speed is None else speed
    _run_bench(PACKAGED / "demo.toml", simulate=True, speed=speed, resume=False, **given)
    if not quiet:
        _suggest_next()


def _suggest_next() -> None:
    err("\n" + _("What to try next:"))
    for words, purpose in (  # the export comes first, while this run is still the last
        ("export last -o readings.csv", _("these readings, for a spreadsheet")),
        ("serve", _("the page, in your browser")),
        ("demo --list", _("experiments, each with its worksheet")),
        ("measure sim:ut61e --function ohm -n 10", _("one quantity, on a simulator")),
        ("measure COM3 --model ut61e --function ohm", _("the same, on a real meter")),
        ('series 4.71 4.69 4.70 --unit V --accuracy "0.5% + 2d"', _("values that you type")),
    ):
        err(f"  mesurage {words}\n      {purpose}")
    called = Path(sys.argv[0])
    if called.stem == "mesurage" and not shutil.which("mesurage"):  # not activated
        err(_("In this terminal, type {path} in the place of mesurage.", path=called))


@command(
    "measure",
    N_("Read one quantity on one instrument."),
    "measure sim:34461a --function dcv -n 20",
    "measure TCPIP::192.0.2.10::5025::SOCKET --function dcv --range 10V",
    'measure COM3 --model ut61e --function ohm --accuracy "0.5% + 2 digits"',
)
@click.argument("address", metavar="ADDRESS")
@option("--model NAME", N_("Needed for an instrument that cannot name itself."))
@option(
    "--function NAME",
    N_(
        "dcv, acv, dci, aci, ohm, ohm4, freq, period, cap or temp; on an oscilloscope vpp, vrms, "
        "vmean, freq, period, phase or delay."
    ),
)
@option("--range VALUE", N_("As in 10V. Default: the instrument chooses."))
@option("--channel N", N_("The oscilloscope's channel."), type=whole)
@option("--nplc N", N_("Integration time, in mains cycles."))
@option("--frequency VALUE", N_("Of an AC signal: its accuracy depends on it."))
@_length
@option("--every TIME", N_('Time between readings, as in "0.5 s". Default: none.'))
@option("--group N", N_("Take N readings each time; each group has its own result."), type=whole)
@option("--target U", N_('Stop at this standard uncertainty, as in "1 mV" or "0.1 %".'))
@option("--warmup TIME", N_("Wait this long before the first reading."))
@option("--burst N", N_("Let the meter buffer N readings at a time, for speed."), type=whole)
@option("--timeout TIME", N_("How long one reply is awaited."))
@option("--give-up TIME", N_("How long a lost instrument is awaited. Default: 15 s."))
@option("--baud N", N_("Speed of a serial port. Default: the model's."), type=whole)
@option(
    "--resolution VALUE", N_("The step of typed or printed numbers. Default: their last digit.")
)
@option("--calibration NAME", N_("The data sheet's interval: 24h, 90d, 1y or 2y. Default: 1y."))
@option("--calibrated DATE", N_("When it was last calibrated, as in 2026-03-31."))
@option("--ambient VALUE", N_("The room's temperature, in °C."))
@option("--unit UNIT", N_("With --function other, for any quantity that is typed or printed."))
@option("--name NAME", N_("The quantity's symbol."))
@options.accuracy
@options.judging
@_watching
def measure(address: str, name: str | None, seed: int | None, **given: Any) -> None:
    from ...acquisition.opening import Options
    from ...config.single import single_bench
    from ...vocabulary.writing import choose_style
    from ..live import watch

    style = choose_style(**take_style(given))
    shown = {key: given.pop(key) for key in ("db", "stream", "as_json", "plot", "report", "trace")}
    watch(single_bench(address, name, given), Options(seed=seed), style, **shown)


@command("run", N_("Run a bench file."), "run bench.toml", "run bench.toml --simulate --seed 1")
@click.argument("bench", metavar="BENCH.toml", type=Path)
@option("--simulate", N_("Put its simulator in the place of every instrument."))
@option("--resume", N_("Go on with this file's unfinished run, or start one if there is none."))
@option("--speed N", N_("Let simulated time run N times faster."), type=number, default="1")
@_length
@_watching
def run(bench: Path, **given: Any) -> None:
    _run_bench(bench, **given)


def _run_bench(
    path: Path, simulate: bool, speed: float, resume: bool, seed: int | None, **given: Any
) -> None:
    from ...acquisition.opening import Options
    from ...api.acquiring import source_of
    from ...config.overrides import load_bench
    from ...vocabulary.writing import choose_style
    from ..live import watch

    style = choose_style(**take_style(given))
    faults = given["faults"]
    bench = load_bench(path, _overrides(given))
    if faults and not simulate and any(i.address.kind != "sim" for i in bench.instruments.values()):
        raise InputError(_("Only a simulator takes a fault. Add --simulate."))
    watch(bench, Options(simulate, seed, speed, source_of(path), resume), style, **given)


def _overrides(given: dict[str, Any]) -> "Overrides":
    from ...config.overrides import Overrides

    schedule = {key: given.pop(key) for key in ("count", "duration")}
    return Overrides(schedule, given.pop("independent"), given.pop("publish"), given.pop("faults"))
