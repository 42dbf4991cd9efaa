"""Type B sources that a person stated, and the corrections, each with its numbers put in."""

import math
from collections.abc import Iterator

from ...analysis.effect_facts import Contribution, Correction
from ...analysis.evaluation import Evaluation
from ...analysis.source_sentences import LAWS
from ...analysis.type_b import instrument_terms
from ...vocabulary.language import _
from ...vocabulary.writing import write_number, write_percent
from .accuracy import accuracy_terms, divisor_of
from .blocks import Block, Prose, Section
from .budget import source_name
from .figures import Figures
from .maths import Math, bracket, equation, fraction, quadrature, root, row, symbol, words


def explain_effects(evaluation: Evaluation, figures: Figures) -> Iterator[Section]:
    sources = [e for e in evaluation.effects if isinstance(e, Contribution) and e.u]
    corrections = [e for e in evaluation.effects if isinstance(e, Correction)]
    limits = evaluation.series.limits if evaluation.series else ()
    earlier = len(instrument_terms("", limits))
    parts = [abs(a) for source, a in evaluation.estimate.terms.items() if source.type == "B"]
    stated: list[Block] = []
    for number, source in enumerate(sources, earlier + 1):
        stated += _source(source, symbol(f"u_B{number}" if len(parts) > 1 else "u_B"), figures)
    corrected: list[Block] = []
    for correction in corrections:
        corrected += _correction(correction, figures)
        if not evaluation.derivation:  # whose formula already holds the correction
            corrected += _consequences(correction, figures)
    if (stated or corrected) and len(parts) > 1 and not evaluation.derivation:
        total = figures.amount(evaluation.estimate.u_of("B"))
        numbers = quadrature(*map(figures.amount, parts))
        (corrected or stated).append(equation(symbol("u_B"), numbers, total))
    if stated:
        yield Section(_("Stated sources (type B)"), tuple(stated))
    if corrected:
        yield Section(_("Corrections"), tuple(corrected))


def _source(source: Contribution, name: Math, figures: Figures) -> Iterator[Block]:
    said, amount = source.statement, figures.amount(source.amount)
    label = said.label or source_name(said.kind)
    letter = "u" if said.kind == "stated" else "U" if said.law == "normal" else "Δ"
    terms = accuracy_terms(said.size, source.magnitude, said.range, said.step, figures)
    numbers = row(*(numbers for _words, numbers in terms), between=" + ")
    notes = [label]
    if said.kind == "stated":
        sides = [numbers]
    else:
        if numbers != amount:
            yield equation(letter, numbers, amount, caption=label)
        divisor = divisor_of(said.law, said.k)
        sides = [fraction(letter, "k" if letter == "U" else divisor), fraction(amount, divisor)]
        notes.append(_(LAWS[said.law]))
    if said.coverage:
        notes.append(write_percent(said.coverage, 6))
    if said.twice:
        sides = [row(root("2"), " × ", side) for side in sides]
        notes.append(_("read twice"))
    yield equation(name, *sides, figures.amount(source.u), caption=", ".join(notes))


def _correction(correction: Correction, figures: Figures) -> Iterator[Block]:
    before, amount = (_signed(x, figures) for x in (correction.before, correction.amount))
    if correction.kind == "certificate":
        rule = _("The certificate's correction is added to the value read.")
        numbers = row(before, " + ", amount)
    elif correction.kind == "offset":
        rule = _("The offset is what the instrument reads in excess: it is subtracted.")
        numbers = row(before, " − ", amount)
    elif correction.kind == "gain":
        rule = _("The gain is the value read over the true value: it divides the value.")
        numbers = fraction(before, words(write_number(correction.amount, 12)))
    else:
        rule = _("The voltmeter is in parallel, so R = R_exp × r_v / (r_v − R_exp).")
        meter = figures.setting(correction.amount)
        numbers = fraction(row(before, " × ", meter), bracket(row(meter, " − ", before)))
    yield Prose(rule)
    yield equation(words(_("corrected value")), numbers, figures.value(correction.after))


def _consequences(correction: Correction, figures: Figures) -> Iterator[Block]:
    if correction.slope != 1:
        factor = write_number(correction.slope, 6)
        yield Prose(_("This multiplies each earlier uncertainty by {factor}.", factor=factor))
    if correction.u:
        yield equation("u", *_own(correction, figures), caption=source_name(correction.kind))


def _own(correction: Correction, figures: Figures) -> Iterator[Math]:
    """What the uncertainty of the correction itself brings."""
    if correction.kind == "gain":
        spread, gain = (words(write_number(x, 9)) for x in (correction.amount_u, correction.amount))
        yield row(figures.value(abs(correction.after)), " × ", fraction(spread, gain))
    elif not math.isclose(correction.u, correction.amount_u):
        sensitivity = words(write_number(correction.u / correction.amount_u))
        yield row(sensitivity, " × ", figures.setting(correction.amount_u))
    yield figures.amount(correction.u)


def _signed(value: float, figures: Figures) -> Math:
    return bracket(figures.value(value)) if value < 0 else figures.value(value)
