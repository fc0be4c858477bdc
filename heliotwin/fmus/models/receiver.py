"""The cavity air receiver of SHARP-sCO2 D5.1, equations 7 to 10."""

from dataclasses import dataclass

from heliotwin.fmus import ports
from heliotwin.fmus.correlations import STEFAN_BOLTZMANN, radiated
from heliotwin.fmus.model import FRACTION, NOT_NEGATIVE, POSITIVE, Output, Parameter
from heliotwin.fmus.models.heated_wall import HeatedWall
from heliotwin.fmus.ops import Value


@dataclass(frozen=True)
class Cavity:
    """The loss coefficients of a cavity. The two refractory liners, roof and floor, count as one."""

    aperture_area: Value
    aperture_height: Value
    absorber_area: Value
    liner_area: Value
    liner_view_factor: Value
    absorptance: Value
    emittance: Value
    liner_absorptance: Value
    liner_emittance: Value
    convection_multiplier: Value

    @property
    def radiation(self) -> Value:
        """Equation 7, in W/K4."""
        opening = self.aperture_area / self.absorber_area
        absorber = self.emittance / (self.emittance + opening * (1 - self.emittance))
        return STEFAN_BOLTZMANN * self.aperture_area * (absorber + 2 * self.liner_emittance * self.liner_view_factor)

    @property
    def convection(self) -> Value:
        """Equation 8, in W/K. The liners see half the temperature difference."""
        natural = 11.037 * (self.absorber_area + 0.5 * self.liner_area)
        return self.convection_multiplier * (natural + 16.589 * self.aperture_height**0.8)

    @property
    def reflection(self) -> Value:
        """Equation 9, as a share of the power through the aperture."""
        by_liners = 2 * (1 - self.liner_absorptance) * self.liner_view_factor
        return (1 - self.absorptance) * self.aperture_area / self.absorber_area * (1 + by_liners)


class Receiver(HeatedWall):
    """Cavity air receiver with radiation, convection and reflection losses and thermal mass."""

    aperture_area = Parameter("m2", 37.0, "Area of the aperture", POSITIVE)
    aperture_height = Parameter("m", 6.1, "Height of the aperture", POSITIVE)
    absorber_area = Parameter("m2", 210.0, "Area of the tube panel", POSITIVE)
    liner_area = Parameter("m2", 105.0, "Area of roof and floor together", NOT_NEGATIVE)
    liner_view_factor = Parameter("1", 0.05, "View factor from one liner to the aperture", FRACTION)
    absorptance = Parameter("1", 0.95, "Solar absorptance of the tubes", FRACTION)
    emittance = Parameter("1", 0.9, "Thermal emittance of the tubes", (0.01, 1.0))
    liner_absorptance = Parameter("1", 0.2, "Solar absorptance of the liners", FRACTION)
    liner_emittance = Parameter("1", 0.5, "Thermal emittance of the liners", FRACTION)
    convection_multiplier = Parameter("1", 1.0, "Factor on the convection correlation", NOT_NEGATIVE)

    power = ports.power_input("Sunlight through the aperture", 25e6)

    radiation_loss = Output("W", "Thermal radiation through the aperture")
    convection_loss = Output("W", "Convection to the outdoor air")
    reflection_loss = Output("W", "Sunlight reflected out of the aperture")

    def step(self, dt: Value) -> None:
        cavity = Cavity(**{name: getattr(self, name) for name in Cavity.__dataclass_fields__})
        radiation, convection = self.loss_correction * cavity.radiation, self.loss_correction * cavity.convection
        ambient = self.ambient_temperature
        self.reflection_loss = cavity.reflection * self.power
        metal = self.heat_air(
            dt,
            gain=self.power - self.reflection_loss,
            loss=lambda t: radiated(radiation, t, ambient) + convection * (t - ambient),
            loss_slope=lambda t: 4 * radiation * t * t * t + convection,
        )
        self.radiation_loss = radiated(radiation, metal, ambient)
        self.convection_loss = convection * (metal - ambient)
