"""From the wording of a type B source to its size, its law and its place in a budget."""

import math
from collections.abc import Iterable
from dataclasses import replace

from ..vocabulary.accuracy import Accuracy, parse_accuracy
from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.numbers import parse_number, split_number
from ..vocabulary.units import Unit, parse_unit, tidy_symbol
from .effect_facts import Contribution, Statement
from .source_words import Wording, contradiction
from .student import coverage_factor
from .uncertain import DIVISORS, Source

RELATIVE = {"%": 1e-2, "ppm": 1e-6}
_ALLOWED = {
    "stated": {"law", "relative"},
    "tolerance": {"law", "relative"},
    "bounds": {"law"},
    "certificate": {"law", "k", "coverage", "relative"},
    "graduation": {"law", "part"},
    "step": {"law"},
    "accuracy": {"law", "k", "coverage", "range", "step", "divisions", "part"},
}
# These labels steer the analysis, so a user's own must differ from them.
_RESERVED = ("repeatability", "correlation", "accuracy", "resolution")


def read_statements(wording: Wording, unit: Unit, bare_law: str = "normal") -> list[Statement]:
    """One statement, or two for an analogue meter: its class and its scale."""
    options, kind = wording.options, kind_of(wording)
    if options.keys() - _ALLOWED[kind] - {"kind", "dof", "twice"}:
        raise contradiction(wording.text)
    expanded = kind == "certificate" or bool(options.keys() & {"k", "coverage"})
    law = options.get("law", "normal" if expanded else "rect")
    if expanded != (law == "normal") and kind != "stated":
        raise contradiction(wording.text) if expanded else _no_factor(wording)
    dof = parse_number(options["dof"]) if "dof" in options else math.inf
    if dof < 1:
        raise InputError(
            _("{text}: the degrees of freedom must be 1 or more.", text=quote(wording.text))
        )
    if kind == "stated":
        law = bare_law if math.isinf(dof) and "law" not in options else "normal"
    k, coverage = _factor(wording, dof) if expanded else (1.0, None)
    twice = "twice" in options
    base = Statement(kind, Accuracy(), law, k, coverage, dof, twice, label=wording.label)
    if kind == "accuracy":
        return _meter(wording, base, unit)
    if kind in ("graduation", "step"):
        step = _setting(wording.rest, unit) if wording.rest or kind == "graduation" else None
        return [replace(base, size=Accuracy(digits=float(options.get("part", 0.5))), step=step)]
    return [replace(base, size=_size(wording, unit))]


def kind_of(wording: Wording) -> str:
    options = wording.options
    if wording.is_accuracy:
        if options.get("kind") in ("graduation", "step"):
            raise contradiction(wording.text)
        return "accuracy"
    if "kind" in options:
        return options["kind"]
    if options.keys() & {"k", "coverage"}:
        return "certificate"
    if options.get("law") == "normal":
        return "stated"
    return "tolerance" if "law" in options else "stated"


def apply_statements(
    statements: Iterable[Statement],
    value: float,
    step: float | None = None,
    full_scale: float | None = None,
) -> list[Contribution]:
    """`step` and `full_scale` stand in where a statement gives none of its own."""
    found = []
    for statement in statements:
        known = replace(statement, step=statement.step or step, range=statement.range or full_scale)
        if known.size.of_range and not known.range:
            raise InputError(_('This accuracy needs its range. Add it, as in "range 100 mV".'))
        if known.size.digits and not known.step:
            raise InputError(_('The size of a digit is not known. Add it, as in "step 0.01 mA".'))
        if statement.range and abs(value) > 2.5 * statement.range:
            raise InputError(_("The value is far beyond the range given. Check both units."))
        found.append(Contribution(known, abs(value)))
    return found


def source_terms(contributions: Iterable[Contribution], key: str) -> dict[Source, float]:
    terms = {}
    for index, contribution in enumerate(contributions):
        said = contribution.statement
        label = said.label.capitalize() if said.label in _RESERVED else said.label
        source = Source(f"{key}/{index}", label or said.kind, "B", said.law, said.dof)
        terms[source] = contribution.u
    return {source: u for source, u in terms.items() if u}


