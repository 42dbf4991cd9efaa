"""Propagation of distributions through the formulas of a result (JCGM 101, clause 7)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ...vocabulary.writing import write_number, write_percent
from ..conformity import assess
from ..evaluation import Evaluation
from ..interval import Floats
from .model import Model
from .sampler import Sampler, settle
from .summary import MonteCarlo, even_quantiles, finite, summarise
from .validation import validate

MAX_NUMBERS = 10**9  # draws times sources, over all the results
_PAIRED = 100_000  # the draws that also go through the tangents
_FEWEST_VALUES = 20


def with_monte_carlo(
    outputs: Sequence[Evaluation], *, draws: int | None = None, seed: int | None = None
) -> list[Evaluation]:
    """Each result is drawn from the seed afresh, so it does not depend on the others."""
    draws, seed = settle(draws, seed)
    models = [Model(output) for output in outputs]
    sources = sum(len(model.sources) for model in models)
    if draws * sources > MAX_NUMBERS:
        raise InputError(
            _(
                "With {sources} sources of uncertainty, ask for at most {limit} draws.",
                sources=sources,
                limit=MAX_NUMBERS // sources,
            )
        )
    return [_simulate(*pair, draws, seed) for pair in zip(outputs, models, strict=True)]


def _simulate(output: Evaluation, model: Model, draws: int, seed: int) -> Evaluation:
    sampler = Sampler(model.sources, seed)
    values, straight = _run(model, sampler, draws)
    curved = finite(values[: len(straight)])
    if len(curved) < _FEWEST_VALUES:
        raise InputError(
            _(
                "{name} has no value for almost all the draws. Check the uncertainties against "
                "the formula's domain.",
                name=output.name,
            )
        )
    if not output.estimate.u and np.ptp(curved) <= model.rounding:
        values[np.isfinite(values)] = curved[:] = straight[:] = output.estimate.value
    found = validate(summarise(values, seed), output.estimate, (curved, finite(straight)))
    if found.agreement == "fails":
        found = replace(found, quantiles=even_quantiles(values))
    if no_variance := found.u > 0 and any(source.dof <= 2 for source in model.sources):
        tamed = _run(model, Sampler(model.sources, seed, normal_up_to=2), draws)[0]
        found = found.with_moments_of(summarise(tamed, seed))
    # The draws are a better judge of first order than the curvature was.
    kept = [notice for notice in output.notices if notice.code != "first-order-fails"]
    notices = (*kept, *_failures(output, found), *_cautions(found, sampler, no_variance))
    output = replace(output, monte_carlo=found, notices=notices)
    if output.conformity:
        return replace(output, conformity=assess(output, output.conformity.tolerance))
    return output


def _run(model: Model, sampler: Sampler, draws: int) -> tuple[Floats, Floats]:
    """The result for every draw, and its first-order value for the first ones."""
    values, straight, done = np.empty(draws), np.empty(min(draws, _PAIRED)), 0
    for drawn in sampler.blocks(draws):
        end = done + drawn.shape[1]
        values[done:end] = model.values(drawn)
        if done < _PAIRED:
            straight[done:end] = model.first_order(drawn[:, : _PAIRED - done])
        done = end
    return values, straight


def _failures(output: Evaluation, found: MonteCarlo) -> Iterator[Notice]:
    if found.agreement == "fails":
        message = _(
            "First order fails for {name}: the formula is too curved over the range of its "
            "inputs. Quote the Monte Carlo result and its interval instead.",
            name=output.name,
        )
        yield Notice("first-order-fails", message)
    if found.outside:
        message = _(
            "{name} has no value for {share} of the draws ({count}), which fall outside the "
            "formula's domain and were left out. Check the laws of the inputs.",
            name=output.name,
            share=write_percent(found.outside / found.draws),
            count=found.outside,
        )
        yield Notice("draws-outside-domain", message)


def _cautions(found: MonteCarlo, sampler: Sampler, no_variance: bool) -> Iterator[Notice]:
    if no_variance:
        message = _(
            "With 2 degrees of freedom or fewer, Student's law has no standard deviation. The "
            "Monte Carlo intervals use it, but the mean and u use a normal law. Take at least 4 "
            "readings."
        )
        yield Notice("student-without-variance", message)
    yield from found.notices
    if sampler.missed > 0.005:
        message = _(
            "The inputs' laws do not allow the stated correlations: the draws miss one by {gap}. "
            "Give correlated inputs the same law, preferably normal.",
            gap=write_number(sampler.missed, 2),
        )
        yield Notice("correlation-not-reached", message)
