"""A series as a person types or pastes it, or as a script holds it."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.numbers import NUMBER, last_place, parse_decimal, split_number
from ..vocabulary.reading import Status
from ..vocabulary.units import Unit, parse_unit, tidy_symbol
from .interval import Floats

Values = str | float | Decimal | Iterable[str | float | Decimal | None]

_OVERLOAD, _NO_NUMBER = 9.9e37, 9.91e37  # what SCPI instruments send instead of a reading
_MARKERS = dict.fromkeys(("nan", "na", "n/a", "#n/a", "inf", "infinity", "∞"), math.nan)
_MARKERS |= dict.fromkeys(("ol", "o.l", "0.l", "ovld", "overload"), _OVERLOAD)
_SAMPLE = 2000
# "1 234,5" or "0,078 65" among values that spaces separate; "1,2,3".
_AMBIGUOUS = r"(?<![\d.,])\d{1,2} \d{3}[.,]\d|[.,]\d{3} \d{1,2}(?![\d.,])|(?<![\d.])\d+,\d+,\d"


@dataclass(frozen=True)
class TypedSeries:
    values: Floats
    unit: Unit
    digit: float  # the weight of the last digit typed
    left_out: Mapping[str, int]
    notices: tuple[Notice, ...]
    kept: NDArray[np.bool_]  # for each value given, whether it is among `values`

    def number(self, index: int) -> int:
        """The place of one of `values` among those given, from 1."""
        return int(np.flatnonzero(self.kept)[index]) + 1


def read_series(given: Values, unit: str = "", default_unit: str = "") -> TypedSeries:
    """A bare number is in `unit`; failing that in the values' own, then in `default_unit`."""
    notices: list[Notice] = []
    items = _items(given)
    if isinstance(items, list):
        entries = list(_entries(items, notices))
        chosen = _series_unit(unit or _own_unit(entries) or default_unit, typed=not unit)
        values, digits = _convert(entries, chosen)
    else:
        chosen, values, digits = _series_unit(unit or default_unit, typed=False), items, None
    usable, left_out = _screen(values)
    values = values[usable]
    if not len(values):
        raise InputError(_("There is no usable value. Give numbers, as in 523.6 523.5 523.4."))
    parse_decimal(repr(float(np.abs(values).max())))  # the same bounds as for typed numbers
    if left_out:
        message = _(
            "Values left out as overloads or as not being numbers: {count}. If the quantity went "
            "beyond the range, the mean of the others is biased.",
            count=sum(left_out.values()),
        )
        notices.append(Notice("values-left-out", message))
    # The finest, because spreadsheets and floats drop trailing zeros.
    if digits is None:
        digit = min(_float_digit(x) for x in values[:: max(1, len(values) // _SAMPLE)].tolist())
    else:
        digit = float(digits[usable].min())
    return TypedSeries(values, chosen, digit, left_out, tuple(dict.fromkeys(notices)), usable)


def read_column(values: Floats, own: str, step: float | None, unit: str = "") -> TypedSeries:
    """A file's column, in its `own` unit unless another is asked for. NaN is an empty cell."""
    filled = ~np.isnan(values)
    typed = read_series(values[filled], own or unit)
    kept = filled.copy()
    kept[filled] = typed.kept
    typed = replace(typed, digit=step or typed.digit, kept=kept)
    wanted = _series_unit(unit or own, typed=False)
    if wanted.symbol == typed.unit.symbol:
        return typed
    factor, origin = typed.unit.factor_to(wanted), typed.unit.convert(0.0, wanted)
    digit = float(f"{typed.digit * factor:.15g}")
    return replace(typed, values=typed.values * factor + origin, unit=wanted, digit=digit)


def read_amount(text: str | float, unit: Unit, option: str) -> float:
    """A positive amount such as a range, in the unit of the series."""
    number, symbol = split_number(str(text))
    if number <= 0:
        raise InputError(_("{option} must be above zero.", option=option))
    same = tidy_symbol(symbol) in ("", unit.symbol)
    return float(number * Decimal(1 if same else repr(parse_unit(symbol).factor_to(unit))))


def _items(given: Values) -> Floats | list[object]:
    if isinstance(given, Mapping | bytes | set | frozenset):
        raise InputError(_("Give the values as one list, one column or one line of text."))
    if hasattr(given, "__array__"):
        array: np.ma.MaskedArray[Any, Any] = np.ma.atleast_1d(np.ma.asarray(given).squeeze())
        if array.ndim > 1:
            raise InputError(_("Give the values as one list, one column or one line of text."))
        if array.dtype.kind not in "fiu":
            return list(array.tolist())
        # Through text, a float32 keeps the digits that it shows and gains no others.
        short = array.dtype.kind == "f" and array.dtype.itemsize < 8
        values = (array.data.astype(str) if short else array.data).astype(np.float64)
        values[np.ma.getmaskarray(array)] = math.nan
        return np.asarray(values)
    return [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)


@dataclass
class _Entry:
    value: float
    digit: float = math.inf
    symbol: str = ""


def _entries(items: list[object], notices: list[Notice]) -> Iterator[_Entry]:
    last: _Entry | None = None
    for item in items:
        if isinstance(item, str | Decimal):
            for word in _words(str(item), notices, alone=len(items) == 1):
                if last and not last.symbol and _is_unit(word):
                    last.symbol = tidy_symbol(word)
                else:
                    yield (last := _typed(word))
        elif item is None:
            yield (last := _Entry(math.nan))
        elif isinstance(item, Real) and not isinstance(item, bool):
            value = float(str(item)) if isinstance(item, int | np.floating) else float(item)
            yield (last := _Entry(value, _float_digit(value)))
        else:
            raise InputError(
                _("{text} is not a number. Write it as 12.3, 12,3 or 1.23e1.", text=quote(item))
            )


def _is_unit(word: str) -> bool:
    return bool(re.match(r"[^\W\d]|[°%]", word)) and word.casefold() not in _MARKERS


def _words(text: str, notices: list[Notice], *, alone: bool) -> Iterator[str]:
    """Spaces separate values, unless the values are separated already and the spaces group."""
    separated = not alone or ";" in text
    for piece in re.split(r"[;\n\r\t]", text.strip().strip("[]")):
        grouped = re.fullmatch(rf"({NUMBER})\s*[^\d\s.,]*", piece.strip())
        if separated and grouped and not re.fullmatch(r"[0-9]{3}( [0-9]{3}){2,}", grouped[1]):
            yield piece.strip()
            continue
        if found := re.search(_AMBIGUOUS, piece):
            message = _(
                "{text} was read as several values. If that is wrong, separate the values with "
                "semicolons.",
                text=quote(found[0] + "…"),
            )
            notices.append(Notice("values-ambiguous", message))
        for word in re.sub(r" *([×x*·]) *(?=10)", r"\1", piece).split(" "):
            word = word.strip().removesuffix(",")
            thousands = re.fullmatch(r"[-+]?[0-9]{1,3}(,[0-9]{3})+\.[0-9]*", word)
            listed = not thousands and (word.count(",") > 1 or "." in word)
            yield from filter(None, word.split(",") if listed else [word])


def _typed(word: str) -> _Entry:
    if (marker := word.casefold().lstrip("+-")) in _MARKERS:
        return _Entry(_MARKERS[marker])
    number, symbol = split_number(word)
    return _Entry(float(number), last_place(number), tidy_symbol(symbol))


def _float_digit(value: float) -> float:
    return last_place(Decimal(f"{value:.15g}")) if math.isfinite(value) else math.inf


def _own_unit(entries: list[_Entry]) -> str:
    symbols = list(dict.fromkeys(entry.symbol for entry in entries if entry.symbol))
    if len(symbols) > 1 and any(not e.symbol and math.isfinite(e.digit) for e in entries):
        raise InputError(
            _("The values are in several units, and some have none. Give each one its unit.")
        )
    return symbols[0] if symbols else ""


def _series_unit(symbol: str, *, typed: bool) -> Unit:
    """A series needs no conversion, so a unit given on purpose may be any label, such as dB."""
    try:
        return parse_unit(symbol)
    except InputError:
        if typed or len(symbol) > 40 or not symbol.isprintable():
            raise
        return Unit(tidy_symbol(symbol), dimension=(math.inf,))


def _convert(entries: list[_Entry], unit: Unit) -> tuple[Floats, Floats]:
    for entry in entries:
        if entry.symbol not in ("", unit.symbol):
            own = parse_unit(entry.symbol)
            if abs(entry.value) not in (_OVERLOAD, _NO_NUMBER):
                entry.value = own.convert(entry.value, unit)
            entry.digit = float(f"{entry.digit * own.factor_to(unit):.15g}")
    return np.array([e.value for e in entries]), np.array([e.digit for e in entries])


def _screen(values: Floats) -> tuple[NDArray[np.bool_], dict[str, int]]:
    """Which values are readings, and how many of the others have each status."""
    size = np.abs(values)
    flagged = {
        Status.OVERLOAD: np.isclose(size, _OVERLOAD, rtol=1e-6),
        Status.INVALID: ~np.isfinite(size) | np.isclose(size, _NO_NUMBER, rtol=1e-6),
    }
    counts = {str(status): int(mask.sum()) for status, mask in flagged.items() if mask.any()}
    return ~(flagged[Status.OVERLOAD] | flagged[Status.INVALID]), counts
