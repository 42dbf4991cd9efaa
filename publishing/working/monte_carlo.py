"""What the draws gave, and how first order stands against them."""

from collections.abc import Iterator
from dataclasses import replace

from ...analysis.evaluation import Evaluation
from ...analysis.monte_carlo.summary import Agreement, MonteCarlo
from ...analysis.uncertain import Source, Uncertain
from ...vocabulary.language import N_, _
from ...vocabulary.writing import Style, write_number, write_result
from .blocks import Bin, Block, Histogram, Prose, Section, Table
from .figures import Figures

_MOST_BARS = 12
_AGREEMENTS: dict[Agreement, str] = {
    "validated": N_(
        "The two intervals agree within {delta}: first order is validated (JCGM 101, clause 8)."
    ),
    "noise": N_(
        "The two intervals differ by more than {delta} (JCGM 101, clause 8), but the noise of "
        "the draws can explain it. More draws may decide."
    ),
    "shape": N_(
        "The two intervals differ by more than {delta} (JCGM 101, clause 8), because the "
        "result's law is not the one that ± k·u assumes. The first-order u holds; take the "
        "interval from the draws."
    ),
    "slight": N_(
        "The two intervals differ by more than {delta} (JCGM 101, clause 8), because the formula "
        "is slightly curved. The first-order u holds; take the interval from the draws."
    ),
    "fails": N_("First order is not validated (JCGM 101, clause 8): quote the Monte Carlo result."),
}


def explain_monte_carlo(
    evaluation: Evaluation, figures: Figures, style: Style
) -> Iterator[Section]:
    if not (found := evaluation.monte_carlo):
        return
    if not evaluation.estimate.u:
        # The digits to show then follow the draws.
        drawn = Uncertain(found.mean, {Source("draws", ""): found.u})
        figures = Figures(replace(evaluation, estimate=drawn), style)
    how = _(
        "{draws} draws of each source from its law, with seed {seed}.",
        draws=write_number(found.draws, 9),
        seed=found.seed,
    )
    blocks: list[Block] = [Prose(how)]
    if found.u:
        blocks += [_histogram(found, figures), _table(evaluation, found, figures)]
        blocks.append(_written(evaluation, found, style))
        if found.agreement:
            blocks.append(
                Prose(_(_AGREEMENTS[found.agreement], delta=figures.amount(found.delta).plain))
            )
    else:
        blocks.append(Prose(_("All the draws give the same value.")))
    yield Section(_("Monte Carlo"), tuple(blocks))


def _written(evaluation: Evaluation, found: MonteCarlo, style: Style) -> Prose:
    standard = replace(style, k=None, coverage=None)
    pieces = (evaluation.name, found.mean, found.u, evaluation.unit.symbol, standard)
    result = write_result(*pieces, measured=evaluation.prefixed)
    return Prose(_("Mean and standard deviation of the draws: {result}", result=result))


def _table(evaluation: Evaluation, found: MonteCarlo, figures: Figures) -> Table:
    def span(ends: tuple[float, float] | None) -> str:
        return " … ".join(map(figures.bound, ends or ()))

    estimate = evaluation.estimate
    rows = (
        (_("value"), figures.value(estimate.value).plain, figures.value(found.mean).plain),
        ("u", figures.amount(estimate.u, 4).plain, figures.amount(found.u, 4).plain),
        (_("95 % interval"), span(found.first_order_95), span(found.interval_95)),
        (_("shortest one"), "", span(found.shortest_95)),
    )
    return Table(("", _("first order, ± k·u"), _("Monte Carlo")), rows)


def _histogram(found: MonteCarlo, figures: Figures) -> Histogram:
    size = len(found.counts)
    per_bar = -(-size // _MOST_BARS)
    bars = []
    for start in range(0, size, per_bar):
        end = min(start + per_bar, size)
        label = f"{figures.bound(found.edges[start])} … {figures.bound(found.edges[end])}"
        bars.append(Bin(label, sum(found.counts[start:end])))
    return Histogram(tuple(bars))
