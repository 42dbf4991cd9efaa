from contextlib import ExitStack

import pytest
from mesurage.config.address import parse_address
from mesurage.config.catalogue import load_model
from mesurage.drivers.connect import connect
from scripted import ScriptedServer


@pytest.fixture
def serve():
    with ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(ScriptedServer(*args, **options))


@pytest.fixture
def reach():
    """Connect to an address, and close at the end of the test."""
    drivers = []

    def reach(address, model=None, timeout=None):
        drivers.append(connect(parse_address(address), model and load_model(model), None, timeout))
        return drivers[-1]

    yield reach
    for driver in drivers:
        driver.close()
