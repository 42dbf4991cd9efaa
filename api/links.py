"""The options of `calc` that tie inputs together: correlations and simultaneous readings."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from uuid import uuid4

import numpy as np

from ..analysis.correlations import correlate_inputs
from ..analysis.evaluation import Evaluation
from ..analysis.formula.parser import NAME, canonical_name
from ..analysis.series import link_rounds
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.numbers import parse_number

Correlations = str | Sequence[str] | Mapping[tuple[str, str], float]

_PAIR = re.compile(rf"\s*({NAME})\s*[,;]\s*({NAME})\s*=(.+)")


def link_inputs(
    inputs: Mapping[str, Evaluation],
    earlier: Collection[str],
    correlate: Correlations,
    simultaneous: bool | Sequence[str],
) -> dict[str, Evaluation]:
    """`earlier` names the results of other calls, whose correlations are already settled."""
    lists = {name: x for name, x in inputs.items() if x.series and name not in earlier}
    together = _read_together(lists, simultaneous) if simultaneous else {}
    pairs: dict[tuple[str, str], float] = {}
    for first, second, r in _coefficients(correlate):
        for name in (first, second):
            _check_free(name, inputs, [*earlier, *together])
        if pairs.setdefault((min(first, second), max(first, second)), r) != r:
            raise InputError(
                _(
                    "{first} and {second} have two correlations. Keep one.",
                    first=first,
                    second=second,
                )
            )
    return correlate_inputs({**inputs, **together}, pairs)


def _coefficients(given: Correlations) -> Iterator[tuple[str, str, float]]:
    if isinstance(given, Mapping):
        given = [f"{k if isinstance(k, str) else ','.join(k)}={r}" for k, r in given.items()]
    for text in [given] if isinstance(given, str) else given:
        found = _PAIR.fullmatch(canonical_name(str(text)))
        if not found or found[1] == found[2] or abs(r := parse_number(found[3].strip())) > 1:
            raise InputError(
                _(
                    "{text} is not a correlation. Give two inputs and a coefficient from -1 to 1, "
                    "as in U,I=0.5.",
                    text=quote(text),
                )
            )
        yield found[1], found[2], r


def _check_free(name: str, inputs: Mapping[str, Evaluation], settled: Collection[str]) -> None:
    if name not in inputs:
        problem = _("{name} is not an input, so it cannot be correlated.", name=name)
        raise InputError(f"{problem} {suggest(name, inputs)}")
    if name in settled or any(source.shared for source in inputs[name].estimate.terms):
        raise InputError(
            _(
                "{name} brings its own correlations. To set others, type its value and its "
                "uncertainty.",
                name=name,
            )
        )
    if not inputs[name].estimate.u:
        raise InputError(
            _("{name} is exact, so it cannot be correlated. Give its uncertainty.", name=name)
        )


def _read_together(
    lists: Mapping[str, Evaluation], which: bool | Sequence[str]
) -> dict[str, Evaluation]:
    names = list(lists) if isinstance(which, bool) else list(map(canonical_name, which))
    facts = [x.series for name in names if (x := lists.get(name)) and x.series]
    lengths = {len(series.values) for series in facts}
    # A reading that was left out would shift the others into the wrong rounds.
    whole = not any(any(series.left_out.values()) for series in facts)
    if len(facts) < max(2, len(names)) or len(lengths) > 1 or not whole:
        raise InputError(
            _("Simultaneous readings need two or more lists of the same length, with none missing.")
        )
    rounds = [np.arange(lengths.pop(), dtype=float)] * len(names)
    return dict(
        zip(names, link_rounds([lists[n] for n in names], rounds, uuid4().hex), strict=True)
    )
