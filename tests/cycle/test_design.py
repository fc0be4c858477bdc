"""The design point, the refusals and the cache."""

import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliotwin.sim.design.cycle import KEYS_OUTSIDE_THE_SOLVE, design_cycle
from heliotwin.sim.design.cycle.solver import Cycle
from heliotwin.sim.scenario.sections.cycle import CycleSettings
from heliotwin.sim.scenario.settings import setting_of
from heliotwin.twin.errors import DesignError

SOLVED_KEYS = sorted(set(CycleSettings.model_fields) - KEYS_OUTSIDE_THE_SOLVE)


def test_design_delivers_its_capacity_from_its_states():
    design = design_cycle(CycleSettings())
    at = {state.name: state for state in design.states}

    def power(inlet, outlet):
        return at[outlet].flow * (at[outlet].enthalpy - at[inlet].enthalpy)

    compressors = power("cooler outlet", "main compressor outlet") + power(
        "cold recuperator hot outlet", "recompressor outlet"
    )
    assert -0.985 * power("turbine inlet", "turbine outlet") - compressors / 0.958 - design.fan_power == pytest.approx(
        10e6
    )
    assert design.gross_power - design.fan_power == pytest.approx(design.net_power)
    assert power("hot recuperator cold outlet", "turbine inlet") == pytest.approx(design.heat)
    assert design.efficiency == pytest.approx(10e6 / design.heat)
    assert design.return_temperature == at["hot recuperator cold outlet"].temperature
    assert at["cooler outlet"].temperature == pytest.approx(313.15)
    assert design.notes == ()


def test_capacity_scales_sizes_and_nothing_else():
    small, large = design_cycle(CycleSettings()), design_cycle(CycleSettings(capacity="50 MW", min_load=0.5))
    assert (large.flow, large.heat, large.fan_power) == pytest.approx(
        (5 * small.flow, 5 * small.heat, 5 * small.fan_power)
    )
    assert large.conductances == pytest.approx({name: 5 * value for name, value in small.conductances.items()})
    np.testing.assert_array_equal(large.map.net_work, small.map.net_work)


