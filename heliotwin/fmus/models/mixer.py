"""Two air streams made one."""

from heliotwin.fmus import ports
from heliotwin.fmus.correlations import TINY_FLOW
from heliotwin.fmus.fluids import air
from heliotwin.fmus.model import Model, Output
from heliotwin.fmus.ops import Value


class Mixer(Model):
    """Adiabatic mixing of two air streams. With no flow it shows the first stream's temperature."""

    first_flow = ports.air_flow("First stream", 1.0)
    first_temperature = ports.air_temperature("First stream")
    second_flow = ports.air_flow("Second stream")
    second_temperature = ports.air_temperature("Second stream")

    flow = Output("kg/s", "Mixed stream")
    temperature = Output("K", "Mixed stream")

    def start(self) -> None:
        self.step(0.0)

    def step(self, dt: Value) -> None:
        self.flow = self.first_flow + self.second_flow
        first, second = air.enthalpy(self.first_temperature), air.enthalpy(self.second_temperature)
        self.temperature = air.temperature(first + (second - first) * self.second_flow / (self.flow + TINY_FLOW))
