"""The spline tables against CoolProp's equation of state."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from heliotwin.sim.design.cycle import co2

REGIONS = {"whole range": ((20e5, 400e5), (306, 1120)), "near the critical point": ((70e5, 100e5), (304.6, 320))}


def sample(region, count=1500):
    pressures, temperatures = REGIONS[region]
    random = np.random.default_rng(1)
    pressure, temperature = (np.exp(random.uniform(*np.log(span), count)) for span in (pressures, temperatures))
    return pressure, temperature, *(PropsSI(name, "P", pressure, "T", temperature, "CO2") for name in "HSD")


@pytest.mark.parametrize("region", REGIONS)
def test_tables_keep_their_error_bounds(region):
    pressure, temperature, enthalpy, entropy, density = sample(region)
    np.testing.assert_allclose(co2.temperature(pressure, enthalpy), temperature, rtol=0, atol=0.01)
    np.testing.assert_allclose(co2.entropy(pressure, enthalpy), entropy, rtol=0, atol=0.01)
    np.testing.assert_allclose(co2.density(pressure, enthalpy), density, rtol=5e-4)


@pytest.mark.parametrize(
    ("start", "end", "temperature"), [(75e5, 300e5, 304.65), (50e5, 330e5, 400), (320e5, 50e5, 1100)]
)
def test_isentropic_change(start, end, temperature):
    enthalpy, entropy = (PropsSI(name, "P", start, "T", temperature, "CO2") for name in "HS")
    found = co2.isentropic_enthalpy(np.array(start), np.array(enthalpy), np.array(end))
    assert found == pytest.approx(PropsSI("H", "P", end, "S", entropy, "CO2"), abs=5.0)


def test_nothing_is_extrapolated():
    assert np.isnan(co2.temperature([10e5, 500e5, 100e5, 100e5, np.nan], [6e5, 6e5, 2e5, 2e6, 6e5])).all()