def test_cached_design_of_any_capacity_loads_no_heavy_library():
    design_cycle(CycleSettings())
    script = (
        "import sys; from heliotwin.sim.design.cycle import CycleSettings, design_cycle;"
        "design_cycle(CycleSettings(capacity='3 MW', startup_time='5 min'));"
        "print(sorted({'scipy', 'CoolProp', 'pint'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "[]\n"


@pytest.mark.parametrize("celsius", [31.5, 40, 55])
def test_optimised_split_beats_any_other(celsius):
    inlet = {"compressor_inlet_temperature": f"{celsius} degC"}
    best = Cycle(CycleSettings(**inlet)).design
    for step in (-0.15, -0.01, -0.001, 0.001, 0.01, 0.1):
        other = Cycle(CycleSettings(**inlet, split=best.design_split.item() + step)).design
        assert other.efficiency < best.efficiency


CHANGES = {
    "layout": {"layout": "simple", "split": None},
    "turbine_inlet_temperature": "690 degC",
    "turbine_inlet_pressure": "240 bar",
    "design_ambient_temperature": "22 degC",
    "compressor_inlet_temperature": "42 degC",
    "compressor_inlet_pressure": "92 bar",
    "split": 0.3,
    "turbine_efficiency": 0.9,
    "compressor_efficiency": 0.85,
    "generator_efficiency": 0.97,
    "motor_efficiency": 0.95,
    "max_speed": 1.0,
    "recuperator_approach": "12 K",
    "recuperator_approach_at": "ends",
    "recuperator_hot_pressure_loss": 0.01,
    "recuperator_cold_pressure_loss": 0.01,
    "heater_pressure_loss": 0.01,
    "cooler_pressure_loss": 0.01,
    "cooler_effectiveness": 0.7,
    "fan_pressure_rise": "4 mbar",
    "fan_efficiency": 0.7,
    "ambient_pressure": "880 hPa",
}


@cache
def efficiency_of(settings):
    return Cycle(settings).operate(1.0, 983.15, 293.15).efficiency.item()


@pytest.mark.parametrize("key", SOLVED_KEYS)
def test_every_key_changes_the_result(key):
    def efficiency(**changes):
        # Near the critical point the cold recuperator pinches inside, and a hot turbine needs more than design speed.
        base = {"compressor_inlet_temperature": "33 degC", "compressor_inlet_pressure": "85 bar", "split": 0.345}
        return efficiency_of(CycleSettings(**base | changes))

    change = CHANGES[key] if isinstance(CHANGES[key], dict) else {key: CHANGES[key]}
    assert abs(efficiency(**change) - efficiency()) > 2e-5


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"compressor_inlet_temperature": "28 degC"}, "liquid .* main compressor"),
        (
            {"compressor_inlet_temperature": "30 degC", "compressor_inlet_pressure": "90 bar"},
            "liquid .* main compressor",
        ),
        ({"design_ambient_temperature": "42 degC"}, "cooler cannot bring CO2 to 40 °C"),
        (
            {
                "compressor_inlet_temperature": "31.5 degC",
                "compressor_inlet_pressure": "85 bar",
                "split": 0.31,
                "recuperator_approach": "2 K",
                "recuperator_approach_at": "ends",
            },
            "cold recuperator cross",
        ),
        (
            {"turbine_inlet_temperature": "500 degC", "compressor_inlet_pressure": "55 bar", "split": 0.4},
            "hot recuperator .* cold to hot",
        ),
        (
            {"turbine_inlet_pressure": "150 bar", "compressor_inlet_pressure": "130 bar"},
            "turbine has too little pressure",
        ),
        ({"layout": "simple", "split": 0.3}, "no recompressor"),
        (
            {
                "layout": "simple",
                "turbine_inlet_temperature": "500 degC",
                "compressor_inlet_pressure": "60 bar",
                "turbine_efficiency": 0.6,
                "compressor_efficiency": 0.6,
            },
            "take all the turbine's power",
        ),
    ],
)
def test_impossible_designs_are_refused_by_component(keys, message):
    with pytest.raises(DesignError, match=message):
        design_cycle(CycleSettings(**keys))


@st.composite
def any_settings(draw):
    """Settings with up to six keys anywhere in their declared ranges."""
    keys = {
        "layout": draw(st.sampled_from(["recompression", "simple"])),
        "recuperator_approach_at": draw(st.sampled_from(["pinch", "ends"])),
    }
    for key in draw(
        st.lists(st.sampled_from([key for key in SOLVED_KEYS if key not in keys]), min_size=2, max_size=6, unique=True)
    ):
        setting = setting_of(CycleSettings.model_fields[key])
        value = draw(st.floats(*map(setting.to_si, setting.limits)))
        keys[key] = value if setting.unit == "1" else f"{value!r} {setting.unit}"
    return CycleSettings(**keys)


def solved_or_none(settings, flow, inlet_offset, ambient):
    try:
        cycle = Cycle(settings)
        return cycle.design, cycle.operate(flow, settings.turbine_inlet_temperature + inlet_offset, ambient)
    except DesignError:
        return None


def test_energy_is_conserved_and_entropy_never_destroyed():
    solved = []

    @given(any_settings(), st.floats(0.45, 1), st.floats(-180, 30), st.floats(258.15, 323.15))
    def check(settings, flow, inlet_offset, ambient):
        points = solved_or_none(settings, flow, inlet_offset, ambient)
        solved.append(points is not None)
        for point in points or ():
            leaving = point.net_power + sum(map(point.total, ("fan_power", "drive_loss", "rejected")))
            assert leaving == pytest.approx(point.total("heat"), rel=1e-10)
            for name, readings in point.readings.items():
                # In W/K for 1 kg/s. The allowance is the error of the entropy table, seen in lossless parts.
                assert readings.get("entropy_gain", 0) > -0.01, name
            assert point.efficiency < 1 - point.ambient_temperature / point.inlet_temperature

    check()
    assert np.mean(solved) > 0.6
