"""The points of a sweep, as one table."""

from collections.abc import Iterator, Sequence

from ..analysis.evaluation import Evaluation
from ..vocabulary.language import _
from ..vocabulary.writing import Convention, round_pair, write_decimal, write_number
from .parts import PartResults
from .plots.scales import axis
from .working.blocks import Table

MOST_COLUMNS = 3  # of quantities beside the first; more would not fit a page


def columns_of(points: Sequence[PartResults]) -> dict[str, dict[int, Evaluation]]:
    """Each quantity that varies, by point. A typed one is the same everywhere."""
    columns: dict[str, dict[int, Evaluation]] = {}
    for point in sorted(points, key=lambda point: -len(point.evaluations)):
        for one in point.evaluations:
            if one.series or one.derivation:
                columns.setdefault(one.name, {})[point.number] = one
    return columns


def points_caption() -> str:
    return _("The mean at each point of the sweep, ± its standard uncertainty.")


def list_points(points: Sequence[PartResults]) -> Iterator[Table]:
    if not points:
        return
    numbers = [_("Point"), *(str(point.number) for point in points)]
    first, *others = (_column(found, points) for found in columns_of(points).values())
    for start in range(0, len(others) or 1, MOST_COLUMNS):
        header, *rows = zip(numbers, first, *others[start : start + MOST_COLUMNS], strict=True)
        yield Table(header, tuple(rows))


def _column(found: dict[int, Evaluation], points: Sequence[PartResults]) -> list[str]:
    one = next(iter(found.values()))
    size = max(abs(each.estimate.value) for each in found.values())
    scale = axis(one.name, one.unit.symbol, size)
    cells = (found.get(point.number) for point in points)
    rules = points[0].style.rules
    return [scale.label, *(_cell(each, scale.factor, rules) if each else "—" for each in cells)]


def _cell(evaluation: Evaluation, factor: float, rules: Convention) -> str:
    value, u = evaluation.estimate.value * factor, evaluation.estimate.u * factor
    if not u:
        return write_number(value, 9)
    return " ± ".join(map(write_decimal, round_pair(value, u, rules)))
