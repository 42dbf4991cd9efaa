"""Where the uncertainty of a fit's results comes from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...analysis.uncertain import Source, Uncertain
from ...vocabulary.language import _
from ...vocabulary.writing import write_number, write_percent
from ..fit_facts import FitFacts
from ..result import Result
from .blocks import Block, Prose, Section, Table
from .budget import source_name
from .comparison import explain_comparison
from .figures import Figures


def explain_parameters(facts: FitFacts, results: Sequence[Result]) -> Iterator[Section]:
    yield _budget(facts, results)
    if len(names := list(facts.solution.parameters)) > 1:
        rows = tuple(
            (name, *(write_number(round(r, 4)) for r in row))
            for name, row in zip(names, facts.correlation, strict=True)
        )
        yield Section(_("Correlation of the parameters"), (Table(("", *names), rows),))
    if facts.read_offs:
        yield _read_offs(facts)
    if any(result.monte_carlo for result in results):
        yield _monte_carlo(results)
    for result in results:
        if result.comparison:
            pieces = (result.evaluation, result.comparison, result.style, _figures(result))
            yield explain_comparison(*pieces)


def _figures(result: Result) -> Figures:
    return Figures(result.evaluation, result.style)


def _budget(facts: FitFacts, results: Sequence[Result]) -> Section:
    rows = []
    for result in results:
        figures, shares = _figures(result), _shares(facts, result)
        largest = max(shares, key=shares.__getitem__, default=None)
        rows.append(
            (
                result.name,
                figures.amount(result.u).plain,
                "[{} ; {}]".format(*map(figures.bound, result.interval_95)) if result.u else "",
                f"{largest} ({write_percent(shares[largest])})" if largest else "",
            )
        )
    header = ("", "u", _("95 % interval"), _("Largest source (share of u²)"))
    return Section(_("Uncertainty budget"), (Table(header, tuple(rows)),))


def _shares(facts: FitFacts, result: Result) -> dict[str, float]:
    fit = facts.solution
    named = {source: source_name(source.label) for source in (*fit.x.shared, *fit.y.shared)}
    for given in facts.read_offs.values():
        named |= dict.fromkeys(given.estimate.terms, _("value given"))
    rest = _("scatter of the points") if fit.scaled else _("uncertainty of the points")
    groups: dict[str, dict[Source, float]] = defaultdict(dict)
    for source, amount in result.evaluation.estimate.terms.items():
        groups[named.get(source, rest)][source] = amount
    if not result.u:
        return {}
    return {label: (Uncertain(0, terms).u / result.u) ** 2 for label, terms in groups.items()}


def _read_offs(facts: FitFacts) -> Section:
    lines = []
    for name, given in facts.read_offs.items():
        value, u = (
            write_number(number, digits, given.unit.symbol)
            for number, digits in ((given.estimate.value, 12), (given.estimate.u, 5))
        )
        if given.estimate.u:
            line = _(
                "{name}: read off the curve at {value}, with u = {u}.", name=name, value=value, u=u
            )
        else:
            line = _(
                "{name}: read off the curve at {value}, taken as exact. If that is a reading, add "
                "its uncertainty after a ±.",
                name=name,
                value=value,
            )
        lines.append(Prose(line))
    return Section(_("Values read off the curve"), tuple(lines))


def _monte_carlo(results: Sequence[Result]) -> Section:
    rows, draws = [], 0
    for result in results:
        if found := result.monte_carlo:
            figures, draws = _figures(result), found.draws
            cells = (
                figures.value(result.value, 2),
                figures.amount(result.u, 3),
                figures.value(found.mean, 2),
                figures.amount(found.u, 3),
            )
            texts = [cell.plain for cell in cells]
            if found.unstable:
                texts[2:] = _("unstable"), ""
            rows.append((result.name, *texts))
    header = ("", _("First order"), "u", _("Mean of the fits"), _("Their standard deviation"))
    blocks: tuple[Block, ...] = (
        Prose(_("Every point was redrawn and the curve refitted, {draws} times.", draws=draws)),
        Table(header, tuple(rows)),
    )
    return Section(_("Monte Carlo fit"), blocks)
