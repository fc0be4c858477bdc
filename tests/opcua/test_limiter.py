import math
import struct

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from heliotwin.interfaces.opcua.encoding import encode, is_positive
from heliotwin.interfaces.opcua.limiter import Limiter
from heliotwin.interfaces.opcua.spec import Setpoint, Tag

FORMATS = {"Double": "d", "Float": "f", "Int16": "h", "UInt16": "H", "Int32": "i"}
DIRECTION = Tag("urn:test", "s=Direction", None, "Boolean")
LONGEST = 2.0


def setpoint(data_type="Double", factor=1.0, offset=0.0, *, limits=(0, 100), rise=1, fall=1, safe=0, direction=None):
    return Setpoint(Tag("urn:test", "s=X", None, data_type, factor, offset), direction, limits, rise, fall, safe)


def as_the_plc_sees(point, value):
    """Through the bytes of its type."""
    form, tag = FORMATS[point.tag.data_type], point.tag
    (raw,) = struct.unpack(form, struct.pack(form, encode(tag, abs(value) if point.direction else value)))
    return (raw * tag.factor + tag.offset) * (-1 if point.direction and not is_positive(value) else 1)


def drive(point, start, wishes, dt=1.0):
    limiter = Limiter({"x": point})
    limiter.start_from({"x": start}, 0)
    written, events = [], []
    for count, wish in enumerate(wishes, 1):
        values, new = limiter.propose({"x": wish}, count * dt, LONGEST)
        limiter.accept(values, count * dt)
        written.append(values["x"])
        events += [event.message for event in new]
    return written, events


@st.composite
def setpoints(draw):
    data_type, signed = draw(st.sampled_from(list(FORMATS))), draw(st.booleans())
    factor = draw(st.sampled_from([1.0, 0.1, 1 / 3600, 1000.0]))
    offset = 0.0 if signed else draw(st.sampled_from([0.0, 273.15]))
    low = draw(st.floats(-300 if signed or data_type != "UInt16" else 0, 300))
    limits = (low * factor + offset, (low + draw(st.floats(1.5, 600))) * factor + offset)
    rise, fall = (factor * draw(st.floats(0.05, 200) | st.just(math.inf)) for _ in range(2))
    safe, direction = draw(st.floats(*limits)), DIRECTION if signed else None
    return setpoint(data_type, factor, offset, limits=limits, rise=rise, fall=fall, safe=safe, direction=direction)


shares = st.floats(-0.5, 1.5) | st.sampled_from([math.nan, math.inf, -math.inf, 1e300, None])
steps = st.tuples(shares, st.floats(0, 1) | st.just(1000.0), st.integers(1, 8), st.sampled_from([True] * 4 + [False]))


@settings(max_examples=400)
@given(setpoints(), st.floats(-0.5, 1.5), st.lists(steps, min_size=1, max_size=12))
def test_no_value_leaves_its_limits_or_rates(point, start, script):
    (low, high), limiter = point.limits, Limiter({"x": point})
    assume(not limiter.without_values())
    slack = 1e-11 * (abs(low) + abs(high) + point.tag.offset)
    count = {"Double": 0, "Float": point.tag.factor * 1000 * 2**-23}.get(point.tag.data_type, point.tag.factor)
    limiter.start_from({"x": low + start * (high - low)}, 0)
    last = as_the_plc_sees(point, limiter.propose({"x": low + start * (high - low)}, 0, LONGEST)[0]["x"])
    now = written_at = changed_at = 0.0
    for share, dt, repeats, accepted in script:
        for _ in range(repeats):
            now += dt
            values, _ = limiter.propose(None if share is None else {"x": low + share * (high - low)}, now, LONGEST)
            value = as_the_plc_sees(point, values["x"])
            assert low - slack <= value <= high + slack
            if value != last and not math.isinf(rate := point.rise if value > last else point.fall):
                assert abs(value - last) <= rate * (now - changed_at) + slack
                assert abs(value - last) <= max(rate * min(now - written_at, LONGEST), count) + slack
            assert not point.direction or value * last >= 0
            if accepted:
                limiter.accept(values, now)
                last, written_at, changed_at = value, now, changed_at if value == last else now


@settings(max_examples=100)
@given(setpoints(), st.floats(0, 1))
def test_safe_is_reached_in_at_most_twice_the_time_of_its_rate(point, start):
    (low, high), limiter, dt = point.limits, Limiter({"x": point}), 1.0
    limiter.start_from({"x": low + start * (high - low)}, 0)
    for count in range(1, math.ceil(2 * (high - low) / min(point.rise, point.fall) / dt) + 5):
        values, _ = limiter.propose(None, count * dt, LONGEST)
        limiter.accept(values, count * dt)
        if values == limiter.safe:
            break
    assert values["x"] == limiter.safe["x"] == pytest.approx(point.safe, abs=point.tag.factor)


def test_a_small_rate_moves_an_integer_tag():
    assert drive(setpoint("Int16", rise=0.25), 0, [50] * 8)[0] == [0, 0, 0, 1, 1, 1, 1, 2]


def test_limits_that_a_tag_can_hold_are_reached_and_others_are_not_passed():
    tenths = setpoint("Int16", 0.1, 273.15, limits=(293.15, 923.15), rise=math.inf, fall=math.inf, safe=293.15)
    assert [encode(tenths.tag, value) for value in drive(tenths, 300, [2000, 0])[0]] == [6500, 200]
    (most,), _ = drive(setpoint("Float", limits=(0, 0.2)), 0, [1])  # the Float nearest to 0.2 is above it
    assert 0.2 - 2e-8 < most < 0.2
    assert Limiter({"x": setpoint("Int16", limits=(0.2, 0.8), safe=0.5)}).without_values() == ["x"]


def test_a_flow_stops_before_it_turns_and_keeps_its_direction_at_rest():
    written, _ = drive(
        setpoint(limits=(-9, 9), rise=math.inf, fall=math.inf, direction=DIRECTION), 5, [-5, -5, 0, 0, 5]
    )
    assert [(abs(value), is_positive(value)) for value in written] == [
        (0, True),
        (5, False),
        (0, False),
        (0, False),
        (5, True),
    ]


def test_a_long_gap_earns_no_jump():
    assert drive(setpoint(), 0, [100], dt=3600)[0] == [LONGEST]


def test_an_episode_is_two_events():
    _, events = drive(setpoint(rise=10), 50, [120] * 10 + [100] * 10)
    assert events == [
        "x is held by its limits: asked 120, written 60",
        "x is held by its rate: asked 120, written 60",
        "x is no longer held by its rate, after 4 writes",
        "x is no longer held by its limits, after 10 writes",
    ]
    assert drive(setpoint("Int16"), 0, [0.3 * count for count in range(50)])[1] == []  # rounding is no clamp


@pytest.mark.parametrize("flow", [{"flow": math.nan}, {}])
def test_one_unusable_value_sends_all_to_safe(flow):
    limiter = Limiter({"heater": setpoint(fall=math.inf), "flow": setpoint(), "pressure": setpoint(safe=None)})
    limiter.start_from({"heater": 50, "flow": 50, "pressure": 50}, 0)
    values, events = limiter.propose({"heater": 50, "pressure": 50} | flow, 1, LONGEST)
    assert values == {"heater": 0, "flow": 49}
    assert [(event.kind, event.signal) for event in events] == [("clamp", "flow")]
