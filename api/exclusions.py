"""Setting stored readings aside, with the reason."""

from collections.abc import Iterable

from ..acquisition.store.database import Database, Location
from ..acquisition.store.exclusions import excluded, record
from ..acquisition.store.readings import Series
from ..acquisition.store.runs import Run, find_run
from ..analysis.arrangement import required_reason
from ..publishing.results import Results
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _, language
from ..vocabulary.reading import Status
from ..vocabulary.writing import choose_style
from .stored import results_of


def exclude(
    run: int | str,
    quantity: str,
    numbers: int | Iterable[int],
    *,
    reason: str | None = None,
    restore: bool = False,
    db: Location = None,
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
) -> Results:
    """Leave readings out of a run's results, or `restore` them, and give the new results.

    Readings are numbered from 1, in the order of an export. They stay in the database.
    """
    style = choose_style(lang, convention, notation, k, coverage)
    with language(style.lang), Database(db) as database:
        stored = find_run(database, run)
        given = numbers if isinstance(numbers, Iterable) else [numbers]
        set_aside(stored, quantity, given, reason, restore=restore)
        return results_of(stored, style)


def set_aside(
    run: Run, quantity: str, numbers: Iterable[int], reason: str | None, *, restore: bool
) -> None:
    run.database.require_file()
    reason = (reason or "") if restore else required_reason(reason)
    series = series_named(run, quantity)
    record(run, series, _checked(series, numbers, restore=restore), reason, restore=restore)


def series_named(run: Run, quantity: str) -> Series:
    if quantity not in run.series:
        problem = _("This run measured no quantity named {name}.", name=quote(quantity))
        raise InputError(f"{problem} {suggest(quantity, run.series)}")
    return Series(run, quantity)


def _checked(series: Series, given: Iterable[int], *, restore: bool) -> list[int]:
    last, already = series.count(), excluded(series)
    numbers = list(dict.fromkeys(_number(series, number, last) for number in given))
    if not numbers:
        raise InputError(_("Give the number of at least one reading."))
    for number in numbers:
        if restore and number not in already:
            raise InputError(_("Reading {number} is not excluded.", number=number))
        if next(series.rows(number - 1, number)).status != Status.OK:
            raise InputError(
                _("Reading {number} is flagged, so it is left out already.", number=number)
            )
    if not restore and len({*numbers, *already}) >= last - series.flagged(0, last).total():
        raise InputError(_("That would exclude every reading. Keep at least one."))
    return numbers


def _number(series: Series, number: int, last: int) -> int:
    if number not in range(1, last + 1):
        raise InputError(
            _(
                "{name} has no reading {number}. Its readings are numbered from 1 to {last}.",
                name=series.name,
                number=number,
                last=last,
            )
        )
    return int(number)
