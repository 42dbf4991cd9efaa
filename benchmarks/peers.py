"""Other ways to take readings, each as its manual shows: python peers.py NAME ADDRESS N FILE.

Each imports only what it needs, and prints a line once its first reading is stored.
"""

import sys

ENDS = {"read_termination": "\n", "write_termination": "\n"}


def bare(address: str, count: int, _file: str) -> None:
    """It checks nothing and stores nothing."""
    import pyvisa

    meter = pyvisa.ResourceManager("@py").open_resource(address, **ENDS)
    for _ in range(count):
        float(meter.query("READ?"))


def pymeasure(address: str, count: int, file: str) -> None:
    """A procedure, whose worker writes the time and the value to a CSV file."""
    from time import time

    from pymeasure.experiment import Procedure, Results, Worker
    from pymeasure.instruments import Instrument

    class Meter(Instrument):
        voltage = Instrument.measurement("READ?", "The voltage.")

    class Log(Procedure):
        DATA_COLUMNS = ("time", "voltage")

        def execute(self) -> None:
            meter = Meter(address, "meter", includeSCPI=False, visa_library="@py", **ENDS)
            for number in range(count):
                self.emit("results", {"voltage": meter.voltage, "time": time()})
                if not number:
                    print("stored", flush=True)
                if self.should_stop():
                    break

    worker = Worker(Results(Log(), file))
    worker.start()
    worker.join(timeout=600)


def qcodes(address: str, count: int, file: str) -> None:
    """A measurement, which writes the time and the value to SQLite every five seconds."""
    from qcodes.dataset import (
        Measurement,
        initialise_or_create_database_at,
        load_or_create_experiment,
    )
    from qcodes.instrument import VisaInstrument
    from qcodes.parameters import ElapsedTimeParameter

    initialise_or_create_database_at(file)
    meter = VisaInstrument("meter", address, terminator="\n", visalib="@py", device_clear=False)
    voltage = meter.add_parameter("voltage", get_cmd="READ?", get_parser=float, unit="V")
    elapsed = ElapsedTimeParameter("time")
    measurement = Measurement(load_or_create_experiment("speed", "meter"))
    measurement.register_parameter(elapsed)
    measurement.register_parameter(voltage, setpoints=[elapsed])
    with measurement.run() as saver:
        for number in range(count):
            saver.add_result((elapsed, elapsed()), (voltage, voltage()))
            if not number:
                saver.flush_data_to_database()
                print("stored", flush=True)


if __name__ == "__main__":
    name, address, count, file = sys.argv[1:]
    {"bare": bare, "pymeasure": pymeasure, "qcodes": qcodes}[name](address, int(count), file)
