"""What stands between a true value and a reading: a fixed calibration error, and noise."""

import math
from collections.abc import Mapping
from random import Random

from ..config.accuracy_tables import AccuracyRow
from ..config.model import Model


class Calibration:
    """The hidden error of one unit, within its data sheet a year after calibration."""

    def __init__(self, model: Model, seed: int) -> None:
        self._model, self._seed = model, seed
        self._draws: dict[tuple[str, float | None, int], float] = {}
        self._rows: dict[tuple[str, float | None], list[AccuracyRow]] = {}

    def draw(self, function: str, span: float | None, channel: int = 1) -> float:
        """The error over its limit, in [-1, 1]. It does not depend on what was drawn before."""
        key = (function, span, channel)
        if key not in self._draws:
            name = f"{self._seed}/{self._model.id}/calibration/{function}/{span or 0:g}/{channel}"
            self._draws[key] = Random(name).uniform(-1, 1)
        return self._draws[key]

    def rows(self, function: str, span: float | None) -> list[AccuracyRow]:
        if (function, span) not in self._rows:
            self._rows[function, span] = [
                row
                for table in self._model.tables
                if function in table.functions and table.interval in ("", "1y")
                for row in table.rows
                if row.range is None or math.isclose(row.range, span or 0.0, rel_tol=1e-6)
            ]
        return self._rows[function, span]


def limit(row: AccuracyRow, value: float, span: float, step: float, probe: float = 1.0) -> float:
    """Worked out here and not by the analysis, so that the two cannot share a mistake."""
    terms = row.accuracy
    offset = terms.of_range * span + (terms.digits + row.samples) * step + terms.absolute * probe
    return terms.of_reading * abs(value) + offset


class Noise:
    """Normal scatter, correlated from one reading to the next. Each source has its own stream."""

    def __init__(self, name: str, deviations: Mapping[str, float], correlation: float) -> None:
        self._name, self._deviations, self._correlation = name, dict(deviations), correlation
        self._renewal = math.sqrt(1 - correlation**2)
        self._streams: dict[tuple[str, int], Random] = {}
        self._last: dict[tuple[str, int], float] = {}

    def restart(self) -> None:
        self._streams.clear()
        self._last.clear()

    def stream(self, source: str, channel: int = 1) -> Random:
        if (source, channel) not in self._streams:
            self._streams[source, channel] = Random(f"{self._name}/noise/{source}/{channel}")
        return self._streams[source, channel]

    def draw(self, function: str, usual: float, channel: int = 1) -> float:
        """The next error; `usual` is its standard deviation if the user gave none."""
        score = self.stream(function, channel).gauss()
        if (last := self._last.get((function, channel))) is not None:
            score = self._correlation * last + self._renewal * score
        self._last[function, channel] = score
        return score * self._deviations.get(function, usual)
