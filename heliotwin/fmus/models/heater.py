"""The electric air heater."""

from heliotwin.fmus import ops, ports
from heliotwin.fmus.model import FRACTION, NOT_NEGATIVE, Output, Parameter
from heliotwin.fmus.models.heated_wall import HeatedWall
from heliotwin.fmus.ops import Value


class Heater(HeatedWall):
    """Electric air heater with a supply loss, a casing loss and the thermal mass of its elements."""

    supply_efficiency = Parameter("1", 0.965, "Share of the electric power that reaches the elements", FRACTION)
    casing_conductance = Parameter("W/K", 400.0, "From the elements to the outdoor air", NOT_NEGATIVE)

    power = ports.power_input("Electric power", 20e6)

    supply_loss = Output("W", "Loss in the transformer and the power controller")
    heat_loss = ports.heat_loss()

    def step(self, dt: Value) -> None:
        self.supply_loss = ops.minimum(self.loss_correction * (1 - self.supply_efficiency), 1) * self.power
        self.heat_loss = self.heat_air_in_casing(dt, self.power - self.supply_loss, self.casing_conductance)
