"""Random draws of sources of uncertainty, each from its law and with its correlations."""

import math
from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import NamedTuple

import numpy as np

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ..interval import Floats
from ..uncertain import DIVISORS, Source
from .copula import NORMAL, Law, bend, mixing

DRAWS, MIN_DRAWS, MAX_DRAWS = 100_000, 100, 10_000_000
SEED = 101
MAX_CORRELATED = 300
_BLOCK = 2**14  # draws at a time: a formula's arrays stay in the processor's cache
_BLOCK_NUMBERS = 2**21


def settle(draws: int | None, seed: int | None) -> tuple[int, int]:
    """The number of draws and the seed, checked, with their defaults."""
    draws, seed = DRAWS if draws is None else draws, SEED if seed is None else seed
    if not MIN_DRAWS <= draws <= MAX_DRAWS or draws % 1:
        raise InputError(
            _(
                "The number of draws must be a whole number from {least} to {most}. Try {usual}.",
                least=MIN_DRAWS,
                most=MAX_DRAWS,
                usual=DRAWS,
            )
        )
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(_("The seed must be a whole number, 0 or more. Try 1."))
    return int(draws), int(seed)


class _Group(NamedTuple):
    rows: list[int]
    laws: list[Law]
    root: Floats
    dof: float  # if finite, they follow one multivariate Student law (JCGM 102, 5.3.2)
    missed: float


class Sampler:
    """Draws with a mean of 0 and a scale of 1, one row for each of `sources`.

    They depend on the seed and on the order of the sources, never on their keys. A source with
    finite degrees of freedom follows Student's law (JCGM 101, 6.4.9), unless they are at most
    `normal_up_to`.
    """

    def __init__(self, sources: Iterable[Source], seed: int, *, normal_up_to: float = 0) -> None:
        self.sources = list(dict.fromkeys(sources))
        self._random = np.random.Generator(np.random.SFC64(seed))
        self._laws = [_law(source, normal_up_to) for source in self.sources]
        linked = _linked(self.sources)
        self._alone = [rows[0] for rows in linked if len(rows) == 1]
        self._groups = [self._group(rows) for rows in linked if len(rows) > 1]
        # Some correlations cannot exist between some laws, such as 1 between normal and rect.
        self.missed = max((group.missed for group in self._groups), default=0.0)

    def blocks(self, draws: int) -> Iterator[Floats]:
        """That many draws, a few thousand at a time."""
        size = max(1, min(_BLOCK, _BLOCK_NUMBERS // max(1, len(self.sources))))
        for start in range(0, draws, size):
            yield self.draw(min(size, draws - start))

    def draw(self, count: int) -> Floats:
        drawn = np.empty((len(self.sources), count))
        for row in self._alone:
            self._fill(drawn[row], self._laws[row])
        for group in self._groups:
            normal = group.root @ self._random.standard_normal((len(group.rows), count))
            if math.isfinite(group.dof):
                normal *= np.sqrt(group.dof / self._random.chisquare(group.dof, count))
            for row, law, values in zip(group.rows, group.laws, normal, strict=True):
                drawn[row] = bend(values, law)
        return drawn

    def _fill(self, row: Floats, law: Law) -> None:
        if law == NORMAL:
            self._random.standard_normal(out=row)
        elif math.isfinite(law.dof):
            row[:] = self._random.standard_t(law.dof, len(row))
        else:
            self._random.random(out=row)
            row -= self._random.random(len(row)) if law.name == "tri" else 0.5
            if law.name == "arcsine":
                np.sin(row * math.pi, out=row)
            row *= DIVISORS[law.name] * (2 if law.name == "rect" else 1)

    def _group(self, rows: list[int]) -> _Group:
        if len(rows) > MAX_CORRELATED:
            raise InputError(
                _(
                    "Monte Carlo draws at most {limit} sources that are correlated together. "
                    "Use fewer inputs, or leave it out.",
                    limit=MAX_CORRELATED,
                )
            )
        laws, dof = [self._laws[row] for row in rows], math.inf
        if len(set(laws)) == 1 and math.isfinite(laws[0].dof):
            laws, dof = [NORMAL] * len(rows), laws[0].dof
        loadings = [self.sources[row].causes for row in rows]
        causes = dict.fromkeys(cause for loading in loadings for cause in loading)
        table = np.array([[loading.get(cause, 0.0) for cause in causes] for loading in loadings])
        root, missed = mixing(table @ table.T, laws)
        return _Group(rows, laws, root, dof, missed)


def _law(source: Source, normal_up_to: float) -> Law:
    if math.isinf(source.dof):
        return Law(source.law)
    return Law("student", source.dof) if source.dof > normal_up_to else NORMAL


def _linked(sources: list[Source]) -> list[list[int]]:
    """The rows, with those that have a cause in common together."""
    from_cause: dict[str, int] = {}
    leader = list(range(len(sources)))

    def find(row: int) -> int:
        while leader[row] != row:
            leader[row] = leader[leader[row]]
            row = leader[row]
        return row

    for row, source in enumerate(sources):
        for cause, loading in source.causes.items():
            # A cause of weight 0 is an estimated variance that they share, as in a fit.
            if loading or math.isfinite(source.dof):
                leader[find(row)] = find(from_cause.setdefault(cause, row))
    groups: dict[int, list[int]] = {}
    for row in range(len(sources)):
        groups.setdefault(find(row), []).append(row)
    return list(groups.values())
