"""Receiver, heater, duct, mixer, header and blower, each against a calculation by hand or CoolProp."""

from dataclasses import asdict

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from heliotwin.fmus.fluids import air
from heliotwin.fmus.models.blower import Blower
from heliotwin.fmus.models.duct import Duct
from heliotwin.fmus.models.header import Header
from heliotwin.fmus.models.heater import Heater
from heliotwin.fmus.models.mixer import Mixer
from heliotwin.fmus.models.receiver import Receiver
from heliotwin.sim.design.receiver import design_receiver, liner_view_factor
from heliotwin.sim.scenario.sections.receiver import ReceiverSettings
from heliotwin.twin.bus import BlockFailure
from tests.support import simulate

SIGMA = 5.670374e-8


def enthalpy(temperature):
    return PropsSI("H", "T", temperature, "P", 101325, "Air")


def test_receiver_losses_are_equations_7_to_10():
    result = simulate(Receiver(), {}, {"power": 50e6, "flow": 140.0, "ambient_temperature": 300.0}, 300.0, 40)
    surface = result["metal_temperature"][-1]
    aperture, absorber, liner, view = 37.0, 210.0, 52.5, 0.05
    glow = SIGMA * (surface**4 - 300**4)
    radiation = aperture * 0.9 / (0.9 + aperture / absorber * 0.1) * glow + 2 * aperture * 0.5 * view * glow
    convection = (11.037 * absorber + 16.589 * 6.1**0.8) * (surface - 300)
    convection += 2 * 11.037 * liner * (surface - (surface + 300) * 0.5)
    flux = 50e6 / absorber
    reflection = 0.05 * flux * aperture + 2 * 0.05 * flux * 0.8 * view * aperture
    losses = [result[f"{name}_loss"][-1] for name in ("radiation", "convection", "reflection")]
    assert losses == pytest.approx([radiation, convection, reflection], rel=1e-6)
    heat = 140 * (enthalpy(result["outlet_temperature"][-1]) - enthalpy(800))
    assert heat == pytest.approx(50e6 - sum(losses), rel=1e-3)


def test_a_sized_receiver_gives_its_design_point():
    design = design_receiver(ReceiverSettings(), 22e6, 820.0, 298.15, 1e5)
    inputs = {"power": design.power, "flow": design.path.design_flow, "inlet_temperature": 820.0}
    result = simulate(Receiver(), asdict(design.path) | asdict(design.cavity), inputs, 300.0, 40)
    settled = [result[name][-1] for name in ("heat", "outlet_temperature", "metal_temperature", "pressure_drop")]
    assert settled == pytest.approx([44e6, 1073.15, 1173.15, 2000], rel=1e-7)
    assert design.power / design.cavity.aperture_area == pytest.approx(1350e3)


def test_the_liners_view_factor_against_rays():
    random, count, opening, aspect = np.random.default_rng(2), 400_000, 0.6, 1.3
    radius, angle = np.sqrt(random.random(count)), np.pi * random.random(count)
    tilt, bearing = np.arcsin(np.sqrt(random.random(count))), 2 * np.pi * random.random(count)
    distance = -radius * np.sin(angle) / (np.sin(tilt) * np.sin(bearing))
    across, up = radius * np.cos(angle) + distance * np.sin(tilt) * np.cos(bearing), distance * np.cos(tilt)
    hits = (np.abs(across) < opening) & (np.abs(up - aspect) < opening * aspect)
    assert liner_view_factor(opening, aspect) == pytest.approx(hits.mean(), rel=0.02)


def test_a_dark_receiver_cools_as_its_equation_says():
    def slope(_, metal):
        return -(37 * (0.9 / (0.9 + 3.7 / 210) + 0.05) * SIGMA * (metal**4 - 300**4) + 2967.7 * (metal - 300)) / 1e7

    inputs = {"power": 0.0, "flow": 0.0, "ambient_temperature": 300.0}
    result = simulate(Receiver(), {"initial_temperature": 1170.0}, inputs, 1.0, 3600)
    exact = integrate.solve_ivp(slope, (0, 3600), [1170.0], t_eval=np.arange(1, 3601), rtol=1e-9).y[0]
    assert result["metal_temperature"] == pytest.approx(exact, abs=0.15)


