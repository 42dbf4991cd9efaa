import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.config.address import parse_address
from mesurage.config.model import Wiring
from mesurage.drivers.driver import LinkFault
from mesurage.drivers.links.link import Link
from mesurage.drivers.scopes.blocks import read_block


class Tape(Link):
    def __init__(self, data):
        self.left = data
        super().__init__(parse_address("TCPIP::127.0.0.1::1::SOCKET"), Wiring(), 5)

    def _open(self):
        pass

    _release = _open

    def _send(self, data):
        pass

    def _receive(self, wait):
        if not self.left:
            raise self.late()
        data, self.left = self.left[:7], self.left[7:]
        return data


@settings(max_examples=50, derandomize=True, deadline=None)
@given(
    st.binary(max_size=600), st.sampled_from([b"", b":CURVE ", b"C1:WF DAT2,"]), st.integers(1, 2)
)
def test_any_data_comes_whole_and_the_next_reply_is_in_step(data, prefix, trailer):
    data = b"\n" + data + b"#\r\n"
    link = Tape(prefix + b"#9%09d" % len(data) + data + b"\n" * trailer + b"next\n")
    assert read_block(link, "DATA?", trailer=trailer) == data
    assert link.exchange("NEXT?") == b"next"


def test_a_block_past_the_limit_is_refused_unread():
    link = Tape(b"#9999999999" + b"x" * 100)
    with pytest.raises(LinkFault, match="limit"):
        read_block(link, "DATA?")
    assert len(link.left) > 90


@pytest.mark.parametrize(
    "reply",
    [b"#0abc\n", b"#2+3abc\n", b"#13abcd\n", b"#13ab\n", b"1.0\n#11a\n", b"x" * 99 + b"#11a\n"],
)
def test_a_broken_block_gives_nothing(reply):
    with pytest.raises(LinkFault):
        read_block(Tape(reply), "DATA?")


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.text("#0123\n a", max_size=12))
def test_noise_is_a_fault_or_a_true_block(noise):
    try:
        data = read_block(Tape(noise.encode()), "DATA?")
    except LinkFault:
        return
    assert b"%d%s\n" % (len(data), data) in noise.encode()
