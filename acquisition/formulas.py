"""From a bench's measured series to all its results: typed and derived ones, corrected, judged."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from ..analysis.effects import Effects, apply_effects, read_effects
from ..analysis.evaluation import Evaluation
from ..analysis.formula.dimensions import result_unit
from ..analysis.formula.parser import canonical_name, parse_formula
from ..analysis.formula.tree import Formula
from ..analysis.judging import check_judging, judge
from ..analysis.propagation import propagate
from ..analysis.typed import parse_quantity
from ..config.bench import Bench, Derived, Method
from ..config.bench_file import CORRECTION_KEYS
from ..config.section import Section
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit, parse_unit
from ..vocabulary.writing import Convention


class Findings(NamedTuple):
    evaluations: list[Evaluation]
    notices: list[Notice]  # those that belong to no result


def check_bench(bench: Bench) -> dict[str, Unit]:
    """Find every mistake before any instrument is touched. Gives each quantity's unit."""
    units = {canonical_name(name): parse_unit(q.unit) for name, q in bench.measured.items()}
    units |= {canonical_name(x.name): x.unit for x in _typed(bench, "", "normal")}
    for quantity, formula in _in_order(bench):
        with quantity.section.at("formula"):
            unit = result_unit(quantity.name, formula, units, quantity.unit)
        units[canonical_name(quantity.name)] = unit
    for name, section in _sections(bench).items():
        unit = units[canonical_name(name)]
        effects_of(section, unit, "")
        for key, text in _judging(section).items():
            with section.at(key):
                check_judging(unit, **{"reference": None, "tolerance": None, key: text})
    if bench.method.monte_carlo:
        from ..analysis.monte_carlo.sampler import settle

        with bench.file.section("analysis").at("draws"):
            settle(bench.method.draws, bench.method.seed)
    return {name: units[canonical_name(name)] for name in _sections(bench)}


def derive(
    bench: Bench, measured: Mapping[str, Evaluation], key: str, rules: Convention, method: Method
) -> Findings:
    """Every result that the readings allow. `key` is the identity of the run."""
    sections = _sections(bench)
    declared = set(map(canonical_name, sections))
    known: dict[str, Evaluation] = {}
    notices = []

    def keep(result: Evaluation) -> None:
        if effects := effects_of(sections[result.name], result.unit, f"{key}/{result.name}"):
            result = apply_effects(result, effects)
        known[canonical_name(result.name)] = result

    def fail(name: str, problem: object) -> None:
        message = _("{name} cannot be computed: {problem}", name=name, problem=problem)
        notices.append(Notice("no-result", message))

    law = rules.bare_law if method.monte_carlo else "normal"
    for result in (*measured.values(), *_typed(bench, key, law)):
        try:
            keep(result)
        except InputError as error:
            fail(result.name, error)
    for quantity, formula in _in_order(bench):
        try:
            if missing := sorted(declared.intersection(formula.names) - known.keys()):
                raise InputError(_("{name} has no result.", name=missing[0]))
            keep(propagate(quantity.name, formula, known, quantity.unit))
        except InputError as error:
            fail(quantity.name, error)
    results = [known[name] for name in map(canonical_name, sections) if name in known]
    if method.monte_carlo and results:
        from ..analysis.monte_carlo.propagation import with_monte_carlo

        results = with_monte_carlo(results, draws=method.draws, seed=method.seed)
    return Findings([_judged(x, sections[x.name], rules.strict) for x in results], notices)


def _typed(bench: Bench, key: str, law: str) -> Iterator[Evaluation]:
    for name, quantity in bench.typed.items():
        with quantity.section.at("value"):
            yield parse_quantity(quantity.value, name, bare_law=law, key=f"{key}/{name}/typed")


def effects_of(section: Section, unit: Unit, key: str) -> Effects:
    correction = section.section("correction").data
    texts = {name: str(correction[name]) for name in CORRECTION_KEYS if name in correction}
    sources = section.texts("sources")
    with section.at("sources"):
        read_effects(unit, key=key, sources=sources)
    with section.at("correction"):
        return read_effects(unit, key=key, sources=sources, **texts)


def _judging(section: Section) -> dict[str, Any]:
    texts = {key: str(section.data[key]) for key in ("reference", "tolerance") if key in section}
    return texts | {"threshold": section.positive("threshold")}


def _judged(result: Evaluation, section: Section, strict: bool) -> Evaluation:
    try:
        return judge(result, strict=strict, **_judging(section))
    except InputError as error:  # days of readings must not hang on a verdict
        return replace(result, notices=(*result.notices, Notice("not-judged", str(error))))


def _sections(bench: Bench) -> dict[str, Section]:
    """In the order of the file."""
    sections = {name: q.section for name, q in bench.measured.items()}
    sections |= {name: q.section for name, q in bench.derived.items()}
    sections |= {name: q.section for name, q in bench.typed.items()}
    swept = [bench.sweep.name] if bench.sweep else []
    return {name: sections[name] for name in (*swept, *bench.file.data["quantities"])}


def _in_order(bench: Bench) -> list[tuple[Derived, Formula]]:
    """Each formula after those that it uses."""
    parsed = {}
    for name, quantity in bench.derived.items():
        with quantity.section.at("formula"):
            parsed[canonical_name(name)] = quantity, parse_formula(quantity.formula)
    graph = {name: formula.names for name, (_quantity, formula) in parsed.items()}
    try:
        return [parsed[name] for name in TopologicalSorter(graph).static_order() if name in parsed]
    except CycleError as error:
        loop = error.args[1]
        problem = _("These formulas go round in a circle: {loop}. Break it.", loop=", ".join(loop))
        raise parsed[loop[0]][0].section.error("formula", problem) from error
