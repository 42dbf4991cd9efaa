"""A voltmeter across a resistance: the two are measured in parallel."""

from dataclasses import replace

from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit, parse_unit
from ..vocabulary.writing import write_number
from .effect_facts import Correction
from .evaluation import Evaluation, FormulaFacts, Input
from .formula.parser import parse_formula
from .typed import parse_quantity
from .uncertain import Uncertain, combine

_OHM = parse_unit("Ω")


def read_loading(text: str, unit: Unit, key: str) -> Evaluation:
    """The voltmeter's resistance; a bare number is in ohms."""
    if unit.dimension != _OHM.dimension:
        raise InputError(_("Only a resistance can be corrected for a voltmeter's loading."))
    meter = parse_quantity(text, "r_v", _OHM, key=key)
    if meter.unit.dimension != _OHM.dimension or meter.estimate.value <= 0:
        raise InputError(
            _('{text} is not a voltmeter\'s resistance. Write it as "10 MΩ".', text=quote(text))
        )
    return meter


def correct_loading(evaluation: Evaluation, meter: Evaluation) -> Evaluation:
    factor = meter.unit.factor_to(evaluation.unit)
    terms = {replace(s, label="loading"): a * factor for s, a in meter.estimate.terms.items()}
    r_v, seen = Uncertain(meter.estimate.value * factor, terms), evaluation.estimate.value
    if seen >= r_v.value:
        raise InputError(
            _(
                "{name} is not below the voltmeter's resistance, which is impossible for two "
                "resistances in parallel. Check both values and their units.",
                name=evaluation.name,
            )
        )
    ratio = r_v.value / (r_v.value - seen)
    slope, by_meter = ratio**2, -((seen / (r_v.value - seen)) ** 2)
    fact = Correction("loading", seen, seen * ratio, r_v.value, r_v.u, slope, -by_meter * r_v.u)
    derivation = evaluation.derivation
    return replace(
        evaluation,
        estimate=combine(fact.after, [(slope, evaluation.estimate), (by_meter, r_v)]),
        derivation=derivation and _extended(derivation, slope, Input(meter, by_meter * factor)),
        effects=(*evaluation.effects, fact),
        notices=tuple(notice for notice in evaluation.notices if notice.code != "loading"),
    )


def loading_notice(evaluation: Evaluation, input_ohms: float) -> Notice | None:
    """A warning where an uncorrected loading moves a resistance by more than its uncertainty."""
    corrected = any(isinstance(e, Correction) and e.kind == "loading" for e in evaluation.effects)
    if corrected or evaluation.unit.dimension != _OHM.dimension:
        return None
    in_ohms = evaluation.estimate.scaled(evaluation.unit.scale)
    seen = in_ohms.value
    # At or above the voltmeter's own resistance, it cannot have been across the resistor.
    if not 0 < seen < input_ohms or (error := seen**2 / (input_ohms - seen)) <= in_ohms.u:
        return None
    message = _(
        "If the voltmeter ({meter}) is across {name} alone, it lowers the result by {error}, more "
        'than its uncertainty. Correct it with loading = "{meter}".',
        meter=write_number(input_ohms, 5, "Ω", prefix=True),
        name=evaluation.name,
        error=write_number(error, 2, "Ω", prefix=True),
    )
    return Notice("loading", message)


def _extended(facts: FormulaFacts, slope: float, meter: Input) -> FormulaFacts:
    """The correction joins the formula, so that the working and Monte Carlo both follow it."""
    name = meter.evaluation.name
    while name in facts.formula.names:
        name += "v"
    seen = f"({facts.formula.text})"
    inputs = [replace(item, sensitivity=item.sensitivity * slope) for item in facts.inputs]
    inputs.append(replace(meter, evaluation=replace(meter.evaluation, name=name)))
    formula = parse_formula(f"{seen} * {name} / ({name} - {seen})")
    return replace(facts, formula=formula, inputs=tuple(inputs))
