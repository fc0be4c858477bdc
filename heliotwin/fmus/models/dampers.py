"""The dampers that route hot air between the heat sources, the store and the exchanger."""

from heliotwin.fmus import ops, ports
from heliotwin.fmus.model import Model, Output
from heliotwin.fmus.ops import Value


class Dampers(Model):
    """Sends hot air to the exchanger first; the store takes the surplus or gives the shortfall."""

    supply_flow = ports.air_flow("Hot air from the receiver and the heater", 140.0)
    demand_flow = ports.air_flow("Air that the exchanger is to get", 70.0)

    direct_flow = Output("kg/s", "From the sources straight to the exchanger")
    charge_flow = Output("kg/s", "From the sources into the store")
    discharge_flow = Output("kg/s", "From the store to the exchanger")
    storage_flow = Output("kg/s", "Through the store: positive in a charge")

    def step(self, dt: Value) -> None:
        self.direct_flow = ops.minimum(self.supply_flow, self.demand_flow)
        self.charge_flow = self.supply_flow - self.direct_flow
        self.discharge_flow = self.demand_flow - self.direct_flow
        self.storage_flow = self.supply_flow - self.demand_flow
