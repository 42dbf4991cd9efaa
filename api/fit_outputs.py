"""From a fit to its results: parameters, values read off the curve, and comparisons."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..acquisition.points import Variable
from ..analysis.evaluation import Evaluation
from ..analysis.fitting.types import Fit
from ..analysis.formula.parser import canonical_name
from ..analysis.judging import compare
from ..analysis.monte_carlo.summary import MonteCarlo
from ..analysis.monte_carlo.validation import SERIOUS_SPREAD
from ..analysis.typed import parse_quantity
from ..analysis.uncertain import Uncertain
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit, takes_prefix
from ..vocabulary.writing import write_number
from .fit_units import read_unit

Typed = str | float
Assignments = str | Sequence[str] | Mapping[str, Typed] | None
_SPELLINGS = {"tau": "τ", "phi": "φ"}


def assignments(given: Assignments, names: Sequence[str], option: str) -> dict[str, str]:
    """ "a=1 b=2 V", or several such texts, or a mapping."""
    if isinstance(given, Mapping):
        pairs = [(name, str(value)) for name, value in given.items()]
    else:
        texts = [given] if isinstance(given, str) else list(given or ())
        pairs = [pair for text in texts for pair in _pairs(str(text), names, option)]
    found = {}
    for typed, value in pairs:
        name = canonical_name(typed)
        name = name if name in names else _SPELLINGS.get(name, name)
        if name not in names:
            problem = _("The equation has no parameter named {name}.", name=quote(typed))
            raise InputError(f"{problem} {suggest(name, names)}")
        found[name] = value
    return found


def quantity_in(text: Typed, unit: Unit, name: str) -> Uncertain:
    """A bare number is in `unit` already."""
    typed = str(text)
    if unit.symbol:
        # Left out, so that a unit that converts to nothing, such as dB, is read too.
        bare = re.sub(rf"(?<=[0-9])\s*{re.escape(unit.symbol)}(?=\s|±|$)", "", typed)
        typed = bare if re.fullmatch(r"[-+−±/0-9.,eE\s]*", bare) else typed
    found = parse_quantity(typed, name, unit)
    if found.unit.symbol == unit.symbol:
        return found.estimate
    if not unit.symbol:
        raise InputError(
            _(
                "{name} has no known unit. Give {text} as a bare number.",
                name=name,
                text=quote(text),
            )
        )
    shift = (found.unit.offset - unit.offset) / unit.scale
    return found.estimate.scaled(found.unit.factor_to(unit), shift)


def parameter(name: str, estimate: Uncertain, unit: Unit) -> Evaluation:
    return Evaluation(name, unit, estimate, prefixed=takes_prefix(unit.symbol))


def with_draws(result: Evaluation, drawn: MonteCarlo) -> Evaluation:
    value, u = result.estimate.value, result.estimate.u
    # Beyond what so few draws would give by themselves.
    allowed = u * (SERIOUS_SPREAD + 4 / math.sqrt(drawn.draws))
    notices = list(result.notices)
    if u and max(abs(drawn.u - u), abs(drawn.mean - value)) > allowed:
        message = _(
            "For {name}, the Monte Carlo fit disagrees with first order: the equation is too "
            "curved for uncertainties of this size. Prefer the Monte Carlo interval, {interval}.",
            name=result.name,
            interval="[{} ; {}]".format(
                *(write_number(end, 5, result.unit.symbol) for end in drawn.interval_95)
            ),
        )
        notices.append(Notice("first-order-fails", message))
    return replace(result, monte_carlo=drawn, notices=(*notices, *drawn.notices))


def judged(result: Evaluation, reference: str, *, strict: bool) -> Evaluation:
    other = reference.replace(result.unit.symbol, "")
    if re.search("°[CF]", other) or (result.unit.offset and "K" in other):
        # Nothing says whether the parameter is a temperature or a difference.
        raise InputError(_("Give the reference of {name} in its own unit.", name=result.name))
    expected = Evaluation(
        "reference", result.unit, quantity_in(reference, result.unit, result.name)
    )
    return replace(result, comparison=compare(result, expected, strict=strict))


def read_off(
    fit: Fit, text: Typed, x: Variable, y: Variable, *, inverse: bool
) -> tuple[Evaluation, Evaluation]:
    """What was given on one axis, and what the curve gives for it on the other."""
    known, sought = (y, x) if inverse else (x, y)
    unit = read_unit(known.unit)
    given = quantity_in(text, unit, known.name)
    found = fit.invert(given) if inverse else fit.predict(given)
    letter = sought.name if sought.name.isidentifier() else f"[{sought.name}]"
    name = f"{letter}({write_number(given.value, 12, unit.symbol)})"
    low, high = float(fit.x.values.min()), float(fit.x.values.max())
    notices = []
    if not low <= (found if inverse else given).value <= high:
        message = _(
            "{name} is extrapolated: the points go from {low} to {high}. Its uncertainty assumes "
            "that the model holds beyond them.",
            name=name,
            low=write_number(low, 6, read_unit(x.unit).symbol),
            high=write_number(high, 6, read_unit(x.unit).symbol),
        )
        notices.append(Notice("extrapolation", message))
    result = replace(parameter(name, found, read_unit(sought.unit)), notices=tuple(notices))
    return Evaluation(known.name, unit, given), result


def _pairs(text: str, names: Sequence[str], option: str) -> list[tuple[str, str]]:
    # After a ±, k= and dof= belong to the uncertainty.
    own = r"(?!k\b|dof\b)" if re.search(r"±|\+/?-", text) else ""
    head, *rest = re.split(rf"(?:^\s*|[\s,;]+{own})([^\W\d][\w'′]*)\s*=", text)
    if head.strip() and not rest and len(names) == 1:
        return [(names[0], head)]
    if head.strip() or not rest:
        raise InputError(
            _("{option} needs a name and a value, as in {name}=1.", option=option, name=names[0])
        )
    return [(name, value.strip(" ,;")) for name, value in zip(rest[::2], rest[1::2], strict=True)]
