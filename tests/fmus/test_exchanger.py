import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize

from heliotwin.fmus.fluids import air, co2
from heliotwin.fmus.models.exchanger import Exchanger
from tests.support import simulate

PRESSURE = 25e6
IDEAL = {"casing_conductance": 0.0, "design_co2_drop": 0.0}


def steady(conductance, air_flow, co2_flow, air_inlet, co2_inlet, pressure=PRESSURE, **parameters):
    parameters = {"conductance": conductance, "design_air_flow": air_flow, "design_co2_flow": co2_flow} | parameters
    inputs = {"air_flow": air_flow, "air_inlet_temperature": air_inlet, "co2_flow": co2_flow}
    inputs |= {"co2_inlet_temperature": co2_inlet, "co2_inlet_pressure": pressure}
    return {
        name: values[-1]
        for name, values in simulate(Exchanger(), IDEAL | parameters, inputs, 300.0, 300).items()
        if name != "initial"
    }


def counterflow_effectiveness(ntu, ratio):
    if abs(ratio - 1) < 1e-9:
        return ntu / (1 + ntu)
    return -np.expm1(-ntu * (1 - ratio)) / (1 - ratio * np.exp(-ntu * (1 - ratio)))


@pytest.mark.parametrize("ntu", [0.3, 1, 3.5, 8])
@pytest.mark.parametrize("air_over_co2", [0.2, 0.7, 1, 1.6, 4])
@pytest.mark.parametrize("air_share", [0.5, 0.85])
def test_effectiveness_ntu(ntu, air_over_co2, air_share, record_property):
    air_cp, co2_cp = PropsSI("C", "T", 905, "P", 101325, "Air"), PropsSI("C", "T", 905, "P", PRESSURE, "CO2")
    co2_rate = 90 * co2_cp
    least, most = sorted([co2_rate, air_over_co2 * co2_rate])
    result = steady(ntu * least, air_over_co2 * co2_rate / air_cp, 90.0, 910.0, 900.0, air_resistance_share=air_share)
    error = result["heat"] / (least * 10) / counterflow_effectiveness(ntu, least / most) - 1
    record_property("error", float(error))
    assert abs(error) < 0.005


def test_conductance_falls_with_both_flows():
    air_cp, co2_cp = PropsSI("C", "T", 905, "P", 101325, "Air"), PropsSI("C", "T", 905, "P", PRESSURE, "CO2")
    conductance = 1e5 / (0.85 * 0.5**-0.8 + 0.15 * 0.25**-0.8)
    least, most = sorted([40 * air_cp, 25 * co2_cp])
    result = steady(1e5, 40.0, 25.0, 910.0, 900.0, design_air_flow=80.0, design_co2_flow=100.0)
    assert result["heat"] == pytest.approx(
        10 * least * counterflow_effectiveness(conductance / least, least / most), rel=0.005
    )


@pytest.mark.parametrize(("co2_inlet", "air_inlet", "pressure"), [(780.0, 1073.0, 25e6), (360.0, 700.0, 20e6)])
def test_real_properties_against_an_integration_with_coolprop(co2_inlet, air_inlet, pressure, record_property):
    conductance, air_flow, co2_flow = 3e5, 80.0, 90.0
    hot, cold = PropsSI("H", "T", air_inlet, "P", 101325, "Air"), PropsSI("H", "T", co2_inlet, "P", pressure, "CO2")

    def conductance_for(heat):
        passed = np.linspace(0, heat, 41)
        air_side = PropsSI("T", "H", hot - (heat - passed) / air_flow, "P", 101325, "Air")
        difference = air_side - PropsSI("T", "H", cold + passed / co2_flow, "P", pressure, "CO2")
        return integrate.simpson(1 / np.maximum(difference, 1e-3), x=passed)

    most = air_flow * (hot - PropsSI("H", "T", co2_inlet, "P", 101325, "Air"))
    exact = optimize.brentq(lambda heat: conductance_for(heat) - conductance, 0.3 * most, most, rtol=1e-6)
    error = steady(conductance, air_flow, co2_flow, air_inlet, co2_inlet, pressure)["heat"] / exact - 1
    record_property("error", float(error))
    assert abs(error) < 0.005


def test_the_wall_delays_the_outlet_by_its_heat_capacity():
    parameters = IDEAL | {"initial_hot_temperature": 800.0, "initial_cold_temperature": 800.0, "heat_capacity": 2e7}
    inputs = {"air_flow": 70.0, "air_inlet_temperature": 810.0, "co2_flow": 0.0, "co2_inlet_temperature": 800.0}
    outlet = simulate(Exchanger(), parameters, inputs, 1.0, 4000)["air_outlet_temperature"]
    assert ((810 - outlet) / 10).sum() == pytest.approx(
        2e7 / (70 * PropsSI("C", "T", 805, "P", 101325, "Air")), rel=0.002
    )


FLOWS = st.sampled_from([0.0, 1e-6]) | st.floats(1, 130)


@given(
    st.lists(st.tuples(FLOWS, FLOWS, st.floats(700, 1120), st.floats(400, 850)), min_size=1, max_size=8),
    st.sampled_from([0.5, 30.0, 300.0]),
)
def test_any_history_conserves_energy(history, dt):
    air_flow, co2_flow, air_inlet, co2_inlet = np.repeat(np.array(history).T, 5, axis=1)
    inputs = {"air_flow": air_flow, "co2_flow": co2_flow, "air_inlet_temperature": air_inlet}
    result = simulate(Exchanger(), {}, inputs | {"co2_inlet_temperature": co2_inlet}, dt)
    given_ = air_flow * (air.enthalpy(air_inlet) - air.enthalpy(result["air_outlet_temperature"]))
    outlet = co2.Isobar(result["co2_outlet_pressure"]).enthalpy(result["co2_outlet_temperature"])
    taken = co2_flow * (outlet - co2.Isobar(25e6).enthalpy(co2_inlet))
    kept = (given_ - taken - result["heat_loss"]).sum() * dt
    assert result["stored_energy"][-1] == pytest.approx(result["initial"]["stored_energy"] + kept, rel=1e-8)
