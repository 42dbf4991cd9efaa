"""The packaged experiments: a bench file and a worksheet in each language."""

from dataclasses import dataclass
from pathlib import Path

from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import N_, _, current_language
from .bench import Bench
from .bench_file import PACKAGED, read_bench
from .overrides import Overrides
from .section import Section, parse_toml


@dataclass(frozen=True)
class Experiment:
    id: str
    main: str  # the result that a class compares
    speed: float  # of simulated time, for a run that can be watched
    english_title: str
    english_summary: str

    @property
    def title(self) -> str:
        return _(self.english_title)

    @property
    def summary(self) -> str:
        return _(self.english_summary)

    @property
    def path(self) -> Path:
        return PACKAGED / f"{self.id}.toml"

    def worksheet(self) -> str:
        """Markdown, in the current language."""
        return (PACKAGED / f"{self.id}.{current_language()}.md").read_text(encoding="utf-8")

    def text(self) -> str:
        """The bench file, with its title in the current language."""
        text = self.path.read_text(encoding="utf-8")
        return text.replace(f'title = "{self.english_title}"', f'title = "{self.title}"', 1)

    def bench(self, overrides: Overrides | None = None) -> Bench:
        text, name = self.text(), self.path.name
        file = Section(parse_toml(text, name), name)
        return read_bench(overrides.applied_to(file) if overrides else file, text)


_EXPERIMENTS = (
    Experiment(
        "resistor",
        "R1",
        50,
        N_("One resistor, two meters"),
        N_("2000 readings on each meter: what averaging removes, and what it does not."),
    ),
    Experiment(
        "ohm-before",
        "R",
        5,
        N_("Ohm's law, voltmeter before the ammeter"),
        N_("A good fit with a biased slope: the voltmeter also sees the ammeter."),
    ),
    Experiment(
        "ohm-after",
        "R",
        5,
        N_("Ohm's law, voltmeter after the ammeter"),
        N_("A good fit with a biased slope: the ammeter also feeds the voltmeter."),
    ),
    Experiment(
        "rc",
        "τ",
        5,
        N_("Time constant of an RC filter"),
        N_("The same time constant from the gain and from the phase, on an oscilloscope."),
    ),
    Experiment(
        "bode",
        "fc",
        5,
        N_("Bode plot of an RC filter"),
        N_("Sweep the frequency, and fit the cutoff."),
    ),
    Experiment(
        "ultrasound",
        "c",
        5,
        N_("Speed of ultrasound"),
        N_("A wavelength on a ruler, a frequency on an oscilloscope, and c = λ·f."),
    ),
    Experiment(
        "drift",
        "U",
        2000,
        N_("A drifting reference"),
        N_("Hours of readings that are not independent: when s/√n is far too small."),
    ),
)


def experiments() -> list[Experiment]:
    return list(_EXPERIMENTS)


def experiment(id: str) -> Experiment:
    known = {one.id: one for one in _EXPERIMENTS}
    if (found := known.get(id.strip().lower())) is None:
        problem = _("There is no experiment named {name}.", name=quote(id))
        raise InputError(f"{problem} {suggest(id, known)}")
    return found
