"""Dry air as an ideal gas, 230 to 1400 K. Within 0.15 % of CoolProp in heat capacity and 0.5 % in transport."""

from heliotwin.fmus import ops
from heliotwin.fmus.fluids.fit import AIR_TEMPERATURES, stored_coefficients
from heliotwin.fmus.ops import Value

TEMPERATURES = AIR_TEMPERATURES
GAS_CONSTANT = 287.05
REFERENCE_TEMPERATURE = 298.15
"""Air enthalpies and all stored energies count from here."""

_FITS = {name: [c / 1000**n for n, c in enumerate(fit)] for name, fit in stored_coefficients("air").items()}
_ENTHALPY = [0.0] + [c / (n + 1) for n, c in enumerate(_FITS["heat_capacity"])]
_ENTHALPY[0] = -ops.polynomial(_ENTHALPY, REFERENCE_TEMPERATURE)


def heat_capacity(temperature: Value) -> Value:
    return ops.polynomial(_FITS["heat_capacity"], temperature)


def enthalpy(temperature: Value) -> Value:
    return ops.polynomial(_ENTHALPY, temperature)


def temperature(specific_enthalpy: Value) -> Value:
    """The inverse of `enthalpy`, to 1e-8 K, so that streams given by temperature conserve energy."""
    result = REFERENCE_TEMPERATURE + specific_enthalpy * (0.99e-3 - 0.08e-9 * specific_enthalpy)
    for _ in range(2):
        result = result - (enthalpy(result) - specific_enthalpy) / heat_capacity(result)
    return result


def viscosity(temperature: Value) -> Value:
    return ops.polynomial(_FITS["viscosity"], temperature)


def conductivity(temperature: Value) -> Value:
    return ops.polynomial(_FITS["conductivity"], temperature)


def particle_film_group(temperature: Value) -> Value:
    """k Pr^(1/3) mu^-0.6, the properties in the Wakao correlation, fitted as one to spare two powers a cell."""
    return ops.polynomial(_FITS["particle_film_group"], temperature)


def density(temperature: Value, pressure: Value) -> Value:
    return pressure / (GAS_CONSTANT * temperature)
