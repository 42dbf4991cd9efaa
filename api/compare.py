"""Whether two values agree."""

from dataclasses import replace

from ..analysis import judging
from ..analysis.evaluation import Evaluation
from ..analysis.typed import split_name
from ..publishing.compared import Compared
from ..publishing.result import Result
from ..vocabulary.errors import InputError
from ..vocabulary.language import LANGUAGES, _, language
from ..vocabulary.units import Unit
from ..vocabulary.writing import choose_style
from .inputs import Location, Quantity, is_simulated, read_input


def compare(
    a: Quantity,
    b: Quantity,
    *,
    threshold: float | None = None,
    independent: bool = False,
    db: Location = None,
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
) -> Compared:
    """The normalised error of two values, or the z-score if one is exact.

    Each is a typed quantity, an earlier result or a stored run ("run 12.R"). One that is typed
    with no unit takes the other's. An error that the two share does not count.

    >>> compare("332 ± 24 m/s", "340 m/s", lang="en").text
    'The two values are compatible: z = 0.333 ≤ 2.'
    """

    def read(name: str, item: Quantity, unit: Unit | None) -> Evaluation:
        try:
            return read_input(item, name=name, db=db, unit=unit, independent=independent)
        except InputError as error:
            raise InputError(_("{where}: {problem}", where=name, problem=error)) from error

    with language(lang if lang in LANGUAGES else None):
        style = choose_style(lang, convention, notation, k, coverage)
    with language(style.lang):
        left, right = _named(a, "A"), _named(b, "B")
        first = read(*left, None)
        second = read(*right, first.unit)
        if second.unit.symbol and not first.unit.symbol:
            first = read(*left, second.unit)
        if first.name == second.name:
            first, second = (replace(x, name=f"{x.name}_{i}") for i, x in ((1, first), (2, second)))
        if not first.estimate.u:
            first, second = second, first  # the exact one is the reference
        second.unit.factor_to(first.unit)
        # A result that still has no unit is a pure number, not a value in the other's unit.
        reference = second if second.unit.symbol else replace(second, unit=Unit("1"))
        found = judging.compare(first, reference, strict=style.rules.strict, threshold=threshold)
        one, other = (Result(x, style, simulated=is_simulated(x)) for x in (first, second))
        return Compared(one, other, found)


def _named(item: Quantity, default: str) -> tuple[str, Quantity]:
    if isinstance(item, str) and (named := split_name(item))[0]:
        return named
    return item.name if isinstance(item, Result) else default, item
