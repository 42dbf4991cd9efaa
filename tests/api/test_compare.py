import pytest
from mesurage import InputError, series
from mesurage.api.calc import calc
from mesurage.api.compare import compare
from program import cli


def test_the_speed_of_sound():
    c = calc("c = λ*f", "λ = 8.3 ± 0.6 mm", "f = 40000 ± 58 Hz")
    assert compare(c, "340 m/s", lang="en").text.endswith("compatible: z = 0.333 ≤ 2.")
    assert compare(340, c).score == pytest.approx(8 / 24.005, rel=1e-4)


def test_the_command():
    line = 'compare "R = 470 +- 3 ohm" "R = 0,482 +- 0,004 kohm"'
    found = cli(f"{line} --json").json["comparison"]
    assert (found["score"], found["compatible"]) == (pytest.approx(2.4), False)
    assert cli(f"{line} --threshold 3 --json").json["comparison"]["compatible"]
    assert "ne sont pas compatibles" in cli(f"{line} --lang fr").out


def test_a_shared_error_does_not_count():
    a, b = calc("a = x + g", "b = y + g", x="1 ± 0.3", y="2 ± 0.4", g="0 ± 10", lang="en")
    found = compare(a, b, lang="en")
    assert found.score == pytest.approx(2)
    assert "the two values share" in str(found)


def test_stored_runs(tmp_path):
    db = tmp_path / "runs.db"
    runs = [cli("measure sim:34401a -n 5 --json --db", db).result() for _ in range(2)]
    found = cli('compare "run 1" "run 2" --json --db', db).json
    assert found["comparison"]["bias"] == pytest.approx(runs[0]["value"] - runs[1]["value"])
    assert found["simulated"]


def test_bias_spread_and_relative_uncertainty():
    found = compare(series([9, 10, 11], unit="V"), "8 V").comparison
    assert (found.bias, found.relative_bias, found.spread) == pytest.approx((2, 0.25, 1))
    assert found.relative_u == pytest.approx(0.1 / 3**0.5)


def test_a_pure_number_is_not_taken_for_another_unit():
    ratio = calc("r = a/b", a="1 ± 0.01 V", b="2 V")
    percent = calc("p = x", x="0.51 ± 0.00001", unit="%")
    assert compare(percent, ratio).score == pytest.approx(2, rel=1e-4)
    with pytest.raises(InputError):
        compare("0.5 ± 0.1 V", ratio)


@pytest.mark.parametrize("pair", ["1 2", '"1 +- 1 V" "1 A"', "abc 1", "1"])
def test_bad_input(pair):
    outcome = cli(f"compare {pair} --lang en")
    assert (outcome.code, outcome.err[:6]) == (2, "Error:")
