import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from mesurage.acquisition.alarms import Contact, Limit
from mesurage.config.monitoring import ContactAlarm, LimitAlarm


def limit():
    return Limit(LimitAlarm("a", "U", 1, 9, 2), "V", False)


def test_hysteresis():
    alarm = limit()
    values = (9, 9.1, 8, 9.5, 7, 8, 0, 2, math.nan, 3)
    found = [(i, c.kind) for i, v in enumerate(values) for c in alarm.check(np.array([v]))]
    assert found == [(1, "alarm"), (4, "cleared"), (6, "alarm"), (9, "cleared")]


@given(st.lists(st.sampled_from([0, 1, 2, 3, 5, 7, 8, 9, 10, math.nan])))
def test_a_batch_misses_no_excursion_and_ends_in_the_same_state(values):
    whole, single = limit(), limit()
    at_once = list(whole.check(np.array(values, float)))
    one_by_one = [change for v in values for change in single.check(np.array([v]))]
    assert whole.active == single.active
    assert at_once[:1] == one_by_one[:1]


def test_a_flapping_link_raises_once_and_clears_when_it_holds():
    alarm = Contact(ContactAlarm("a", "dmm", lost=3, hold=2), False)
    seconds = "xxx.xxxx.x..x...."
    found = [(t, c.kind) for t, s in enumerate(seconds) for c in alarm.check(s == "x", t)]
    assert found == [(7, "alarm"), (15, "cleared")]
