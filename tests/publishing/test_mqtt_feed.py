import logging
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager
from urllib.parse import unquote

import mesurage
import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesurage.acquisition.opening import Options
from mesurage.api.acquiring import acquire
from mesurage.config.broker import topic_level
from mesurage.config.overrides import Overrides, load_bench
from mesurage.publishing import feeds
from mesurage.publishing.feeds import mqtt, mqtt_messages
from mesurage.vocabulary.writing import choose_style
from mosquitto import listening, mosquitto, program
from program import cli, spawn, write
from scripted import wait_until
from sessions import query

BENCH = """
title = "Oven"
[instruments.dmm]
address = "sim:34461a"
[quantities."{name}"]
function = "dcv"
range = "10 V"
simulation = {{ value = "5 V", noise = "1 mV" }}
[alarms."too/high"]
quantity = "{name}"
above = "4 V"
[schedule]
every = 0.02
[publish]
every = 0.3
"""


def bench(folder, url, more='mqtt_prefix = "lab"', name="U"):
    line = f'mqtt = "{url}"\n' if url else ""
    return write(folder, BENCH.format(name=name) + line + more)


@pytest.fixture
def broker(tmp_path):
    with mosquitto(tmp_path) as started:
        yield started


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(mqtt, "RETRY_SECONDS", (0.1,))


@contextmanager
def running(path):
    """Gives a function that waits for that many more readings to be stored."""
    sessions = []

    def keep(session, _final):
        sessions[:] = [session]

    def more(count):
        goal = len(stored(path.parent)) + count
        wait_until(lambda: len(stored(path.parent)) >= goal, 30)

    arguments = (load_bench(path, Overrides()), Options(), None, choose_style(), [keep])
    thread = threading.Thread(target=acquire, args=arguments, daemon=True)
    thread.start()
    wait_until(lambda: sessions, 30)
    try:
        yield more
    finally:
        sessions[0].stop()
        thread.join(30)
    assert not thread.is_alive()


def stored(folder):
    return dict(query(folder / "mesurage.db", "select number, value from readings"))


def values(heard):
    return {body["number"]: body["value"] for body in heard.on("/readings/U")}


def test_readings_results_and_alarms_are_sent_and_the_last_are_retained(tmp_path, broker):
    with listening(broker) as heard:
        results = mesurage.run(bench(tmp_path, broker.url), n=8)
        heard.wait("/status", status="offline", state="complete")
    assert [(one["number"], one["value"]) for one in heard.on("/U")] == [*stored(tmp_path).items()]
    assert (heard[0].body["status"], heard[-1].body["status"]) == ("online", "offline")
    assert [one["event"] for one in heard.on("/alarms/too%2Fhigh")] == ["alarm"]
    assert all(one.body["simulated"] and one.topic.startswith("lab/simulated/") for one in heard)
    with listening(broker) as late:
        result, alarms = late.wait("/result"), late.wait("/alarms")
        assert late.wait("/status")["state"] == "complete"  # and not the will
    assert [one.retained for one in late] == [True] * 3
    assert result["results"] == results.as_dict()["results"]
    assert (result["state"], result["window"]) == ("complete", None)
    assert [one["alarm"] for one in alarms["alarms"]] == ["too/high"]


def test_a_killed_run_shows_offline_and_its_resumption_online(tmp_path, broker):
    path = bench(tmp_path, broker.url)
    with listening(broker) as heard:
        with spawn("run", path) as process:
            try:
                heard.wait("/readings/U", number=3)
                heard.wait("/alarms/too%2Fhigh")
            finally:
                process.kill()
        heard.wait("/status", status="offline", state=None)
        heard.clear()
        earlier = len(stored(tmp_path))
        mesurage.run(path, resume=True, n=earlier + 2)
        heard.wait("/status", state="complete")
    assert heard[0].body["status"] == "online"
    assert [one["status"] for one in heard.on("/U")] == ["gap", "ok", "ok"]
    assert heard.on("/alarms")[0]["alarms"]
    assert not heard.on("/alarms/too%2Fhigh")


