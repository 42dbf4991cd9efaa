"""The whole method applies to stored readings, as to typed ones."""

import math

import mesurage
import pytest
from program import cli, codes, write

METER = """
[instruments.meter]
address = "sim:34461a"
[schedule]
count = 10
[quantities.U]
function = "dcv"
range = "10 V"
accuracy = "1 %"
simulation = { value = 8, noise = 0 }
"""
SECOND = """
[quantities.V]
function = "dcv"
range = "10 V"
accuracy = "1 %"
simulation.noise = 0
[quantities.ratio]
formula = "U / V"
"""


def run(tmp_path, text, **options):
    return mesurage.run(write(tmp_path, text), seed=1, **options)


def test_a_typed_length_beside_a_measured_voltage(tmp_path):
    typed = '[quantities.d]\nvalue = "20 mm graduation 1 mm twice"\n'
    field = run(tmp_path, METER + typed + '[quantities.E]\nformula = "U / d"')["E"]
    assert (field.unit, field.value) == ("V/m", pytest.approx(400, rel=1e-4))
    assert field.u / field.value == pytest.approx(math.hypot(0.01 / 3**0.5, 0.40825 / 20), rel=1e-4)


def test_one_meters_gain_cancels_in_a_ratio(tmp_path):
    assert run(tmp_path, METER + SECOND)["ratio"].u < 1e-6
    course = mesurage.show(independent=True)["ratio"]
    assert course.u == pytest.approx(0.01 * (2 / 3) ** 0.5, rel=1e-6)


def test_a_sum_on_one_meter_warns_of_a_common_zero_error(tmp_path):
    more = '[quantities.sum]\nformula = "U + V"\n[quantities.gap]\nformula = "U - V"\n'
    bench = METER + SECOND + more
    found = run(tmp_path, bench.replace('"1 %"', '"30 mV"'), lang="en")
    (warning,) = (w for w in found["sum"].warnings if w.code == "zero-error-shared")
    assert "35 mV, not 24 mV" in warning.message  # 2 and √2 times 30 mV / √3
    quiet = found["gap"], mesurage.show(independent=True)["sum"], run(tmp_path, bench)["sum"]
    assert not any("zero-error-shared" in codes(result.as_dict()) for result in quiet)


def test_the_gain_follows_its_meter_into_a_later_run(tmp_path):
    run(tmp_path, METER)
    run(tmp_path, METER.replace("value = 8", "value = 4"))
    ratio = cli('calc "r = a / b" "a = run 1" "b = run 2" --json').result()
    assert ratio["value"] == pytest.approx(2, rel=1e-4)
    assert ratio["u"] < 1e-5


def test_sources_corrections_and_verdicts(tmp_path):
    keys = """sources = ["contact: 30 mV rect"]
correction.offset = "0.5 ± 0.02 V"
tolerance = "< 7.5 V"
"""
    (voltage,) = run(tmp_path, METER + keys)
    assert voltage.value == pytest.approx(7.5, abs=1e-3)
    assert voltage.u == pytest.approx(math.hypot(0.08 / 3**0.5, 0.03 / 3**0.5, 0.02), rel=1e-4)
    assert voltage.conformity.probability == pytest.approx(0.5, abs=0.01)


def test_a_limit_stated_at_k_2(tmp_path):
    assert run(tmp_path, METER + "accuracy_k = 2")["U"].u == pytest.approx(0.04, rel=1e-4)


def test_loading_warns_until_it_is_corrected(tmp_path):
    bench = METER.replace('"1 %"', '"0.01 %"') + (
        '[quantities.I]\nvalue = "80 µA"\n[quantities.R]\nformula = "U / I"\n'
    )
    assert "loading" in codes(run(tmp_path, bench)["R"].as_dict())
    corrected = run(tmp_path, bench + 'correction.loading = "10 MΩ ± 1 %"')["R"]
    assert "loading" not in codes(corrected.as_dict())
    assert corrected.value == pytest.approx(101_010.1, rel=1e-4)


def test_monte_carlo_on_a_stored_run(tmp_path):
    run(tmp_path, METER + '[quantities.P]\nformula = "U^2"')
    power = cli("show --mc --json").result("P")
    assert power["monte_carlo"]["u"] == pytest.approx(2 * 8 * 0.08 / 3**0.5, rel=0.01)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ('sources = "2 kg rect"', "U.sources"),
        ('correction.offset = "2 kg"', "U.correction"),
        ('correction.gian = "1"', "U.correction.gian"),
        ('tolerance = "good"', "U.tolerance"),
        ('[quantities.d]\nvalue = "2 ± -1 mm"', "d.value"),
        ("[analysis]\ndraws = 1_000_000_000", "analysis.draws"),
    ],
)
def test_a_mistake_is_named_before_the_run(tmp_path, keys, named):
    with pytest.raises(mesurage.InputError, match=named):
        run(tmp_path, METER + keys)
    assert mesurage.runs() == []


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_plots(tmp_path, name, start):
    assert cli("measure sim:34461a -n 300 --name '$x_{' --plot", tmp_path / name).code == 0
    assert (tmp_path / name).read_bytes().startswith(start)
    titles = [axes.get_title("left") for axes in mesurage.show(mc=True).figure().axes]
    assert titles == ["Histogram, n = 300", "Monte Carlo", "Uncertainty budget", "Allan deviation"]


def test_a_plots_wrong_name_is_refused_before_the_run():
    assert cli("measure sim:34461a --plot a.doc").code == 2
    assert mesurage.runs() == []


def test_the_calibration_date_and_the_room_widen_the_limit():
    words = "measure sim:34461a --range 10 -n 5 --seed 1 --json"
    usual, hot = (cli(f"{words} {more}").result() for more in ("", "--ambient 38"))
    # The data sheet adds 0.0005 % of reading and 0.0001 % of range for each °C beyond 28.
    assert (hot["u_b"] - usual["u_b"]) * 3**0.5 == pytest.approx(10 * (5e-6 * 4.7 + 1e-5), rel=1e-3)
    assert "calibration-overdue" in codes(cli(f"{words} --calibrated 2020-01-01").result())
