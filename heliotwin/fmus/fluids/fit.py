"""Fits the coefficients in coefficients.json to CoolProp: `python -m heliotwin.fmus.fluids.fit`."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

COEFFICIENTS = Path(__file__).with_name("coefficients.json")
AIR_TEMPERATURES = (230.0, 1400.0)
CO2_TEMPERATURES = (350.0, 1200.0)
CO2_PRESSURES = (75e5, 350e5)
_CO2_DEGREES = (12, 9)


def co2_temperature_axis(temperature: Any) -> Any:
    """Map the range to -1..1 through 1/T, which spends the terms near the critical point."""
    coldest, hottest = CO2_TEMPERATURES
    return (1 / temperature - 1 / hottest) * (2 / (1 / coldest - 1 / hottest)) - 1


def co2_pressure_axis(pressure: Any) -> Any:
    lowest, highest = CO2_PRESSURES
    return (pressure - lowest) * (2 / (highest - lowest)) - 1


def fit_air() -> dict[str, list[float]]:
    """Polynomials in T / 1000 K, at one atmosphere."""
    from CoolProp.CoolProp import PropsSI

    temperature = np.linspace(*AIR_TEMPERATURES, 200)
    cp, viscosity, conductivity = (PropsSI(key, "T", temperature, "P", 101325, "Air") for key in "CVL")
    properties = {
        "heat_capacity": cp,
        "viscosity": viscosity,
        "conductivity": conductivity,
        "particle_film_group": conductivity * (viscosity * cp / conductivity) ** (1 / 3) * viscosity**-0.6,
    }
    return {name: polynomial.polyfit(temperature / 1000, y, 4, w=1 / y).tolist() for name, y in properties.items()}


def fit_co2() -> dict[str, Any]:
    """Enthalpy as slope * T plus a polynomial in the two axes, fitted to enthalpy and heat capacity together."""
    from CoolProp.CoolProp import PropsSI

    coldest, hottest = CO2_TEMPERATURES
    grid = np.meshgrid(1 / np.linspace(1 / coldest, 1 / hottest, 80), np.linspace(*CO2_PRESSURES, 60))
    temperature, pressure = (axis.ravel() for axis in grid)
    enthalpy, cp = (PropsSI(key, "T", temperature, "P", pressure, "CO2") for key in "HC")

    def terms(t: np.ndarray) -> np.ndarray:
        axes = co2_temperature_axis(t), co2_pressure_axis(pressure)
        return np.column_stack([polynomial.polyvander2d(*axes, _CO2_DEGREES), t / 1000])

    weight = 20.0  # K: an error in heat capacity counts as the enthalpy error that it makes over this span
    slopes = (terms(temperature + 0.01) - terms(temperature - 0.01)) / 0.02
    fitted = np.linalg.lstsq(np.vstack([terms(temperature), weight * slopes]), np.r_[enthalpy, weight * cp])[0]
    return {"slope": fitted[-1] / 1000, "terms": fitted[:-1].reshape(_CO2_DEGREES[0] + 1, -1).tolist()}


def stored_coefficients(fluid: str) -> Any:
    return json.loads(COEFFICIENTS.read_text())[fluid]


if __name__ == "__main__":
    import CoolProp

    fits = {"fitted_to": f"CoolProp {CoolProp.__version__}", "air": fit_air(), "co2": fit_co2()}
    COEFFICIENTS.write_text(json.dumps(fits, indent=1) + "\n")
