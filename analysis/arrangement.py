"""Typed values as the user arranges them: in classes, in several series, some set aside."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from .interval import Floats
from .series_facts import Order
from .typed_series import TypedSeries, Values, read_series

MOST_COUNTED = 10**7


def order_of(values: Floats) -> Order:
    rises, falls = (values[1:] > values[:-1]).any(), (values[1:] < values[:-1]).any()
    return "typed" if rises and falls else "sorted"


def in_classes(centres: TypedSeries, counts: Values) -> TypedSeries:
    """Each centre, as many times as its count."""
    read = read_series(counts)
    times = read.values
    if read.left_out or read.unit.symbol or (times < 0).any() or (times % 1).any():
        raise InputError(_("Counts must be whole numbers, as in 3 12 20 11 4."))
    if centres.left_out or len(times) != len(centres.values):
        raise InputError(
            _(
                "There are {centres} usable centres and {counts} counts. Give one count for each.",
                centres=len(centres.values),
                counts=len(times),
            )
        )
    if not 0 < times.sum() <= MOST_COUNTED:
        raise InputError(_("The counts must add up to between 1 and {most}.", most=MOST_COUNTED))
    values = np.repeat(centres.values, times.astype(np.intp))
    return replace(centres, values=values, kept=np.ones(len(values), dtype=np.bool_))


def join(groups: Sequence[TypedSeries]) -> TypedSeries:
    """One after the other. They must be in the same unit."""
    if len({group.unit.symbol for group in groups}) > 1:
        raise InputError(_("The series are in different units. Choose one with --unit."))
    statuses = {status for group in groups for status in group.left_out}
    return TypedSeries(
        np.concatenate([group.values for group in groups]),
        groups[0].unit,
        min(group.digit for group in groups),
        {status: sum(g.left_out.get(status, 0) for g in groups) for status in sorted(statuses)},
        tuple(dict.fromkeys(notice for group in groups for notice in group.notices)),
        np.concatenate([group.kept for group in groups]),
    )


def group_sizes(joined: TypedSeries, groups: Sequence[TypedSeries]) -> list[int]:
    """How many values each series still has, after any were set aside."""
    ends = np.cumsum([len(group.kept) for group in groups])
    return [int(part.sum()) for part in np.split(joined.kept, ends[:-1])]


def set_aside(typed: TypedSeries, numbers: Iterable[int]) -> TypedSeries:
    """Without the values at these places, from 1."""
    kept = typed.kept.copy()
    for number in numbers:
        if number not in range(1, len(kept) + 1) or not typed.kept[int(number) - 1]:
            raise InputError(
                _(
                    "There is no usable value number {number}. They are counted from 1 to {last}.",
                    number=number,
                    last=len(kept),
                )
            )
        kept[int(number) - 1] = False
    values = typed.values[kept[typed.kept]]
    if not len(values):
        raise InputError(_("That would exclude every reading. Keep at least one."))
    left_out = {**typed.left_out, "excluded": len(typed.values) - len(values)}
    return replace(typed, values=values, left_out=left_out, kept=kept)


def required_reason(reason: str | None) -> str:
    if not (text := " ".join((reason or "").split())):
        raise InputError(_('Say why the reading is excluded, as in --reason "the probe slipped".'))
    return text
