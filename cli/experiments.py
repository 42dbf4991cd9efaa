"""What `demo` shows of the packaged experiments."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from ..config.experiments import Experiment, experiments
from ..publishing.results import Results
from ..vocabulary.errors import InputError
from ..vocabulary.files import replacing
from ..vocabulary.language import _
from ..vocabulary.writing import write_number
from .console import out, print_json


def list_experiments(as_json: bool) -> None:
    if as_json:
        listed = [{"id": e.id, "title": e.title, "summary": e.summary} for e in experiments()]
        print_json({"experiments": listed})
        return
    for one in experiments():
        out(f"{one.id:12}{one.title}\n{'':12}{one.summary}")
    out("\n" + _("Start with: mesurage demo resistor --worksheet"))


def save_experiment(chosen: Experiment) -> None:
    """In the current folder, and never over a file that may have been edited."""
    texts = {Path(f"{chosen.id}.toml"): chosen.text(), Path(f"{chosen.id}.md"): chosen.worksheet()}
    for path in texts:
        if path.exists():
            raise InputError(_("{path} exists already. Rename it or delete it.", path=path))
    for path, text in texts.items():
        with replacing(path) as file:
            file.write(text.encode("utf-8"))
    bench, sheet = texts
    out(
        _(
            "Saved {bench} and {worksheet}. Run it with: mesurage run {bench} --speed {speed}",
            bench=bench,
            worksheet=sheet,
            speed=f"{chosen.speed:g}",
        )
    )


def revealed(results: Results, truth: Mapping[str, float]) -> Iterator[str]:
    yield "\n" + _("True values")
    for result in results:
        if result.name in truth and result.u:
            value, (low, high) = truth[result.name], result.interval_95
            verdict = (
                _("inside the 95 % interval; the result is {score} u away.")
                if low <= value <= high
                else _("OUTSIDE the 95 % interval; the result is {score} u away.")
            ).format(score=write_number(abs(result.value - value) / result.u, 2))
            written = write_number(value, 7, result.unit, prefix=result.unit in ("Ω", "Hz"))
            yield "  " + _(
                "{where}: {problem}", where=f"{result.name} = {written}", problem=verdict
            )
