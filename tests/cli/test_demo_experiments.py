"""The packaged experiments, as a student runs them."""

import re
import sys

import pytest
from mesurage.config.experiments import experiments
from mesurage.vocabulary.language import language
from program import cli

FAST = "--speed 10000 --seed 3 --reveal --json"


def score(result, true):
    return (result["value"] - true) / result["u"]


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("resistor -n 20", ["R1", "R2"]),
        ("rc -n 5", ["Ue", "Us", "f", "φ", "τ", "τ_gain"]),
        ("bode", ["fc"]),
        ("ultrasound", ["d", "λ", "c"]),
    ],
)
def test_a_result_agrees_with_its_truth(words, names):
    outcome = cli(f"demo {words} {FAST}")
    for name in names:
        result = outcome.result(name)
        assert abs(score(result, outcome.json["truth"][name])) < 2.5
        assert result["u"] < 0.1 * result["value"]


@pytest.mark.parametrize(
    ("name", "sign", "corrected"),
    [("ohm-before", 1, lambda r: r - 10), ("ohm-after", -1, lambda r: r * 1e7 / (1e7 - r))],
)
def test_ohms_law_is_biased_until_it_is_corrected(name, sign, corrected):
    outcome = cli(f"demo {name} {FAST}")
    slope, true = outcome.result("R"), outcome.json["truth"]["R"]
    assert outcome.json["fit"]["valid"]
    assert sign * score(slope, true) > 3
    assert abs(corrected(slope["value"]) - true) < 2 * slope["u"]


def test_the_mean_of_a_drifting_reference_misses_its_start_and_a_line_finds_it():
    outcome = cli(f"demo drift -n 80 --independent {FAST}")
    true = outcome.json["truth"]["U"]
    assert score(outcome.result(), true) > 2
    assert abs(score(cli("fit last --x time --y U --json").result("b"), true)) < 2.5


def test_the_truth_is_kept_until_it_is_asked_for():
    words = "demo ultrasound -n 3 --speed 100"
    assert "truth" not in cli(f"{words} --json").json
    first = cli(words)
    assert "True values" not in first.out
    again = cli(f"{words} {re.search('--seed [0-9]+ --reveal', first.err)[0]}")
    assert re.search(r"(?m)^  c = 3\d\d\.\d+ m/s: .* u away", again.out)
    assert re.findall("(?m)^c = .*", again.out) == re.findall("(?m)^c = .*", first.out)


@pytest.mark.parametrize("one", experiments(), ids=lambda one: one.id)
def test_each_is_titled_and_set_in_both_languages(one):
    sheets = []
    for code in ("en", "fr"):
        with language(code):
            sheets.append(one.worksheet())
            assert sheets[-1].startswith(f"# {one.title}\n")
            assert one.bench().title == one.title
    english, french = (re.findall(r"`.*?`|(?m:^\d\.)", sheet) for sheet in sheets)
    assert english == french
    assert sheets[0] != sheets[1]
    assert one.id in cli("demo --list").out


def test_a_saved_experiment_runs_alike_and_is_never_overwritten(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("demo resistor --save --lang fr").code == 0
    assert (tmp_path / "resistor.md").read_text("utf-8") == (
        cli("demo resistor --worksheet --lang fr").out
    )
    words = "-n 3 --seed 4 --speed 1000 --json"
    values = [cli(f"{w} {words}").result()["value"] for w in ("run resistor.toml", "demo resistor")]
    assert values[0] == values[1]
    assert "exists already" in cli("demo resistor --save").err


@pytest.mark.parametrize(("words", "said"), [("ultrasond", "ultrasound"), ("--reveal", "--list")])
def test_a_wrong_or_missing_name(words, said):
    outcome = cli(f"demo {words}")
    assert outcome.code == 2
    assert said in outcome.err


def test_the_first_demo_says_how_to_call_a_program_that_is_not_on_the_path(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sys, "argv", [str(tmp_path / "mesurage")])
    advice = cli("demo -n 2 --speed 100").err.partition("What to try next:")[2]
    assert re.findall(r"(?m)^  mesurage (\w+)", advice)[:2] == ["export", "serve"]
    assert f"type {tmp_path / 'mesurage'} in the place of mesurage" in advice
