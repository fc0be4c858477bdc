"""An insulated air duct."""

from heliotwin.fmus import ports
from heliotwin.fmus.model import NOT_NEGATIVE, Parameter
from heliotwin.fmus.models.heated_wall import HeatedWall
from heliotwin.fmus.ops import Value


class Duct(HeatedWall):
    """Air duct with friction, the thermal mass of its liner and a loss through its insulation."""

    casing_conductance = Parameter("W/K", 400.0, "From the liner to the outdoor air", NOT_NEGATIVE)

    heat_loss = ports.heat_loss()

    def step(self, dt: Value) -> None:
        self.heat_loss = self.heat_air_in_casing(dt, 0.0, self.casing_conductance)
