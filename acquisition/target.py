"""Ending a run once its uncertainty is small enough."""

import time

from ..analysis.evaluation import Evaluation
from ..config.bench import Bench
from ..config.section import Section
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.numbers import split_number
from ..vocabulary.units import Unit, parse_unit
from ..vocabulary.writing import write_number
from .formulas import check_bench
from .results import evaluate_run
from .store.recorder import Recorder
from .store.runs import Run

LEAST_READINGS = 10  # with fewer, a lucky streak would end the run on too small an s
CHECK_SECONDS = 0.05


class Targets:
    def __init__(self, bench: Bench) -> None:
        self._bounded = bool(bench.schedule.count or bench.schedule.duration)
        self._wanted = {
            name: _read(section, unit)
            for name, unit in check_bench(bench).items()
            if "target" in (section := bench.file.section("quantities").section(name))
        }
        self._hopeless: set[str] = set()
        self._due = 0.0

    def __bool__(self) -> bool:
        return bool(self._wanted)

    def settled(self, run: Run, recorder: Recorder) -> bool:
        """Whether the run can end. Looking takes a tenth of the time at most."""
        if (began := time.perf_counter()) < self._due:
            return False
        found = {one.name: one for one in evaluate_run(run).evaluations if _ripe(one)}
        now = time.perf_counter()
        self._due = now + max(CHECK_SECONDS, 9 * (now - began))
        reached = set()
        for name in self._wanted.keys() & found.keys():
            amount, relative = self._wanted[name]
            estimate = found[name].estimate
            target = amount * abs(estimate.value) if relative else amount
            if estimate.u <= target:
                reached.add(name)
            elif estimate.u_of("B") >= target and name not in self._hopeless:
                self._hopeless.add(name)
                recorder.note("unreachable", _hopeless(found[name], target), subject=name)
        if reached == self._wanted.keys():
            recorder.note("target", _("The target uncertainty is reached."))
            return True
        return not self._bounded and reached | self._hopeless == self._wanted.keys()


def _ripe(evaluation: Evaluation) -> bool:
    if evaluation.derivation:
        return all(_ripe(item.evaluation) for item in evaluation.derivation.inputs)
    return not evaluation.series or evaluation.series.type_a.n >= LEAST_READINGS


def _read(section: Section, unit: Unit) -> tuple[float, bool]:
    """The amount, and whether it is a fraction of the value."""
    with section.at("target"):
        number, symbol = split_number(str(section.data["target"]))
        if number <= 0:
            raise InputError(_("{key} must be above zero.", key="target"))
        if symbol in ("%", "ppm"):
            return float(number) * parse_unit(symbol).scale, True
        return float(number) * (parse_unit(symbol).factor_to(unit) if symbol else 1), False


def _hopeless(result: Evaluation, target: float) -> str:
    return _(
        "The target u({name}) = {target} cannot be reached: type B alone is {floor}, and more "
        "readings do not reduce it. Use a lower range or a better instrument.",
        name=result.name,
        target=write_number(target, 3, result.unit.symbol, prefix=True),
        floor=write_number(result.estimate.u_of("B"), 3, result.unit.symbol, prefix=True),
    )
