"""What reaches a pipe, a terminal, and a console with few characters."""

import io
import json
import math
import subprocess
import sys

import pytest
from mesurage.api.series import series
from mesurage.cli.console import err, out, prepare_streams, print_json
from mesurage.cli.display import show
from mesurage.publishing.results import Results

TEN = "523.6 523.5 523.4 523.5 523.6 523.4 523.5 523.5 523.6 523.4"


def ten(name="R", **options):
    result = series(TEN, name=name, unit="Ω", accuracy="0,5%L + 2 dgt", lang="fr")
    return Results([result], result.style, **options)


@pytest.fixture
def printed(monkeypatch):
    def run(action, encoding="utf-8", terminal=False):
        stream = io.TextIOWrapper(io.BytesIO(), encoding, newline="\n")
        stream.isatty = lambda: terminal
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            patch.setattr(sys, "stderr", stream)
            patch.setenv("COLUMNS", "100")
            prepare_streams()
            action()
        stream.flush()
        return stream.buffer.getvalue().decode(encoding)

    return run


def test_in_a_pipe_the_result_stands_alone_on_its_line(printed):
    text = printed(lambda: show(ten(run=3), as_json=False))
    assert "R = 523,5 Ω avec u(R) = 1,7 Ω" in text.splitlines()
    assert "\x1b" not in text


def test_a_pipe_does_not_import_rich():
    script = (
        "import sys; from mesurage.api.series import series; from mesurage.cli.display import *;"
        "r = series('1 2'); show(Results([r], r.style), as_json=False);"
        "print('rich' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split()[-1] == b"False"


def test_a_terminal_gets_a_panel_in_which_names_are_not_markup(printed):
    results = ten("[/b]:smile:\x1b[2J", title="[red]Ohm")
    text = printed(lambda: show(results, as_json=False), terminal=True)
    assert "─" * 30 in text and "[/b]:smile:" in text and "[red]Ohm" in text
    assert "\x1b[2J" not in text


@pytest.mark.parametrize("terminal", [False, True])
@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp850", "cp437"])
def test_the_whole_working_survives_a_poor_console(printed, encoding, terminal):
    text = printed(lambda: show(ten(simulated=True), as_json=False), encoding, terminal)
    assert "R = 523,5 Ω avec u(R) = 1,7 Ω" in text.replace("ohm", "Ω")
    assert "?" not in text and "\\" not in text


@pytest.mark.parametrize(
    ("encoding", "text", "expected"),
    [
        ("ascii", "(4,7 ± 0,1) µΩ", "(4,7 +/- 0,1) uohm"),
        ("ascii", "Δ/√3 ≤ 2 m·s⁻¹, répété", "Delta/sqrt(3) <= 2 m.s^-1, repete"),
        ("cp1252", "± 2 × 10¹⁵ m² s⁻¹", "± 2 × 10^15 m² s^-1"),
        ("cp1252", "0,078\u202f65", "0,078 65"),
        ("utf-8", "Ω\x1b[0m\ttwo\nlines", "Ω [0m\ttwo\nlines"),
    ],
)
def test_what_cannot_be_printed_is_spelled_out(printed, encoding, text, expected):
    assert printed(lambda: (out(text), err(text)), encoding) == f"{expected}\n" * 2


def test_other_writers_are_covered_too(printed):
    assert printed(lambda: print("╭─ 1 kΩ s⁻¹"), "cp1252") == "+- 1 kohm s^-1\n"


def test_json_is_strict_and_exact_on_any_console(printed):
    record = json.loads(printed(lambda: show(ten(), as_json=True), "ascii"))
    assert record["results"][0]["unit"] == "Ω"
    assert printed(lambda: print_json({"a": [math.inf, math.nan]})) == '{"a": [null, null]}\n'
