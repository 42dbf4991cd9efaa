import tomllib

import pytest
from mesurage.config.masking import without_secrets
from mesurage.config.monitoring import read_alarms
from mesurage.config.overrides import load_bench
from program import cli, write

BENCH = """
[instruments.dmm]
address = "sim:34461a"
[quantities.U]
function = "dcv"
[quantities.D]
formula = "2 * U"
[schedule]
count = 2
"""


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[publish]\nfile = "a.csv"', ".json, .txt or .html"),
        ('[publish]\nfile = "none/a.json"', "folder that exists"),
        ("[publish]\nwindow = 0", "publish.window"),
        ('[publish]\nwebhook = "ftp://127.0.0.1/SECRET"', "https://host/path"),
        ('[publish]\nwebhook = "http://127.0.0.1:SECRET"', "https://host/path"),
        ('[publish]\nwebhook_env = "SECRET_UNSET"', "No environment variable"),
        ('[alarms.a]\nquantity = "D"\nabove = 1', "an instrument reads"),
        ('[alarms.a]\nquantity = "X"\nabove = 1', "alarms.a.quantity"),
        ('[alarms.a]\nquantity = "U"', "no limit"),
        ('[alarms.a]\nquantity = "U"\nabove = "1 A"', "alarms.a.above"),
        ('[alarms.a]\nquantity = "U"\nabove = 2\nbelow = 1\nhysteresis = 0.5', "never clear"),
        ('[alarms.a]\ninstrument = "dmm"', "alarms.a.lost"),
        ('[alarms.a]\ninstrument = "x"\nlost = 1', "alarms.a.instrument"),
    ],
)
def test_a_mistake_is_refused_before_the_run(tmp_path, text, said):
    outcome = cli("run", write(tmp_path, BENCH + text))
    assert outcome.code == 2
    assert said in outcome.err
    assert "SECRET" not in outcome.err
    assert cli("status --json").json == {"runs": []}


def test_a_hysteresis_is_a_difference(tmp_path):
    text = '[alarms.a]\nquantity = "T"\nabove = "300 K"\nhysteresis = "2 K"'
    # No catalogued meter reads a temperature; one that is yet to be identified may.
    unknown = '[instruments.m]\naddress = "TCPIP::127.0.0.1::1::SOCKET"\n'
    text = f'{unknown}[quantities.T]\nfunction = "temp"\n{text}'
    (alarm,) = read_alarms(load_bench(write(tmp_path, text)))
    assert (alarm.above, alarm.hysteresis) == pytest.approx((26.85, 2))


@pytest.mark.parametrize(
    "line",
    [
        'webhook = "https://me:SECRET@example.org/SECRET?SECRET"',
        "'webhook'='https://example.org?SECRET'",
        'webhook = """\nhttps://example.org/\\\n  SECRET"""',
        'webhook = "https://example.org/\\u0041SECRET"',
    ],
)
def test_no_secret_is_left(line):
    text = f'# mqtt://me:SECRET@host\n# webhook = "http://old/SECRET"\n[publish]\n{line}\n'
    given = tomllib.loads(text)
    data, masked = without_secrets(given, text)
    assert data == tomllib.loads(masked) == {"publish": {"webhook": "https://example.org"}}
    assert "SECRET" not in masked
    assert given == tomllib.loads(text)
