"""What the text of one cell looks like."""

import re
from functools import lru_cache
from typing import NamedTuple

from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _
from ...vocabulary.numbers import NUMBER
from ...vocabulary.units import tidy_symbol

MAX_COLUMNS = 1000
MAX_CELLS = 50_000_000
LONGEST = 120  # of a cell that could hold a number or a unit
UNCALCULATED = "#FORMULA!"  # stands for a formula that was saved without its value

GROUPED = (
    r"[-+−]?[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+\.[0-9]+|(?:\.[0-9]{3})+,[0-9]+"
    r"|(?:,[0-9]{3}){2,}|(?:\.[0-9]{3}){2,}|(?:['’][0-9]{3})+(?:[.,][0-9]+)?)"
)
_ANY = rf"(?:{GROUPED}|{NUMBER})"
_AMOUNT = re.compile(
    rf"'?\(?(?P<value>{_ANY})\s*(?P<own>[^\s\d±+.,][^\s±+]*?)??"
    rf"(?:\s*(?:±|\+/-|\+-)\s*(?P<u>{_ANY})\)?\s*(?P<shared>[^\s\d.,].*)?)?"
)
CLOCK = r"(\d{1,3}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?:\s?([AaPp])[Mm])?"
DAY = r"(\d{4}(?=[-/.]\d\d?[-/.]\d\d?)|\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d?)"
MOMENT = re.compile(rf"(?:{DAY})?(?:(?:^|T|,?\s+){CLOCK}\s?(Z|UTC|[-+]\d\d:?\d\d)?)?")
OVERLOAD = re.compile(r"[-+]?(?:\.?[O0]\.?L\.?|OVLD|OVER(?:LOAD|FLOW)?|inf(?:inity)?|∞)", re.I)
ERROR = re.compile(r"#[A-Z/0]+[!?]$|#N/A$|Err:\d+$")
MISSING = frozenset(("", "nan", "na", "n/a", "null", "none", "-", "--", "–", "—"))

_SYMBOL = (
    r"(?:[fpnµmcdhkMGT]?(?:mol|Hz|Pa|Wb|bar|rad|Nm|eV|Wh|[msAKNJWCVΩSFHTgLl])"
    r"|°[CF]?|%|ppm|min|h)(?:\^?[-−⁻]?[1-4¹²³⁴])?"
)
_FAMILIAR = re.compile(rf"(?:1/)?{_SYMBOL}(?:[ .·⋅*/]\(?{_SYMBOL}\)?)*")
_SPELLED = {"volt": "V", "ampere": "A", "ampère": "A", "second": "s", "seconde": "s", "sec": "s"}
_SPELLED |= {"v": "V", "hz": "Hz", "khz": "kHz"}
_SPELLED |= {"hertz": "Hz", "minute": "min", "watt": "W", "mètre": "m", "celsiu": "°C"}


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index].strip() if index < len(self.cells) else ""

    def filled(self) -> list[str]:
        return [text for cell in self.cells if (text := cell.strip())]


class Amount(NamedTuple):
    value: str
    unit: str
    u: str
    u_unit: str


@lru_cache(maxsize=1024)
def familiar_unit(text: str) -> str:
    """The symbol of a unit that nobody would take for a word; else nothing."""
    if len(text) > LONGEST:
        return ""
    symbol = _SPELLED.get(text.lower().removesuffix("s")) or tidy_symbol(text)
    symbol = re.sub(r"(?<=[VA]) ?(?:DC|AC|dc|ac)$", "", symbol)
    return symbol if _FAMILIAR.fullmatch(symbol) else ""


@lru_cache(maxsize=4096)  # the top of a table is looked at several times
def amount(cell: str) -> Amount | None:
    """The parts of "12,3", "12,3 mV" or "(12,3 ± 0,1) mV"."""
    found = _AMOUNT.fullmatch(cell) if len(cell) <= LONGEST else None
    if not found or (cell.startswith("(") and not found["u"]):
        return None
    own, shared = (familiar_unit(found[part] or "") for part in ("own", "shared"))
    if (found["own"] and not own) or (found["shared"] and not shared):
        return None
    unit = own or ("" if shared == "%" and not cell.startswith("(") else shared)
    return Amount(found["value"], unit, found["u"] or "", shared)


def is_moment(cell: str) -> bool:
    return 0 < len(cell) <= LONGEST and bool(MOMENT.fullmatch(cell))


def is_value(cell: str) -> bool:
    return bool(cell and (amount(cell) or is_moment(cell) or OVERLOAD.fullmatch(cell)))


def is_text(cell: str) -> bool:
    return cell.lower() not in MISSING and not is_value(cell)


def at_cell(row: int, column: str, problem: object) -> InputError:
    where = _("Row {row}, column {column}", row=row, column=quote(column))
    return InputError(_("{where}: {problem}", where=where, problem=problem))


def listed(lines: list[int]) -> str:
    return ", ".join(map(str, lines[:8])) + (f"… ({len(lines)})" if len(lines) > 8 else "")


def check_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            _(
                "The table spans more than {limit} million cells. Keep only the part to be read.",
                limit=MAX_CELLS // 10**6,
            )
        )


def check_columns(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            _(
                "The table has more than {limit} columns. If each series runs along a row, "
                "add --across.",
                limit=MAX_COLUMNS,
            )
        )
