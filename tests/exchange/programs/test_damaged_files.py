"""Whatever happens to a file, the answer is a table or an InputError."""

import random
from contextlib import suppress

import pytest
from lookalikes import FILES
from mesurage.exchange.programs.known import recognise
from mesurage.exchange.table import ReadOptions
from mesurage.vocabulary.errors import InputError


def damaged(data, chance):
    at = chance.randrange(len(data))
    yield data[:at]
    yield data[:at] + bytes([chance.randrange(256)]) + data[at + 1 :]
    yield data[:at] + chance.choice([b",", b"\n", b'"', b"e9", b"-", b"0", b"\0"]) + data[at:]
    yield data[:at] + data[at + chance.randrange(1, 30) :]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_only_input_errors(name):
    chance = random.Random(name)
    for _ in range(40):
        for data in damaged(FILES[name].encode(), chance):
            with suppress(InputError):
                if table := recognise(data, ReadOptions()):
                    assert {len(column.values) for column in table.numeric} == {len(table.rows)}
