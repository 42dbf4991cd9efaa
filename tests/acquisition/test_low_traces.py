"""A phase between a tall trace and a low one, whose edges are dated far less well."""

import mesurage
import pytest
from program import write

BENCH = """
[instruments.scope]
address = "sim:{}"
[quantities]
tall = {{ function = "vpp", range = 8, timebase = 5e-4 }}
low = {{ function = "vpp", range = 8, channel = 2, simulation.value = 0.6 }}
phi = {{ function = "phase", simulation.value = 30 }}
[schedule]
count = 2
"""


@pytest.mark.parametrize("model", ["tds2000", "ds1054z", "dsox1000"])
def test_the_limit_holds_the_true_phase(tmp_path, model):
    for seed in range(3):
        phase = mesurage.run(write(tmp_path, BENCH.format(model)), seed=seed, speed=100)["phi"]
        limit = max(one["half_width"] for one in phase.as_dict()["ranges"])
        # Half a code on a sine 15 codes high is 1/15 rad, or 3.8°; the limit is above half of it.
        assert max(1.9, abs(phase.value - 30)) < limit < 5
