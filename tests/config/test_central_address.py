import json
import sys
import tomllib
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesurage import InputError
from mesurage.config.central import parse_server
from mesurage.config.masking import without_secrets
from program import cli, write

BENCH = """
[instruments.meter]
address = "sim:34461a"
[quantities.U]
function = "dcv"
[publish]
"""
ODD = st.text("@:/?#&=% '\"\\[]é\t\nab1", max_size=8)


@pytest.mark.parametrize(
    ("url", "name", "settings"),
    [
        ("postgresql://", "postgresql:///", {}),
        ("postgres://host/lab", "postgresql://host/lab", {"host": "host", "dbname": "lab"}),
        (
            "postgresql://me:p@s/s#?:@[::1]:5433/lab?sslmode=require",
            "postgresql://[::1]:5433/lab",
            {"user": "me", "password": "p@s/s#?:", "host": "::1", "port": "5433"}
            | {"dbname": "lab", "sslmode": "require"},
        ),
        (
            "postgresql:///lab?host=%2Frun&password=a%26b+c",
            "postgresql:///run/lab",
            {"dbname": "lab", "host": "/run", "password": "a&b+c"},
        ),
    ],
)
def test_urls_are_read_as_libpq_documents_them(url, name, settings):
    server = parse_server(url)
    assert (server.name, server.settings) == (name, settings)


@given(ODD)
def test_an_escaped_password_arrives_whole(password):
    url = f"postgresql://me:{quote(password + 'x', safe='')}@host/lab"
    assert parse_server(url).settings["password"] == password + "x"


@given(ODD, ODD)
def test_a_raw_password_is_never_taken_for_the_servers_name(before, after):
    try:
        shown = repr(parse_server(f"postgresql://me:{before}SECRET{after}@host/lab"))
    except InputError as error:
        shown = str(error)
    assert "SECRET" not in shown


@given(ODD, ODD, st.sampled_from(["central", "mqtt"]), st.booleans())
def test_no_piece_of_a_password_is_stored(before, after, key, in_query):
    scheme, password = "mqtt" if key == "mqtt" else "postgresql", f"SECRET{before}SECRET{after}"
    url = f"{scheme}://host?password={password}" if in_query else f"{scheme}://me:{password}@host"
    text = f"[publish]\n# {key} = {json.dumps(url)}\n{key} = {json.dumps(url)} # {url!r}\n"
    data, masked = without_secrets(tomllib.loads(text), text)
    assert "SECRET" not in f"{data}{masked}"
    assert tomllib.loads(masked) == data


def test_the_stored_bench_still_names_the_server():
    text = '[publish]\ncentral = """\npostgresql://me:\\u0053ECRET@host:5433/lab"""\n'
    stored = without_secrets(tomllib.loads(text), text)[1]
    assert stored == '[publish]\ncentral = "postgresql://***@host:5433/lab"\n'


@pytest.mark.parametrize("line", ["sync", "runs --db", "runs", "show", "run", "demo --db"])
@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:SECRET@127.0.0.1:port/lab",
        "postgresql:/me:SECRET@127.0.0.1/lab",
        "postgresql://127.0.0.1/lab?password=a@SECRET",
        "postgresql://127.0.0.1/lab?password=a&SECRET",
        "postgresql://127.0.0.1/lab&password=SECRET",
        "host=127.0.0.1 password=SECRET",
    ],
)
def test_a_mistaken_url_is_refused_without_its_password(line, url):
    outcome = cli(line, url)
    assert outcome.code == 2
    assert "SECRET" not in outcome.err


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ('central = "lab.db"', "as postgresql://user@host:5432/name"),
        ('central_env = "postgresql://me:SECRET@host"', "No environment variable"),
        ('central_name = "three"', "Add central or central_env"),
        ('central = "postgresql://"\ncentral_name = ""', "from 1 to 64"),
    ],
)
def test_a_mistake_in_the_bench_is_found_before_the_run(tmp_path, keys, said):
    outcome = cli("run", write(tmp_path, BENCH + keys))
    assert (outcome.code, said in outcome.err, "SECRET" in outcome.err) == (2, True, False)


@pytest.mark.parametrize("line", ["sync", "runs --db"])
def test_the_missing_library_is_named(monkeypatch, line):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    assert 'pip install "mesurage[postgres]"' in cli(line, "postgresql://127.0.0.1/lab").err
