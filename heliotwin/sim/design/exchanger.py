"""Sizing the air-to-sCO2 exchanger."""

from dataclasses import dataclass

import numpy as np

from heliotwin.fmus.fluids import air, co2
from heliotwin.sim.design.cycle import CycleDesign
from heliotwin.sim.scenario.sections.exchanger import ExchangerSettings
from heliotwin.twin.errors import DesignError
from heliotwin.twin.units import ZERO_CELSIUS

_LEAST_DIFFERENCE = 5.0


@dataclass(frozen=True)
class ExchangerDesign:
    air_flow: float
    air_outlet_temperature: float
    conductance: float
    effectiveness: float
    casing_conductance: float


def design_exchanger(settings: ExchangerSettings, cycle: CycleDesign, hot: float, ambient: float) -> ExchangerDesign:
    """The conductance that passes the cycle's heat, integrated along the exchanger with real properties."""
    turbine, cold = cycle.turbine_inlet_temperature, cycle.return_temperature + settings.approach
    if hot < turbine + _LEAST_DIFFERENCE:
        raise DesignError(
            f"Air at {hot - ZERO_CELSIUS:.0f} degC cannot heat CO2 to {turbine - ZERO_CELSIUS:.0f} degC in the "
            "exchanger. "
            "Raise receiver.outlet_temperature, or lower cycle.turbine_inlet_temperature."
        )
    if cold > hot - 4 * _LEAST_DIFFERENCE:
        raise DesignError(
            f"The air would leave the exchanger at {cold - ZERO_CELSIUS:.0f} degC, having come in at "
            f"{hot - ZERO_CELSIUS:.0f} "
            "degC. Lower hex.approach, or raise receiver.outlet_temperature."
        )
    share = (np.arange(100) + 0.5) / 100  # of the heat, from the cold end
    air_drop = air.enthalpy(hot) - air.enthalpy(cold)
    isobar = co2.Isobar(cycle.turbine_inlet_pressure)
    guess = cycle.return_temperature + share * (turbine - cycle.return_temperature)
    co2_side = isobar.temperature(isobar.enthalpy(turbine) - (1 - share) * cycle.heat / cycle.flow, guess)
    difference = air.temperature(air.enthalpy(cold) + share * air_drop) - co2_side
    if difference.min() <= 0:
        raise DesignError("The air's and the CO2's temperatures would cross in the exchanger. Raise hex.approach.")
    loss = settings.heat_loss * cycle.heat
    # The loss leaves from the wall, so it crosses the air side's resistance only.
    crossing = cycle.heat + settings.air_resistance_share * loss
    wall = co2_side + (1 - settings.air_resistance_share) * difference
    most = max(hot - cold, turbine - cycle.return_temperature) / (hot - cycle.return_temperature)
    return ExchangerDesign(
        air_flow=(cycle.heat + loss) / air_drop,
        air_outlet_temperature=cold,
        conductance=float(crossing * (1 / difference).mean()),
        effectiveness=most,
        casing_conductance=float(loss / (wall.mean() - ambient)),
    )
