"""First-order propagation through a formula (GUM 5.1 and 5.2)."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit
from .curvature import first_order_fails, in_si
from .evaluation import Evaluation, FormulaFacts, Input
from .formula.dimensions import result_unit
from .formula.numeric import differentiate
from .formula.tree import Formula, Name, Number, Operation, walk
from .uncertain import combine

# A result is no surer than its inputs: these warnings follow them through a formula.
_INHERITED = (
    "accuracy-",
    "type-a-only",
    "drift",
    "few-effective-readings",
    "simulated",
    "run-",
    "loading",
    "correction-exact",
    "outlier",
    "readings-left-out",
)
_ANGULAR = re.compile(r"rad\W+s")


def propagate_all(
    formulas: Mapping[str, Formula], inputs: Mapping[str, Evaluation], units: Mapping[str, str]
) -> list[Evaluation]:
    """Formulas that may use each other's results. These come back in the order given."""
    needs = {name: [n for n in f.names if n in formulas] for name, f in formulas.items()}
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        raise InputError(
            _(
                "A result cannot depend on itself: {names}. Give it another name.",
                names=" → ".join(error.args[1]),
            )
        ) from error
    known = dict(inputs)
    for name in order:
        known[name] = propagate(name, formulas[name], known, units.get(name, ""))
    return [known[name] for name in formulas]


def propagate(
    name: str, formula: Formula, known: Mapping[str, Evaluation], wanted_unit: str = ""
) -> Evaluation:
    unit = result_unit(name, formula, {key: x.unit for key, x in known.items()}, wanted_unit)
    used = {key: known[key] for key in formula.names if key in known}
    values = {key: in_si(x) for key, x in used.items()}
    value, slopes = differentiate(formula.root, values, used)
    gradient = {key: slopes[key] for key, x in used.items() if x.estimate.u}
    if not abs(value) < 1e150:
        raise InputError(
            _(
                "{formula} has no finite value for these inputs. Look for a division by zero, or "
                "the root or logarithm of a negative number.",
                formula=quote(formula.text),
            )
        )
    inputs = []
    for key, evaluation in used.items():
        sensitivity = float(gradient.get(key, 0.0)) * evaluation.unit.scale / unit.scale
        if not math.isfinite(sensitivity):
            raise InputError(
                _(
                    "{formula} has no finite slope for {name} at this value, so its uncertainty "
                    "cannot be propagated. Check the value of {name}.",
                    formula=quote(formula.text),
                    name=key,
                )
            )
        inputs.append(Input(evaluation, sensitivity))
    estimate = combine(
        (float(value) - unit.offset) / unit.scale,
        [(item.sensitivity, item.evaluation.estimate) for item in inputs],
    )
    if not estimate.u:
        sizes = [value, unit.offset, *(slopes[key] * values[key] for key in used if values[key])]
        noise = 2e-15 * float(sum(map(abs, sizes))) / unit.scale
        estimate = replace(estimate, value=_above_noise(estimate.value, noise))
    alike = [x for x in used.values() if x.unit.dimension == unit.dimension and not x.prefixed]
    kept = bool(alike) and all(x.unit == unit for x in alike)
    result = Evaluation(
        name,
        unit,
        estimate,
        prefixed=all(x.prefixed for x in used.values()) or not (wanted_unit or kept),
        derivation=FormulaFacts(formula, tuple(inputs)),
    )
    inherited = [n for x in used.values() for n in x.notices if n.code.startswith(_INHERITED)]
    notices = [*inherited, *_doubts(formula, unit, used)]
    if first_order_fails(result):
        message = _(
            "The formula of {name} is far from linear over the uncertainties of its inputs, so "
            "this first-order uncertainty is unreliable. Use Monte Carlo (--mc).",
            name=name,
        )
        notices.append(Notice("first-order-fails", message))
    return replace(result, notices=tuple(dict.fromkeys(notices)))


def _above_noise(value: float, noise: float) -> float:
    """An exact result is written in full, so it must not hold the rounding of floats."""
    if not 0 < noise < math.inf or value.is_integer():
        return value
    return round(value, -math.ceil(math.log10(noise))) + 0.0


def _doubts(formula: Formula, unit: Unit, used: Mapping[str, Evaluation]) -> Iterator[Notice]:
    """What is valid, but probably not what was meant."""
    numbers = {node.value for node in walk(formula.root) if isinstance(node, Number)}
    symbols = {x.unit.symbol for x in used.values()}
    if formula.calls("log"):
        message = _("log was read as the natural logarithm. Write ln or log10 to be sure.")
        yield Notice("log-assumed", message)
    by_hand = numbers & {90, 180, 360} and ("°" in symbols or unit.symbol in ("°", "rad"))
    if by_hand or _has_bare_degrees(formula, used):
        message = _(
            "In a formula, an angle with no unit is in radians, and degrees are converted for "
            "you. Give each angle as an input with its unit, as in 30 °, and use --unit deg."
        )
        yield Notice("angle-in-radians", message)
    kelvins = [key for key, x in used.items() if x.unit.symbol == "K" and x.estimate.value > 70]
    if unit.offset and kelvins and any(x.unit.offset for x in used.values()):
        message = _(
            "{name} was taken as a difference of temperatures. If it is a temperature, give all "
            "of them in the same unit.",
            name=kelvins[0],
        )
        yield Notice("temperature-as-difference", message)
    if _lacks_turn(formula, unit, symbols):
        message = _("rad/s and Hz were converted one for one. Write the 2*pi of ω = 2*pi*f.")
        yield Notice("turn-missing", message)
    if dotted := re.search(r"(?<![0-9.,])[0-9]+\.10(?=\^|\*\*|[⁻⁰¹²³⁴-⁹])", formula.text):
        message = _(
            "{text} was read as one decimal number. Write a power of ten as 3e8 or 3*10^8.",
            text=quote(dotted[0]),
        )
        yield Notice("point-as-decimal", message)
    if 100 in numbers and "%" in (unit.symbol, *symbols):
        message = _("% is converted for you: 5 % counts as 0.05. Check the 100 in the formula.")
        yield Notice("percent-converted", message)


def _lacks_turn(formula: Formula, unit: Unit, symbols: set[str]) -> bool:
    """Whether an angular frequency becomes a frequency, or the reverse, with no π."""
    if {"pi", "π"} & {*formula.names} or "6.28" in formula.text.replace(",", "."):
        return False
    if unit.symbol.endswith("Hz"):
        return any(map(_ANGULAR.search, symbols))
    return bool(_ANGULAR.search(unit.symbol)) and any(x.endswith("Hz") for x in symbols)


def _has_bare_degrees(formula: Formula, used: Mapping[str, Evaluation]) -> bool:
    """Whether a sine is taken of a plain number that is more than a turn, as in sin(30)."""
    plain = {key: x.estimate.value for key, x in used.items() if not x.unit.symbol}
    angles = [
        node.operands[0]
        for node in walk(formula.root)
        if isinstance(node, Operation) and node.operator in ("sin", "cos", "tan")
    ]
    sizes = [angle.value for angle in angles if isinstance(angle, Number)]
    sizes += [plain.get(angle.name, 0.0) for angle in angles if isinstance(angle, Name)]
    return any(abs(size) > math.tau for size in sizes)
