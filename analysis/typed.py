"""A quantity as a person types it: U = 12,1 ± 0,5 V rect."""

import math
import re
from decimal import Decimal
from uuid import uuid4

from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.numbers import NUMBER, parse_number, split_number
from ..vocabulary.units import Unit, parse_unit
from ..vocabulary.writing import write_number
from .evaluation import Evaluation
from .uncertain import DIVISORS, Source, Uncertain


def parse_quantity(text: str, name: str = "", unit: Unit | None = None) -> Evaluation:
    """`unit` is the one to assume where the text gives none."""
    head, *tails = re.split(r"±|\+/-|\+-", text)
    value, symbol = split_number(head)
    if len(tails) > 1:
        raise InputError(_("{text} has more than one ±. Give one.", text=quote(text)))
    if not tails:
        return Evaluation(name, _unit(symbol, unit), Uncertain(float(value)), typed=_("exact"))
    amount, rest = split_number(tails[0])
    options = dict(re.findall(rf"\b(k|dof)\s*=\s*({NUMBER})", rest))
    words = re.sub(rf"\b(k|dof)\s*=\s*{NUMBER}", "", rest).split()
    law = words.pop() if words and words[-1] in DIVISORS else "normal"
    own = " ".join(words)
    chosen = _unit(symbol or ("" if own == "%" else own), unit)
    k, dof = parse_number(options.get("k", 1)), parse_number(options.get("dof", 1e99))
    if amount < 0 or k <= 0 or dof < 1:
        raise InputError(_("{text}: an uncertainty cannot be negative.", text=quote(text)))
    size = _amount(amount, own, value, chosen)
    source = Source(uuid4().hex, name, "B", law, dof if "dof" in options else math.inf)
    u = size / DIVISORS[law] / k
    understood = f"u = {write_number(u, 5, chosen.symbol)}"
    return Evaluation(name, chosen, Uncertain(float(value), {source: u}), typed=understood)


def _unit(symbol: str, assumed: Unit | None) -> Unit:
    return parse_unit(symbol) if symbol or not assumed else assumed


def _amount(amount: Decimal, symbol: str, value: Decimal, unit: Unit) -> float:
    if symbol == "%":
        return float(amount * abs(value) / 100)
    return float(amount) * (parse_unit(symbol).factor_to(unit) if symbol else 1.0)
