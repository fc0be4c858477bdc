import numpy as np
import pytest

from heliotwin.fmus.models.controller import Controller
from heliotwin.fmus.models.modes import Mode
from tests.support import simulate

FULL, EMPTY = {"cold_end_temperature": 900.0}, {"hot_end_temperature": 950.0}


def control(dt=300.0, steps=None, parameters=None, **inputs):
    return simulate(Controller(), parameters or {}, {"pv_power": 0.0, "field_power": 0.0} | inputs, dt, steps)


@pytest.mark.parametrize(
    ("mode", "inputs", "aperture", "heater", "load"),
    [
        (1, {"pv_power": 20e6, "field_power": 40e6, **FULL}, 0, 0, 0),
        (2, {"pv_power": 20e6}, 0, 10e6, 0),
        (3, {"pv_power": 20e6, "field_power": 40e6, "own_load": 2e6}, 40e6, 8e6, 0),
        (4, {"pv_power": 3e6, "field_power": 40e6}, 40e6, 0, 0.7),
        (5, {"pv_power": 3e6, "own_load": 5e5}, 0, 0, 0.75),
        (6, {"pv_power": 7e6}, 0, 0, 0),
        (6, {"pv_power": 3e6, **EMPTY}, 0, 0, 0),
        (7, {"pv_power": 8e6, "field_power": 70e6}, 57.5e6, 0, 0),
        (7, {"pv_power": 13e6, "field_power": 40e6}, 40e6, 0, 0),
        (8, {}, 0, 0, 1),
        (9, EMPTY, 0, 0, 0),
        (Mode.RECEIVER_ONLY, {"field_power": 15.5e6, **EMPTY}, 15.5e6, 0, 0),
        (Mode.RECEIVER_CYCLE, {"field_power": 21.7e6, **EMPTY}, 21.7e6, 0, 0.7),
        (Mode.RECEIVER_CYCLE, {"field_power": 50e6, **FULL}, 28e6, 0, 1),
    ],
)
def test_table_5_and_the_states_that_it_leaves_out(mode, inputs, aperture, heater, load):
    result = control(steps=6, **inputs)
    settled = [result[name][-1] for name in ("mode", "aperture_limit", "heater_power", "cycle_load")]
    assert settled == pytest.approx([mode, aperture, heater, load])


@pytest.mark.parametrize(("field", "mode"), [(0.0, Mode.PV_HEATER_CYCLE), (40e6, Mode.PV_RECEIVER_HEATER_CYCLE)])
def test_a_started_cycle_runs_its_least_time_beside_the_heater(field, mode):
    result = control(pv_power=[0] + [20e6] * 7, field_power=field)
    assert result["mode"][1:6].tolist() == [mode] * 5
    assert result["cycle_load"][3:].tolist() == pytest.approx([0.4, 0.4, 0.4, 0, 0])


@pytest.mark.parametrize(
    ("signal", "values", "output"),
    [
        ("field_power", 50e6 * np.array([0.27, 0.31, 0.26, 0.24, 0.27]), "aperture_limit"),
        ("pv_power", 10e6 + 22e6 * np.array([0.22, 0.26, 0.21, 0.19, 0.22]), "heater_power"),
        ("pv_power", 10e6 * (1 - np.array([0.42, 0.46, 0.41, 0.39, 0.42])), "cycle_load"),
    ],
)
def test_each_unit_starts_above_and_stops_at_its_minimum_load(signal, values, output):
    result = control(parameters={"cycle_min_run_time": 0.0}, **{signal: values})
    assert (result[output] > 0).tolist() == [False, True, True, False, False]


def test_flickering_sun_does_not_make_the_receiver_chatter():
    on = control(dt=1.0, field_power=np.tile([40e6, 0.0], 900))["aperture_limit"] > 0
    assert np.diff(np.flatnonzero(on)).min() > 300


def test_the_load_keeps_its_ramp_rate_after_the_start():
    left = np.maximum(600 - np.arange(1200.0), 0)
    load = control(dt=1.0, startup_left=left)["cycle_load"]
    assert load[:600] == pytest.approx(0.4)
    assert np.diff(load).max() == pytest.approx(0.1 / 60)
    assert load[960:] == pytest.approx(1)


def test_a_full_store_takes_heat_again_only_after_the_reserve_is_drawn():
    result = control(pv_power=20e6, cold_end_temperature=[890, 870, 870, 870], charge=[0.9, 0.9, 0.88, 0.86])
    assert (result["heater_power"] > 0).tolist() == [False, False, False, True]


def test_a_lukewarm_store_still_takes_heat():
    assert control(steps=3, field_power=40e6, **FULL, **EMPTY)["aperture_limit"][-1] == 40e6


def test_warm_return_air_limits_the_power_to_what_the_flow_can_carry():
    result = control(steps=1, field_power=60e6, cold_temperature=1073.15 - 0.6 * (1073.15 - 800))
    assert result["aperture_limit"][0] == pytest.approx(50e6 * 1.25 * 0.6)
