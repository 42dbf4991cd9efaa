"""Who may join a class, under which name, and by which link."""

import socket
from types import SimpleNamespace
from urllib.parse import unquote

import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.web import classroom as module
from mesurage.web.answers import Refusal
from mesurage.web.class_link import invitation
from mesurage.web.classroom import MAX_ATTEMPTS, MAX_GROUPS, MAX_NAME, Classroom


@pytest.fixture
def room():
    return Classroom()


def join(room, name, code=None, address="phone"):
    return room.join(room.code if code is None else code, name, address)


def refused(action, *arguments, **options):
    with pytest.raises(Refusal) as caught:
        action(*arguments, **options)
    return caught.value.status


def test_each_group_has_its_own_token_and_instruments(room):
    first = join(room, "Curie")
    second = join(room, " Les \t Ampères\n", f" {room.code[:3]}-{room.code[3:]}".lower())
    assert second.name == "Les Ampères"
    assert len({first.seed, second.seed, room.circuit_seed}) == 3
    assert [room.group_of(token) for token in (first.token, second.token)] == [first, second]
    assert [room.group_of(token) for token in ("", room.code, "é\ud800")] == [None] * 3


@pytest.mark.parametrize("name", ["ampere", "AMPÈRE", "Am père", "Amp\u200dère", "Ampe\u0300re"])
def test_a_name_that_reads_like_another_is_taken(room, name):
    join(room, "Ampère")
    assert refused(join, room, name) == 409


@pytest.mark.parametrize("name", ["", "  ", "\u202e\x00", "\u200d", "x" * (MAX_NAME + 1)])
def test_a_name_must_be_visible_and_short(room, name):
    assert refused(join, room, name) == 400


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.text(st.characters(), max_size=40))
def test_any_name_is_refused_or_becomes_one_printable_line(name):
    try:
        kept = join(Classroom(), name).name
    except Refusal as refusal:
        assert refusal.status == 400
    else:
        assert kept.replace("\u200d", "").isprintable() and 0 < len(kept) <= MAX_NAME


def test_a_removed_group_stays_out_until_it_is_let_back_in(room):
    group = join(room, "Curie")
    room.remove(group.id)
    assert room.group_of(group.token) is None
    assert refused(join, room, "curie") == 403
    room.admit(group.id)
    assert room.group_of(group.token) is group
    assert refused(join, room, "curie") == 409
    assert refused(room.remove, 99) == 404


def test_the_teacher_lets_in_one_device_at_a_time_even_in_a_closed_class(room):
    group = join(room, "Curie")
    room.open = False
    assert refused(join, room, "Volta") == 403
    room.admit(group.id)
    assert join(room, "curie") is group
    assert refused(join, room, "curie") == 409


def test_a_full_class_has_room_again_after_a_removal(room):
    groups = [join(room, str(number)) for number in range(MAX_GROUPS)]
    assert refused(join, room, "late") == 429
    room.remove(groups[0].id)
    join(room, "late")
    assert refused(room.admit, groups[0].id) == 429


def test_removed_groups_do_not_pile_up(room):
    for number in range(3 * MAX_GROUPS):
        room.remove(join(room, str(number)).id)
    assert len(room.groups()) == MAX_GROUPS


def test_wrong_codes_shut_out_their_sender_for_a_minute(room, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0.0)
    monkeypatch.setattr(module, "time", clock)
    assert {refused(join, room, "Curie", "WRONG") for _ in range(MAX_ATTEMPTS)} == {403}
    assert refused(join, room, "Curie") == 429
    assert join(room, "Volta", address="another phone").name == "Volta"
    clock.monotonic = lambda: 60.0
    assert join(room, "Curie").name == "Curie"


@pytest.fixture
def interfaces(monkeypatch):
    """The computer's table of interfaces, to fill as name: address."""
    table = {"lo": "127.0.0.1", "Ethernet": "169.254.3.4", "down": "192.168.9.9"}

    def entries(address):
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        return [SimpleNamespace(family=family, address=address)]

    def states():
        return {name: SimpleNamespace(isup=name != "down") for name in table}

    monkeypatch.setattr(psutil, "net_if_addrs", lambda: {k: entries(v) for k, v in table.items()})
    monkeypatch.setattr(psutil, "net_if_stats", states)
    monkeypatch.setattr(socket, "socket", None)  # finding the link opens no socket
    return table


@pytest.mark.parametrize(
    ("listening", "visited", "reach", "hosts"),
    [
        ("127.0.0.1", "localhost", "computer", ["127.0.0.1"]),
        ("::1", "::1", "computer", ["[::1]"]),
        ("10.0.0.7", "10.0.0.7", "network", ["10.0.0.7"]),
        ("0.0.0.0", "127.0.0.1", "network", ["192.168.1.12", "192.168.56.1"]),
        ("0.0.0.0", "192.168.56.1", "network", ["192.168.56.1", "192.168.1.12"]),
        ("::", "::1", "network", ["[fd00::5]"]),
    ],
)
def test_the_link_names_an_address_that_phones_reach(interfaces, listening, visited, reach, hosts):
    interfaces |= {"VirtualBox Host-Only": "192.168.56.1", "Wi-Fi": "192.168.1.12"}
    interfaces |= {"v6": "fd00::5", "v6 link": "fe80::1%eth0"}
    found = invitation("ABC234", listening, 8000, visited)
    assert found["reach"] == reach
    assert [link["url"] for link in found["links"]] == [
        f"http://{host}:8000/#/join/ABC234" for host in hosts
    ]
    assert unquote(found["links"][0]["qr"]).startswith("data:image/svg+xml")


def test_a_computer_on_no_network_says_so(interfaces):
    assert invitation("ABC234", "0.0.0.0", 8000, "127.0.0.1")["reach"] == "offline"
