import subprocess
import sys

import pytest
from mesurage.cli.main import COMMANDS
from program import cli

HEAVY = {"numpy", "scipy", "pint", "pyvisa", "sqlalchemy", "matplotlib", "rich", "fastapi"}


def test_help_imports_nothing_heavy():
    code = "import sys, mesurage.cli.main as m; m.run(['--help']); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "measure" in done.stdout
    assert not HEAVY & set(done.stdout.splitlines()[-1].split())


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_in_both_languages(name):
    assert cli(f"{name} --help").out.startswith(f"Usage: mesurage {name}")
    assert cli(f"{name} --help --lang fr").out.startswith("Utilisation")


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("mesure", "Did you mean measure?"),
        ("measure", "ADDRESS is missing."),
        ("measure sim:ut61e --fonction ohm", "Did you mean --function?"),
        ("measure sim:ut61e -n", "-n needs a value."),
        ("measure sim:ut61e -n 2.5", "is not a whole number"),
        ("measure sim:ut61e --range 10 V", "Put quotes"),
        ("measure sim:ut61e --json=yes", "takes no value"),
        ("--lang fr demo", "Les options se placent"),
        ("show first", "does not name a run"),
        ("runs --lang de", "--lang cannot be"),
    ],
)
def test_wrong_usage(words, advice):
    outcome = cli(words)
    assert (outcome.code, outcome.out) == (2, "")
    assert advice in outcome.err


def test_negative_values_are_not_options():
    assert cli("series -1,5 -2.5 -2e0 --unit V --json").result()["value"] == -2


def test_the_demo_is_marked_as_simulated_and_says_what_to_try():
    outcome = cli("demo -n 2")
    assert "SIMULATED" in outcome.out
    assert "mesurage measure" in outcome.err
    assert "simulated" in cli("runs").out
    assert cli("show --json").json["simulated"] is True
