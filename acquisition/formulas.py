"""A bench's derived quantities and references."""

from collections.abc import Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from ..analysis.evaluation import Evaluation
from ..analysis.formula.dimensions import result_unit
from ..analysis.formula.parser import canonical_name, parse_formula
from ..analysis.formula.tree import Formula
from ..analysis.judging import compare
from ..analysis.propagation import propagate
from ..analysis.typed import parse_quantity
from ..config.bench import Bench, Derived
from ..config.section import Section
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit, parse_unit


def check_bench(bench: Bench) -> None:
    """Find the mistakes of formulas and references before any instrument is touched."""
    units = {canonical_name(name): parse_unit(q.unit) for name, q in bench.measured.items()}
    for quantity, formula in _in_order(bench):
        with quantity.section.at("unit"):
            parse_unit(quantity.unit)
        with quantity.section.at("formula"):
            unit = result_unit(quantity.name, formula, units, quantity.unit)
        units[canonical_name(quantity.name)] = unit
    for name, section in _sections(bench).items():
        reference(section, units[canonical_name(name)])


def derive(
    bench: Bench, measured: Mapping[str, Evaluation], *, strict: bool
) -> tuple[list[Evaluation], list[Notice]]:
    """Every result that the readings allow, each judged against its reference."""
    known = {canonical_name(name): evaluation for name, evaluation in measured.items()}
    sections = _sections(bench)
    declared = set(map(canonical_name, sections))
    notices = []
    for quantity, formula in _in_order(bench):
        if missing := [name for name in formula.names if name in declared and name not in known]:
            problem = _("{name} has no result.", name=missing[0])
        else:
            try:
                result = propagate(quantity.name, formula, known, quantity.unit)
                known[canonical_name(quantity.name)] = result
                continue
            except InputError as error:
                problem = str(error)
        message = _("{name} cannot be computed: {problem}", name=quantity.name, problem=problem)
        notices.append(Notice("no-result", message))
    results = [
        _judged(known[key], section, strict)
        for name, section in sections.items()
        if (key := canonical_name(name)) in known
    ]
    return results, notices


def reference(section: Section, unit: Unit) -> Evaluation | None:
    if "reference" not in section:
        return None
    with section.at("reference"):
        found = parse_quantity(str(section.data["reference"]), _("reference"), unit)
        found.unit.factor_to(unit)
    return found


def _judged(result: Evaluation, section: Section, strict: bool) -> Evaluation:
    other = reference(section, result.unit)
    if other and (other.estimate.u or result.estimate.u):
        return replace(result, comparison=compare(result, other, strict=strict))
    return result


def _sections(bench: Bench) -> dict[str, Section]:
    """In the order of the file."""
    sections = {name: q.section for name, q in bench.measured.items()}
    sections |= {name: q.section for name, q in bench.derived.items()}
    return {name: sections[name] for name in bench.data["quantities"]}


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
