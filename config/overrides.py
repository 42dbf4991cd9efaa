"""Options that take the place of a bench file's keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .bench import Bench
from .bench_file import read_bench, read_schedule
from .faults import parse_fault
from .section import Section, parse_toml, read_text


@dataclass(frozen=True)
class Overrides:
    schedule: Mapping[str, Any] = field(default_factory=dict)
    independent: bool = False
    publish: str | None = None
    faults: Sequence[str] = ()  # for every instrument
    sweep: Mapping[str, Any] = field(default_factory=dict)

    def applied_to(self, file: Section) -> Section:
        data = dict(file.data)

        def add(name: str, keys: Mapping[str, Any], dropped: Sequence[str] = ()) -> None:
            kept = {k: v for k, v in file.section(name).data.items() if k not in dropped}
            data[name] = {**kept, **keys}

        schedule, sweep = (
            {key: value for key, value in keys.items() if value is not None}
            for keys in (self.schedule, self.sweep)
        )
        if "sweep" in file and "count" in schedule:
            sweep["count"] = schedule.pop("count")
        if sweep:
            add("sweep", sweep, ["values"] if sweep.keys() & {"from", "to", "points"} else ())
        if schedule:
            ends = ("count", "duration")
            read_schedule(Section({key: schedule.get(key) for key in ends}, ""))
            add("schedule", schedule, ends if schedule.keys() & ends else ())
        if self.independent:
            add("analysis", {"independent": True})
        if self.publish:
            add("publish", {"file": str(Path(self.publish).absolute())})
        if faults := [text for text in self.faults if parse_fault(text)]:
            sections = file.sections("instruments").items()
            add("instruments", {name: {**one.data, "faults": faults} for name, one in sections})
        return Section(data, file.origin)


def load_bench(path: Path, overrides: Overrides | None = None) -> Bench:
    text = read_text(path)
    file = Section(parse_toml(text, path.name), path.name)
    return read_bench(overrides.applied_to(file) if overrides else file, text, folder=path.parent)