def unit_named(symbol: str, known: Unit | None) -> Unit:
    """The known unit may be a mere label, such as dB, that no conversion accepts."""
    return known if known and tidy_symbol(symbol) in ("", known.symbol) else parse_unit(symbol)


def split_amount(wording: Wording) -> tuple[float, str]:
    if not wording.rest:
        raise InputError(
            _(
                '{text} gives no amount. Write it as "± 0.5 V" or "graduation 1 mm".',
                text=quote(f"± {wording.text}"),
            )
        )
    amount, symbol = split_number(wording.rest)
    if amount < 0:
        raise InputError(_("{text}: an uncertainty cannot be negative.", text=quote(wording.text)))
    return float(amount), symbol


def _size(wording: Wording, unit: Unit) -> Accuracy:
    amount, symbol = split_amount(wording)
    relative = "relative" in wording.options
    if symbol not in RELATIVE:
        if relative:
            raise contradiction(wording.text)
        return Accuracy(absolute=amount * _difference(symbol, unit))
    if unit.symbol in RELATIVE and not relative:
        raise InputError(
            _(
                '{text} is ambiguous on a value in {unit}. Write "(45 ± 2) %" or the bare number '
                'for a difference, "2 % relative" for a share of the value.',
                text=quote(wording.text),
                unit=unit.symbol,
            )
        )
    refuse_ratio(unit)
    return Accuracy(of_reading=amount * RELATIVE[symbol])


def refuse_ratio(unit: Unit) -> None:
    if unit.offset or math.inf in unit.dimension:
        raise InputError(
            _(
                "A share of a value in {unit} means nothing, as the zero of that scale is "
                "arbitrary. Give the amount in {unit}.",
                unit=unit.symbol,
            )
        )


def _difference(symbol: str, unit: Unit) -> float:
    return unit_named(symbol, unit).factor_to(unit)


def _setting(text: str, unit: Unit) -> float:
    amount, symbol = split_amount(Wording(text or "graduation", "", {}, text))
    if not amount:
        raise InputError(_("A range, a step or a graduation cannot be zero."))
    return amount * _difference(symbol, unit)


def _meter(wording: Wording, base: Statement, unit: Unit) -> list[Statement]:
    options, accuracy = wording.options, parse_accuracy(wording.rest, unit.symbol)
    full_scale, step = (
        _setting(options[name], unit) if name in options else None for name in ("range", "step")
    )
    if not accuracy.analogue:
        if options.keys() & {"divisions", "part"}:
            raise contradiction(wording.text)
        return [replace(base, size=accuracy, range=full_scale, step=step)]
    divisions = int(options.get("divisions", 0))
    if not full_scale or bool(divisions) == bool(step):
        raise InputError(
            _(
                "An analogue meter needs its range, and either its divisions or its graduation. "
                'Write it as "class 1.5 range 100 mV 100 divisions".'
            )
        )
    part = Accuracy(digits=float(options.get("part", 0.5)))
    scale = Statement("graduation", part, "rect", twice=base.twice)
    return [
        replace(base, size=accuracy, range=full_scale, twice=False),
        replace(scale, step=step or full_scale / divisions),
    ]


def _factor(wording: Wording, dof: float) -> tuple[float, float | None]:
    """The coverage factor, and the level of confidence if it came from one."""
    options, text = wording.options, quote(wording.text)
    coverage = parse_number(options["coverage"]) / 100 if "coverage" in options else None
    if coverage is not None and not 0.5 <= coverage <= 0.9999991:
        raise InputError(_("{text}: a level of confidence is from 50 to 99.9999 %.", text=text))
    if "k" not in options:
        if coverage is None:
            raise _no_factor(wording)
        return coverage_factor(coverage, dof), coverage
    k = parse_number(options["k"])
    if not 1e-3 <= k <= 1e6:
        raise InputError(_("{text}: the coverage factor must be above 0. Try k=2.", text=text))
    if coverage and k < 0.99 * min(
        coverage * DIVISORS["rect"], coverage_factor(coverage, math.inf)
    ):
        raise InputError(
            _("{text}: this k is too small for this level of confidence. Keep one.", text=text)
        )
    return k, None


def _no_factor(wording: Wording) -> InputError:
    return InputError(
        _(
            '{text} needs its coverage factor or level of confidence. Add "k=2" or "at 95 %".',
            text=quote(wording.text),
        )
    )
