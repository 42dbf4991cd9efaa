"""Where each simulated instrument stands on a bench's circuit."""

from collections.abc import Callable, Sequence

from ..analysis.typed import parse_quantity
from ..config.bench import Bench, Instrument, Measured
from ..config.catalogue import load_model
from ..config.model import Model
from ..config.sweep import GENERATOR, SUPPLY, Sweep
from ..config.swept_bench import by_hand
from ..simulators.circuits import Circuit, Feed, Probe
from ..simulators.signals import Drive, Signal, Steady, Wave, default_value
from ..vocabulary.units import parse_unit
from .circuit_guess import guess_circuit
from .circuit_table import build_circuit, hidden_values

_SCOPE_FUNCTIONS = ("vpp", "vrms", "vmean", "phase", "delay")
# What a person is taken to have dialled, where a sweep does not say.
_BY_HAND = {"voltage": 30.0, "amplitude": default_value("vpp"), "frequency": default_value("freq")}


class Hookup:
    """`circuit` is None for a bench with neither a sweep nor a [simulation] table."""

    def __init__(self, bench: Bench, circuit_seed: int) -> None:
        self._bench, self.drive = bench, Drive()
        self.hidden: dict[str, float] = {}
        self.circuit: Circuit | None = None
        sweep, table = bench.sweep, bench.file.section("simulation")
        feed = self._feed(sweep) if sweep else None
        if "simulation" in bench.file:
            self.hidden = hidden_values(table, circuit_seed, swept=bool(sweep))
            self.circuit = build_circuit(bench, self.hidden, feed)
        elif sweep and feed:
            self.circuit = guess_circuit(
                bench, sweep, feed, lambda: self.drive.value(sweep.setting, sweep.channel)
            )
        if self.circuit:
            self.drive.load = self.circuit.current

    def model(self, instrument: Instrument) -> Model:
        """Its own, or a usual one for what it is asked."""
        if instrument.model:
            return instrument.model
        if (sweep := self._bench.sweep) and sweep.source == instrument.name:
            return load_model("dp832" if sweep.setting in SUPPLY else "dg1000z")
        setups = [q.setup for q in self._bench.read_on(instrument.name)]
        scope = any(one.function in _SCOPE_FUNCTIONS or one.channel > 1 for one in setups)
        return load_model("ds1054z" if scope else "34461a")

    def signal(
        self,
        instrument: Instrument,
        quantities: Sequence[Measured],
        error: Callable[[str, float], float] | None = None,
    ) -> Signal:
        model = self.model(instrument)
        values = {
            (q.setup.function, q.setup.channel): value
            for q in quantities
            if (value := _own_value(q, model)) is not None
        }
        drift = max((q.simulation.drift for q in quantities), key=abs, default=0.0)
        steady = Steady(values, drift=drift)
        if not self.circuit:
            return steady
        given = [q.setup for q in quantities if q.simulation.value is not None]
        return Probe(
            self.circuit,
            steady,
            outputs=[channel for name, channel in self._outputs() if name == instrument.name],
            given=[(setup.function, setup.channel) for setup in given],
            error=error,
        )

    def _outputs(self) -> list[tuple[str, int]]:
        """Of several places where a voltage is read, the first is the input."""
        places: list[tuple[str, int]] = []
        for name in self._bench.instruments:
            setups = [q.setup for q in self._bench.read_on(name)]
            channels = {one.channel for one in setups if one.unit == "V"}
            pairs = (one for one in setups if one.function in ("phase", "delay"))
            channels.update(n for one in pairs for n in (one.channel, one.second_channel))
            places += [(name, channel) for channel in sorted(channels)]
        return places[1:] or places

    def _feed(self, sweep: Sweep) -> Feed:
        drive, channel = self.drive, sweep.channel
        if by_hand(self._bench.instruments[sweep.source]):
            drive.set(channel, _BY_HAND)
        if sweep.setting in GENERATOR:
            return lambda: drive.wave(channel)
        return lambda: Wave(0.0, 0.0, drive.volts(channel))


def _own_value(quantity: Measured, model: Model) -> float | None:
    """What the bench says, else its reference, else a value that suits the range."""
    if quantity.simulation.value is not None:
        return quantity.simulation.value
    if "reference" in quantity.section:
        unit = parse_unit(quantity.unit)
        reference = parse_quantity(str(quantity.section.data["reference"]), unit=unit)
        return reference.unit.convert(reference.estimate.value, unit)
    span, usual = quantity.setup.range, default_value(quantity.setup.function)
    if span and model.kind != "oscilloscope" and not span / 100 < usual < span:
        return 0.47 * span
    return None
