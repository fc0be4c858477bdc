"""Supercritical CO2, 350 to 1200 K and 75 to 350 bar. Within 0.3 kJ/kg and 1 % in heat capacity of CoolProp."""

from heliotwin.fmus import ops
from heliotwin.fmus.fluids.fit import (
    CO2_PRESSURES,
    CO2_TEMPERATURES,
    co2_pressure_axis,
    co2_temperature_axis,
    stored_coefficients,
)
from heliotwin.fmus.ops import Value

TEMPERATURES = CO2_TEMPERATURES
PRESSURES = CO2_PRESSURES
_FIT = stored_coefficients("co2")
_AXIS_SCALE = 2 / (1 / TEMPERATURES[0] - 1 / TEMPERATURES[1])


class Isobar:
    """Properties at one pressure. Beyond the fitted temperatures, which a cold start passes, cp is held."""

    def __init__(self, pressure: Value) -> None:
        axis = co2_pressure_axis(pressure)
        self._terms = [ops.polynomial(row, axis) for row in _FIT["terms"]]
        self._slopes = [n * term for n, term in enumerate(self._terms)][1:]

    def heat_capacity(self, temperature: Value) -> Value:
        inside = ops.clip(temperature, *TEMPERATURES)
        along_axis = ops.polynomial(self._slopes, co2_temperature_axis(inside))
        return _FIT["slope"] - along_axis * _AXIS_SCALE / (inside * inside)

    def enthalpy(self, temperature: Value) -> Value:
        inside = ops.clip(temperature, *TEMPERATURES)
        fitted = _FIT["slope"] * inside + ops.polynomial(self._terms, co2_temperature_axis(inside))
        return fitted + self.heat_capacity(temperature) * (temperature - inside)

    def temperature(self, enthalpy: Value, guess: Value, iterations: int = 4) -> Value:
        """The inverse of `enthalpy`, from a guess within some tens of kelvin."""
        for _ in range(iterations):
            guess = guess - (self.enthalpy(guess) - enthalpy) / self.heat_capacity(guess)
        return guess
