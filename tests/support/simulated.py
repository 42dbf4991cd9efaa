"""Ways of reaching a simulator: as a bare client, and through the real driver."""

import socket
from contextlib import closing, contextmanager

from mesurage.config.address import parse_address
from mesurage.config.catalogue import load_model
from mesurage.drivers.connect import connect
from mesurage.simulators.server import Simulator
from mesurage.simulators.signals import Steady

PATIENCE = 10


def simulate(model, values=None, *, seed=1, drift=0.0, **options):
    """`values` are those of channel 1, by function."""
    signal = Steady({(name, 1): value for name, value in (values or {}).items()}, drift)
    return Simulator(load_model(model), signal, seed=seed, **options)


class Client:
    def __init__(self, simulator):
        address = parse_address(simulator.address)
        self.socket = socket.create_connection((address.host, address.port), PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.file = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.file.close()
        self.socket.close()

    def write(self, command):
        self.socket.sendall(command.encode("latin-1") + b"\n")

    def ask(self, command):
        self.write(command)
        return self.file.readline().decode("latin-1").removesuffix("\n")


@contextmanager
def talk(model, values=None, **options):
    with simulate(model, values, **options) as simulator, Client(simulator) as client:
        yield client


@contextmanager
def drive(simulator, model, *setups):
    address = parse_address(simulator.address)
    with closing(connect(address, load_model(model), timeout=PATIENCE)) as driver:
        driver.prepare(setups)
        yield driver
