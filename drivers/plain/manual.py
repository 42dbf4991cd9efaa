"""A meter with no cable: a person types what it shows, as the run asks."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from ...config.model import Model
from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ...vocabulary.reading import Reading, Setup, Status
from ..driver import Driver
from .shown import read_shown


class Person(Driver):
    def __init__(self, model: Model, names: Mapping[str, Setup], ask: Callable[[str], str]) -> None:
        self.model, self.identity = model, ""
        self._names, self._ask = names, ask
        self._asked: Counter[str] = Counter()

    def prepare(self, setups: Sequence[Setup]) -> None:
        for setup in setups:
            self.model.check(setup)

    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        # By identity: two quantities may have the very same settings.
        names = {id(setup): name for name, setup in self._names.items()}
        return [self._reading(names[id(setup)], setup) for setup in setups]

    def close(self) -> None:
        """There is no link."""

    def _reading(self, name: str, setup: Setup) -> Reading:
        self._asked[name] += 1
        unit, problem = setup.unit or "1", ""
        prompt = _("Reading {n} of {name}, in {unit}: ", n=self._asked[name], name=name, unit=unit)
        while True:
            typed = self._ask(problem + prompt)
            try:
                reading = read_shown(typed, setup, self.model)
            except InputError as error:
                problem = f"{error}\n"
                continue
            if reading.status is Status.OK or not any(map(str.isdigit, typed.strip()[1:] or typed)):
                return reading
            problem = _("That is beyond the range. Add its unit, as in 12.3 mA, or type OL.") + "\n"