def test_every_reading_arrives_across_a_restart_of_the_broker(tmp_path, caplog):
    caplog.set_level(logging.INFO, "mesurage")
    kept = ("persistence true", f"persistence_location {tmp_path}/")
    with mosquitto(tmp_path, *kept) as broker, listening(broker, "logger") as heard:
        with running(bench(tmp_path, broker.url)) as more:
            heard.wait("/readings/U", number=3)
            broker.stop()
            more(20)
            broker.start()
            wait_until(lambda: "takes messages again" in caplog.text, 30)
        heard.wait("/status", state="stopped")
    assert values(heard) == stored(tmp_path)
    assert f"The feed to {broker.url} is down" in caplog.text
    assert "did not confirm" not in caplog.text


def test_a_broker_that_forgot_gets_what_is_retained_again(tmp_path, broker):
    path = bench(tmp_path, broker.url)
    write(tmp_path, path.read_text("utf-8").replace("every = 0.02", 'every = "1 h"'))
    with running(path):
        with listening(broker) as heard:
            heard.wait("/result")
            wait_until(lambda: any(one["alarms"] for one in heard.on("/alarms")), 30)
        broker.kill()
        broker.start()
        with listening(broker) as heard:
            heard.wait("/status", status="online")
            heard.wait("/result", state="running")
            assert heard.wait("/alarms")["alarms"]


def test_a_feed_too_far_behind_keeps_the_latest_and_counts_the_rest(
    tmp_path, broker, monkeypatch, caplog
):
    monkeypatch.setattr(mqtt_messages, "MOST_BEHIND", 5)
    monkeypatch.setattr(mqtt, "RETRY_SECONDS", (60,))  # the end of the run brings one more try
    broker.kill()
    with ExitStack() as later:
        with running(bench(tmp_path, broker.url)) as more:
            wait_until(lambda: "cannot be reached" in caplog.text, 30)
            more(12)
            broker.start()
            heard = later.enter_context(listening(broker))
        heard.wait("/status", state="stopped")
    everything = [*stored(tmp_path).items()]
    assert values(heard) == dict(everything[-5:])
    assert f"did not confirm: {len(everything) - 5}." in caplog.text


def test_a_hung_broker_holds_up_no_reading_nor_the_end(tmp_path, broker, monkeypatch, caplog):
    monkeypatch.setattr(mqtt, "EXIT_SECONDS", 0.3)
    with running(bench(tmp_path, broker.url)) as more:
        with listening(broker) as heard:
            heard.wait("/readings/U")
        psutil.Process(broker.process.pid).suspend()
        more(20)
        ended = time.monotonic()
    assert time.monotonic() - ended < 8  # a link waits 10 s for an answer
    assert "The last result may not have reached" in caplog.text
    wait_until(lambda: all(one.name != "mqtt" for one in threading.enumerate()), 5)


def test_a_silent_broker_is_left_and_loses_nothing(tmp_path, broker, monkeypatch, caplog):
    process = psutil.Process(broker.process.pid)
    with listening(broker) as heard:
        with running(bench(tmp_path, broker.url)) as more:
            heard.wait("/readings/U")
            with monkeypatch.context() as impatient:
                impatient.setattr("mesurage.publishing.feeds.mqtt_link.ANSWER_SECONDS", 0.2)
                process.suspend()
                wait_until(lambda: "it does not answer" in caplog.text, 30)
                more(10)
            process.resume()
        heard.wait("/status", state="stopped")
    assert values(heard) == stored(tmp_path)
    with listening(broker) as late:
        assert late.wait("/status")["status"] == "offline"