def test_the_heater_has_its_efficiency_and_its_time_constant():
    parameters = {"initial_temperature": 800.0, "casing_conductance": 0.0}
    result = simulate(Heater(), parameters, {"power": 1e6, "flow": 140.0}, 0.1, 15000)
    assert result["heat"][-1] == pytest.approx(0.965e6)
    time_constant = 1e7 / (140 * PropsSI("C", "T", 804, "P", 101325, "Air") * (1 - np.exp(-1.3)))
    assert result["heat"][round(time_constant / 0.1)] / 0.965e6 == pytest.approx(1 - np.exp(-1), rel=0.003)


def test_power_without_air_and_reversed_flow_fail_the_step():
    with pytest.raises(BlockFailure, match="too little air"):
        simulate(Heater(), {}, {"power": 20e6, "flow": 0.0}, 60.0, 100)
    with pytest.raises(BlockFailure, match="input 'flow' is -1"):
        simulate(Duct(), {}, {"flow": -1.0}, 60.0)


def test_a_duct_loses_what_its_two_resistances_pass():
    result = simulate(Duct(), {"design_ntu": 0.2}, {"flow": 140.0, "ambient_temperature": 300.0}, 300.0, 200)
    inner = 140 * PropsSI("C", "T", 797, "P", 101325, "Air") * (1 - np.exp(-0.2))
    assert -result["heat"][-1] == pytest.approx(500 / (1 / inner + 1 / 400), rel=1e-4)


@pytest.mark.parametrize("model", [Receiver, Heater])
@given(
    st.lists(st.tuples(st.floats(0, 1), st.floats(500, 850)), min_size=1, max_size=10),
    st.sampled_from([0.5, 30.0, 300.0]),
)
def test_heated_walls_conserve_energy(model, history, dt):
    load, inlet = np.repeat(np.array(history).T, 4, axis=1)
    result = simulate(model(), {}, {"power": 40e6 * load, "flow": 140 * load, "inlet_temperature": inlet}, dt)
    carried = 140 * load * (air.enthalpy(result["outlet_temperature"]) - air.enthalpy(inlet))
    lost = sum(values for name, values in result.items() if name.endswith("_loss"))
    kept = (40e6 * load - carried - lost).sum() * dt
    assert result["stored_energy"][-1] - result["initial"]["stored_energy"] == pytest.approx(kept, abs=1e3)


def test_mixing_weighs_enthalpy_and_not_temperature():
    inputs = {"first_flow": [3, 0], "first_temperature": 400.0, "second_flow": [1, 0], "second_temperature": 1200.0}
    mixed, still = simulate(Mixer(), {}, inputs, 1.0)["temperature"]
    exact = PropsSI("T", "H", 0.75 * enthalpy(400) + 0.25 * enthalpy(1200), "P", 101325, "Air")
    assert (mixed, still) == pytest.approx((exact, 400), abs=0.1)


def test_the_header_books_what_it_announced():
    flow, inlet = np.array([200, 0, 50, 200.0]), np.array([900, 500, 700, 750.0])
    result = simulate(Header(), {}, {"flow": flow, "inlet_temperature": inlet}, 300.0)
    announced = np.r_[result["initial"]["temperature"], result["temperature"][:-1]]
    gained = (flow * (air.enthalpy(inlet) - air.enthalpy(announced))).sum() * 300
    assert result["stored_energy"][-1] - result["initial"]["stored_energy"] == pytest.approx(gained)
    with pytest.raises(BlockFailure, match="step is too long"):
        simulate(Header(), {}, {"flow": 200.0}, 3600.0)


@pytest.mark.parametrize(("in_series", "supply_head"), [(0, 2000 + 1500), (1, 2500 + 1500)])
def test_blower_power_against_coolprop(in_series, supply_head):
    def work(head):
        entropy = PropsSI("S", "T", 800, "P", 101325, "Air")
        return (PropsSI("H", "S", entropy, "P", 101325 + head, "Air") - enthalpy(800)) / 0.8

    shaft = 140 * work(supply_head) + 70 * work(2000 + 500)
    result = simulate(Blower(), {"in_series": in_series}, {}, 1.0, 1)
    assert result["power"][0] == pytest.approx(shaft / 0.958, rel=0.002)
    assert 140 * (enthalpy(result["outlet_temperature"][0]) - enthalpy(800)) == pytest.approx(shaft, rel=0.002)
