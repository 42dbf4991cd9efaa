"""An oscilloscope's knobs, turned at each point of a sweep as a person would."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..drivers.scopes.scope import HEIGHT, Scope, channels_of
from ..vocabulary.reading import Reading, Setup, Status

PERIOD_PER_DIVISION = 0.25  # at least two rising edges on the screen
PEAK_DIVISIONS = 3.5  # of the four above the centre; the rest is for noise
VOLTS_PER_DIVISION = (0.002, 5.0)  # what every model offers, with no probe
SECONDS_PER_DIVISION = (5e-9, 50.0)
MOST_TRIES = 10


def follow(scope: Scope, setups: Mapping[str, Setup], hertz: float | None) -> dict[str, Setup]:
    """The setups that the scope is left with. What the bench file sets is never changed."""
    asked = list(setups.values())
    timebase = next((one.timebase for one in asked if one.timebase), None)
    if hertz and not timebase:
        timebase = _step(PERIOD_PER_DIVISION / hertz, *SECONDS_PER_DIVISION)
    used = sorted({number for one in asked for number in channels_of(one)})
    panel = {number: _channel(number, asked, timebase) for number in used}
    too_fine = {number: 0.0 for number, one in panel.items() if not one.range}
    for _try in range(MOST_TRIES if too_fine else 0):
        looks = [replace(panel[n], function=f) for n in too_fine for f in ("vpp", "vmean")]
        scope.prepare([*panel.values(), *looks])
        seen, moved = iter(scope.read(looks)), False
        for number in too_fine:
            swing, mean = next(seen), next(seen)
            now = (swing.scale.range or HEIGHT) / HEIGHT
            if Status.CLIPPED in (swing.status, mean.status):
                too_fine[number] = now
            wanted = _suited(swing, mean, now, too_fine[number])
            moved |= not math.isclose(wanted, now, rel_tol=1e-3)
            panel[number] = replace(panel[number], range=wanted * HEIGHT)
        if not moved:
            break
    followed = {
        name: replace(one, range=panel[one.channel].range, timebase=timebase)
        for name, one in setups.items()
    }
    scope.prepare([*panel.values(), *followed.values()])
    return followed


def _channel(number: int, setups: Sequence[Setup], timebase: float | None) -> Setup:
    """All that the bench says of one channel. One that is followed is centred on zero."""
    said = {
        key: value
        for one in setups
        for key in ("range", "probe", "offset", "coupling")
        if one.channel == number and (value := getattr(one, key)) is not None
    }
    if "range" not in said:
        said.setdefault("offset", 0.0)
    return Setup("vpp", channel=number, timebase=timebase, **said)


def _suited(swing: Reading, mean: Reading, now: float, too_fine: float) -> float:
    if now == too_fine:
        wanted = 4 * now
    elif swing.value is None or mean.value is None:
        return now
    else:
        peak = abs(mean.value - (swing.scale.offset or 0)) + swing.value / 2
        wanted = max(peak / PEAK_DIVISIONS, 1.5 * too_fine)
    probe = swing.scale.probe or 1.0
    return probe * _step(wanted / probe, *VOLTS_PER_DIVISION)


def _step(least: float, low: float, high: float) -> float:
    """The first of 1, 2, 5, 10… that is as large."""
    least = min(max(least, low), high)
    steps = (float(f"{digit}e{math.floor(math.log10(least))}") for digit in (1, 2, 5, 10))
    return next(step for step in steps if step >= least * (1 - 1e-9))
