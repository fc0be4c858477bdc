import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from heliotwin.fmus.fluids import air, co2, fit

RANDOM = np.random.default_rng(1)
AIR = np.r_[air.TEMPERATURES, RANDOM.uniform(*air.TEMPERATURES, 300)]
# Half of the CO2 points lie in the corner nearest the critical point.
CO2_T = np.r_[RANDOM.uniform(*co2.TEMPERATURES, 500), RANDOM.uniform(350, 420, 500)]
CO2_P = RANDOM.uniform(*co2.PRESSURES, 1000)


def test_air_is_within_its_stated_bounds():
    cp, viscosity, conductivity, enthalpy, density = (PropsSI(key, "T", AIR, "P", 101325, "Air") for key in "CVLHD")
    assert air.heat_capacity(AIR) == pytest.approx(cp, rel=0.0015)
    assert air.viscosity(AIR) == pytest.approx(viscosity, rel=0.005)
    assert air.conductivity(AIR) == pytest.approx(conductivity, rel=0.005)
    assert air.density(AIR, 101325) == pytest.approx(density, rel=0.002)
    assert air.enthalpy(AIR) == pytest.approx(enthalpy - PropsSI("H", "T", 298.15, "P", 101325, "Air"), abs=150)
    group = conductivity * (viscosity * cp / conductivity) ** (1 / 3) / viscosity**0.6
    assert air.particle_film_group(AIR) == pytest.approx(group, rel=0.005)


def test_co2_is_within_its_stated_bounds():
    isobar = co2.Isobar(CO2_P)
    assert isobar.enthalpy(CO2_T) == pytest.approx(PropsSI("H", "T", CO2_T, "P", CO2_P, "CO2"), abs=300)
    assert isobar.heat_capacity(CO2_T) == pytest.approx(PropsSI("C", "T", CO2_T, "P", CO2_P, "CO2"), rel=0.01)


def test_temperature_inverts_enthalpy():
    assert air.temperature(air.enthalpy(AIR)) == pytest.approx(AIR, abs=1e-6)
    isobar, beyond = co2.Isobar(CO2_P), CO2_T + RANDOM.uniform(-70, 100, CO2_T.size)
    assert isobar.temperature(isobar.enthalpy(beyond), beyond + 10) == pytest.approx(beyond, abs=1e-4)


def test_the_stored_coefficients_are_what_the_fit_gives():
    cp = np.polynomial.polynomial.polyval(AIR / 1000, fit.fit_air()["heat_capacity"])
    assert cp == pytest.approx(air.heat_capacity(AIR), rel=1e-6)
    fitted, axes = fit.fit_co2(), (fit.co2_temperature_axis(CO2_T), fit.co2_pressure_axis(CO2_P))
    enthalpy = fitted["slope"] * CO2_T + np.polynomial.polynomial.polyval2d(*axes, fitted["terms"])
    assert enthalpy == pytest.approx(co2.Isobar(CO2_P).enthalpy(CO2_T), abs=1)
