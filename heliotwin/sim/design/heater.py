"""Sizing the electric heater."""

from dataclasses import asdict, dataclass, replace

from heliotwin.sim.design.air_path import AirPath, heated_path
from heliotwin.sim.scenario.sections.heater import HeaterSettings


@dataclass(frozen=True)
class HeaterDesign:
    power: float  # electric
    heat: float  # to the air
    own_flow: float  # that its heat takes from the cold to its outlet temperature
    supply_efficiency: float
    casing_conductance: float
    path: AirPath

    def parameters(self, initial_temperature: float) -> dict[str, float]:
        """Those of the Heater model."""
        losses = {"supply_efficiency": self.supply_efficiency, "casing_conductance": self.casing_conductance}
        return {**asdict(self.path), **losses, "initial_temperature": initial_temperature}


def design_heater(
    settings: HeaterSettings,
    heat: float,
    cold_temperature: float,
    ambient: float,
    pressure: float,
    receiver_flow: float,
) -> HeaterDesign:
    power = heat / settings.efficiency
    metal = settings.outlet_temperature + settings.metal_excess
    casing_loss = settings.casing_loss_share * (power - heat)
    path = heated_path(
        heat,
        cold_temperature,
        settings.outlet_temperature,
        metal,
        heat_capacity=settings.specific_heat_capacity * heat,
        pressure_drop=settings.pressure_loss * pressure,
    )
    own_flow = path.design_flow
    if settings.arrangement == "series":
        # The same elements in a wider casing, which passes the receiver's air too at the design pressure loss.
        flow = own_flow + receiver_flow
        path = replace(path, design_flow=flow, design_ntu=path.design_ntu * (own_flow / flow) ** 0.2)
    return HeaterDesign(power, heat, own_flow, (heat + casing_loss) / power, casing_loss / (metal - ambient), path)