def test_a_password_is_used_and_never_shown(tmp_path, monkeypatch):
    with mosquitto(tmp_path, password="SECRET/@1") as broker, listening(broker) as heard:
        monkeypatch.setenv("BROKER", broker.url.replace("//", "//lab:SECRET%2F@1@"))
        good = cli("run -n 2", bench(tmp_path, "", 'mqtt_env = "BROKER"'))
        heard.wait("/simulated/status", state="complete")
        bad = cli("run -n 2", bench(tmp_path, broker.url.replace("//", "//lab:SECRET@")))
    assert heard[0].topic.startswith("mesurage/") and "/Oven/" in heard[0].topic
    assert (good.code, bad.code) == (0, 0)
    assert "it refuses this user or password" in bad.err
    assert "SECRET" not in repr([good, bad, heard])
    assert all(b"SECRET" not in file.read_bytes() for file in tmp_path.glob("mesurage.db*"))


def test_tls_needs_a_trusted_certificate(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=lab -addext"
    names = ["subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([program("openssl"), *words.split(), *names], check=True, capture_output=True)
    with (
        mosquitto(tmp_path, f"certfile {certificate}", f"keyfile {key}") as broker,
        listening(broker, authority=certificate) as heard,
    ):
        path = bench(tmp_path, broker.url.replace("mqtt", "mqtts"), name="a+b/#$")
        assert "certificate is not trusted" in cli("run -n 2", path).err
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        cli("run -n 2", path)
        heard.wait("lab/simulated/readings/a%2Bb%2F%23%24", number=2, quantity="a+b/#$")
    assert {one.body["run"] for one in heard} == {2}


@given(st.lists(st.sampled_from([*"+#/$%2F aΩ\0\n\x85\uffff", "%2F"])).map("".join))
def test_any_name_is_one_level_and_can_be_read_back(name):
    level = topic_level(name)
    assert level.isprintable() and not set(level) & set("+#/$\0")
    assert unquote(level) == name


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ('mqtt = "http://lab:SECRET@127.0.0.1"', "Write the broker as"),
        ('mqtt = "mqtt://lab:1/SECRET@127.0.0.1"', "Write the broker as"),
        ('mqtt = "mqtt://lab:SECRET"', "Write the broker as"),
        ('mqtt = "mqtt://lab:SECRET@"', "Write the broker as"),
        ('mqtt = ""', "Write the broker as"),
        ('mqtt = ["mqtt://lab:SECRET@127.0.0.1"]', "between quotes"),
        ("mqtt = mqtt://lab:SECRET@127.0.0.1", "not valid TOML"),
        ('mqtt_env = "mqtt://lab:SECRET@127.0.0.1"', "No environment variable"),
        ('mqtt = "mqtt://lab:SECRET@127.0.0.1"\nmqtt_env = "A"', "either mqtt or mqtt_env"),
        ('mqtt_prefix = "lab"', "No broker is named"),
    ],
)
def test_a_wrong_address_is_refused_without_being_repeated(tmp_path, line, advice):
    outcome = cli("run -n 1", bench(tmp_path, "", line))
    assert outcome.code and advice in outcome.err and "SECRET" not in outcome.err


@pytest.mark.parametrize("prefix", ["", "a/+", "a/#", "$SYS", "/a", "a//b", "a\\u0000", "a" * 201])
def test_a_wrong_prefix_is_refused(tmp_path, broker, prefix):
    outcome = cli("run -n 1", bench(tmp_path, broker.url, f'mqtt_prefix = "{prefix}"'))
    assert outcome.code and "Write the prefix as" in outcome.err


def test_without_paho_the_run_is_refused_with_the_command(tmp_path, broker, monkeypatch):
    monkeypatch.setitem(sys.modules, "paho.mqtt.client", None)
    monkeypatch.delitem(sys.modules, f"{feeds.__name__}.mqtt_link", raising=False)
    monkeypatch.delattr(feeds, "mqtt_link", raising=False)
    outcome = cli("run -n 1", bench(tmp_path, broker.url))
    assert outcome.code == 2 and 'pip install "mesurage[mqtt]"' in outcome.err
    assert not (tmp_path / "mesurage.db").exists()
