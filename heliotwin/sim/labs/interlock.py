"""Keeping a lab's outlet below its limit, which limits on single setpoints cannot do."""

import math

from heliotwin.fmus.correlations import radiated, wall_ntu
from heliotwin.fmus.fluids import air, co2
from heliotwin.fmus.models.receiver import Cavity
from heliotwin.sim.labs.config import Lab
from heliotwin.sim.labs.rig import Signals


def heat_limit(lab: Lab, asked: Signals, measured: Signals) -> tuple[str, float]:
    """The setpoint that brings the heat, and the most that it may be.

    That is its steady value at the highest outlet temperature, for the worse of what is asked and what is reached.
    """

    def both(name: str) -> tuple[float, float]:
        low, high = lab.spec.setpoints[name].limits
        return min(max(asked[name], low), high), measured[name]

    if lab.point == "hex":
        hot, cold = max(both("air_inlet_temperature")), both("co2_inlet_temperature")
        if hot <= lab.max_outlet_temperature:
            return "air_flow", math.inf
        isobar = co2.Isobar(min(max(measured["co2_pressure"], co2.PRESSURES[0]), co2.PRESSURES[1]))
        room = min(both("co2_flow")) * (isobar.enthalpy(lab.max_outlet_temperature) - isobar.enthalpy(max(cold)))
        return "air_flow", max(float(room), 0.0) / (air.enthalpy(hot) - air.enthalpy(min(*cold, hot - 1)))

    flow, inlet = max(min(both("flow")), 0.0), air.enthalpy(max(both("inlet_temperature")))
    rise = air.enthalpy(lab.max_outlet_temperature) - inlet
    if lab.point == "storage":
        return "heater_power", flow * max(rise, 0.0) / lab.rig.models["heater"][1]["supply_efficiency"]
    # A receiver loses too much to leave that out, and so may be warmed without air.
    parameters, ambient = lab.rig.models["receiver"][1], lab.rig.ambient_temperature
    cavity = Cavity(**{name: parameters[name] for name in Cavity.__dataclass_fields__})
    effectiveness = -math.expm1(-wall_ntu(parameters["design_ntu"], flow / parameters["design_flow"]))
    metal = air.temperature(inlet + rise / effectiveness)
    loss = radiated(cavity.radiation, metal, ambient) + cavity.convection * (metal - ambient)
    return "power", max(flow * rise + loss, 0.0) / (1 - cavity.reflection)
