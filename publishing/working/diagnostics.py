"""Whether a series is what s/√n takes it to be: independent, steady, and with no stray reading."""

from collections.abc import Iterator

from ...analysis.autocorrelation import Correction, chance_limit
from ...analysis.evaluation import Evaluation
from ...analysis.type_a import TypeA
from ...vocabulary.language import _
from ...vocabulary.writing import write_number
from .blocks import Block, Prose, Section, Table
from .figures import Figures
from .maths import Math, bracket, equation, fraction, root, row, symbol, words

_FLOOR = 2  # how far above 1/√m the Allan deviation must be to say that it has levelled off


def explain_diagnostics(evaluation: Evaluation, figures: Figures) -> Iterator[Section]:
    if not (series := evaluation.series):
        return
    if series.outlier and series.outlier.grubbs:
        g, limit = map(number, series.outlier.grubbs)
        distance = row("|x − ", words(_("mean")), "|")
        caption = _("Grubbs' test: above {limit}, its limit at 5 %", limit=limit.plain)
        title = _("Stray reading (no. {number})", number=series.outlier.number)
        yield Section(title, (equation("G", fraction(distance, "s"), g, caption=caption),))
    if series.allan:
        yield Section(_("Stability (Allan deviation)"), tuple(_allan(series.allan, figures)))


def explain_correction(type_a: TypeA, correction: Correction, figures: Figures) -> Iterator[Block]:
    limit = number(chance_limit(type_a.n)).plain
    caption = _("correlation of neighbours; chance explains up to {limit}", limit=limit)
    yield equation(symbol("r_1"), number(type_a.r1), caption=caption)
    yield equation("c", str(correction.cutoff), caption=_("last lag with a positive correlation"))
    yield equation("S", number(correction.total), caption=_("sum of the correlations up to c"))
    effective = symbol("n_eff")
    yield equation(
        effective,
        row("1 + ", fraction("(n − c)(n − c − 1)", bracket("n(1 + 2S)"))),
        number(correction.n_effective),
        caption=_("effective number of readings"),
    )
    ratio = fraction(bracket("n − 1"), bracket(row("n", bracket(row(effective, " − 1")))))
    yield equation(symbol("u_A"), row("s × ", root(ratio)), figures.amount(type_a.u))


def number(value: float) -> Math:
    return words(write_number(value, 4))


def _allan(curve: tuple[tuple[int, float], ...], figures: Figures) -> Iterator[Block]:
    first, (longest, last) = curve[0][1], curve[-1]
    rows = tuple(
        (str(m), figures.amount(deviation, 3).plain, figures.amount(first / m**0.5, 3).plain)
        for m, deviation in curve
        if str(m).startswith("1") or m == longest
    )
    yield Table((_("Readings averaged"), _("Deviation"), _("If independent")), rows)
    if last > _FLOOR * first / longest**0.5:
        best, floor = min(curve, key=lambda point: point[1])
        yield Prose(
            _(
                "Averaging gains less than it would on independent readings. The deviation is "
                "lowest, {floor}, for means of {count}.",
                floor=figures.amount(floor, 3).plain,
                count=best,
            )
        )
