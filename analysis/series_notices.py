"""The warnings that a series deserves."""

from collections.abc import Iterator

from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit
from ..vocabulary.writing import write_number
from .anova import Anova
from .outliers import Outlier
from .series_facts import SeriesFacts
from .type_a import CORRECTED_FROM, TypeA

FEW_EFFECTIVE = 10
_SMOOTH = 0.9  # a first lag above this: nine tenths of the variance is slow


def series_notices(name: str, unit: Unit, series: SeriesFacts) -> Iterator[Notice]:
    type_a = series.type_a
    if type_a.n == 1:
        message = _("A single reading shows no scatter: the uncertainty is type B alone.")
        yield Notice("single-reading", message)
    elif type_a.n < 5:
        message = _("With only {n} readings, s is poorly known. Take five or more.", n=type_a.n)
        yield Notice("few-readings", message)
    if series.outlier:
        yield _stray(name, unit, series.outlier, stored=series.order == "acquired")
    if series.drift is not None:
        message = _(
            "The readings drift by {change} from first to last, so their mean depends on when "
            "they were taken. Let the set-up settle, or fit the trend.",
            change=write_number(series.drift, 2, unit.symbol),
        )
        yield Notice("drift", message)
    elif _wanders(type_a):
        message = _(
            "The readings drift up and down by far more than their noise, so their mean depends "
            "on when they were taken. Look for the cause, such as the room's temperature."
        )
        yield Notice("drift", message)
    if series.anova:
        yield from _on_groups(series.anova)
    elif type_a.correlated and not series.independent and series.order != "classes":
        yield from _on_correlation(unit, type_a, in_order=series.order == "sorted")


def _wanders(type_a: TypeA) -> bool:
    """A slow rise and fall has no slope."""
    correction = type_a.correction
    return correction is not None and correction.n_effective < FEW_EFFECTIVE and type_a.r1 > _SMOOTH


def _stray(name: str, unit: Unit, outlier: Outlier, *, stored: bool) -> Notice:
    how = f"mesurage exclude RUN {name}" if stored else "--exclude"
    message = _(
        "Reading {number} ({value}) stands far from the others. It was kept. If you know what "
        "went wrong, set it aside with: {command}",
        number=outlier.number,
        value=write_number(outlier.value, 12, unit.symbol),
        command=f'{how} {outlier.number} --reason "…"',
    )
    return Notice("outlier", message)


def _on_groups(anova: Anova) -> Iterator[Notice]:
    if anova.f is not None and anova.f < 1 and not anova.means_coincide:
        message = _(
            "The means agree better than the scatter within each series predicts, so u_A is "
            "probably too small. Take more series, or evaluate all the values as one."
        )
        yield Notice("means-too-close", message)


def _on_correlation(unit: Unit, type_a: TypeA, *, in_order: bool) -> Iterator[Notice]:
    if in_order:
        message = _(
            "The values are sorted, so they were taken as independent. If this is the order in "
            "which they were read, they drift, and u_A is too small."
        )
        yield Notice("sorted-values", message)
    elif not (correction := type_a.correction):
        message = _(
            "Each reading resembles the one before, so s/√n may be too small. Space the readings "
            "out, or take at least {count} so that it can be corrected.",
            count=CORRECTED_FROM,
        )
        yield Notice("autocorrelation", message)
    else:
        message = _(
            "Each reading resembles the one before: these {n} are worth {effective} independent "
            "ones. So u_A is {u}, where s/√n gives {plain} (--independent keeps that).",
            n=type_a.n,
            effective=write_number(correction.n_effective, 3),
            u=write_number(type_a.u, 3, unit.symbol),
            plain=write_number(type_a.u_independent, 3, unit.symbol),
        )
        yield Notice("autocorrelation", message)
        if correction.n_effective < FEW_EFFECTIVE:
            message = _(
                "With fewer than {count} effective readings, even the corrected u_A may be too "
                "small. Steady the set-up, or measure for much longer.",
                count=FEW_EFFECTIVE,
            )
            yield Notice("few-effective-readings", message)
