import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliotwin.interfaces.opcua.freshness import Beat, Echoes, Freshness

EPOCH, PERIOD, TRIP = 1.8e9, 0.5, 0.01


def ages(plc, seconds, freshness=None, start=0):
    """Read `plc(time) -> (values, stamps)` once a period."""
    freshness, result = freshness or Freshness(), []
    for count in range(round(seconds / PERIOD)):
        sent = start + count * PERIOD
        freshness.observe(*plc(sent + TRIP / 2), sent, sent + TRIP)
        result.append(sent + TRIP - freshness.taken)
    return result


def scan(time):
    return math.floor(time / 0.13) * 0.13


@given(st.floats(-1e6, 1e6), st.floats(-1e5, 1e5), st.floats(-1e-3, 1e-3))
def test_a_clock_that_is_off_drifts_and_steps_makes_no_data_stale(offset, step, drift):
    freshness = Freshness()

    def error(time):
        return offset + drift * time + step * (time > 20)

    assert max(ages(lambda t: ([1.0], [EPOCH + scan(t) + error(t)]), 60, freshness)) <= 2 * PERIOD + TRIP + 1e-6
    assert freshness.offset - EPOCH == pytest.approx(error(60), abs=PERIOD + TRIP)


def test_one_changing_stamp_vouches_for_values_that_stand():
    assert max(ages(lambda t: ([5.0, t], [EPOCH + 9999, EPOCH + scan(t)]), 20)) < 0.15


def test_changing_values_vouch_if_there_are_no_stamps():
    assert max(ages(lambda t: ([t], [None]), 20)) < PERIOD


@pytest.mark.parametrize("offset", [-7200, 0, 7200])
def test_old_data_ages_whatever_the_clock(offset):
    assert ages(lambda t: ([1.0], [EPOCH + offset + scan(min(t, 10))]), 20)[-1] == pytest.approx(9.5, abs=0.15)


def test_neither_a_reconnect_nor_a_change_of_status_is_a_sign_of_life():
    freshness = Freshness()
    ages(lambda t: ([t], [EPOCH + t]), 5, freshness)
    freshness.reconnected()
    assert ages(lambda t: ([7.0], [EPOCH + 7]) if t % 2 < 1 else ([None], [None]), 5, freshness, start=30)[-1] > 29
    assert not freshness.seen_alive


def test_the_echo_names_its_tick_across_a_wrap_and_tells_what_is_unanswered():
    echoes = Echoes()
    for tick, number in enumerate([65534, 65535, 1, 2]):
        echoes.sent(Beat(number, tick, 10.0 + tick))
    echoes.heard(0)
    assert (echoes.answered, echoes.unanswered_since) == (None, 10)
    for _ in range(2):
        echoes.heard(1)
        assert (echoes.answered.tick, echoes.unanswered_since) == (2, 13)
    echoes.heard(2)
    assert echoes.unanswered_since == math.inf
