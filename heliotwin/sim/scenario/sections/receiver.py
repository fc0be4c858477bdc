"""The `receiver` keys."""

from heliotwin.sim.scenario.sections.sources import HELLER, SHARP
from heliotwin.sim.scenario.settings import ASSUMED, Section, quantity


class ReceiverSettings(Section):
    """The cavity air receiver."""

    solar_multiple: float = quantity(
        2, "1", (0.1, 8), "Heat to the air at design over the cycle's heat input", f"{SHARP}, Table 2"
    )
    outlet_temperature: float = quantity(
        "800 degC", "K", ("550 degC", "950 degC"), "Air at the outlet, and so the hot store", f"{SHARP}, Table 4"
    )
    aperture_flux: float = quantity(
        "1350 kW/m2",
        "W/m2",
        ("300 kW/m2", "3000 kW/m2"),
        "Mean irradiance on the aperture at design",
        f"middle of the range in {SHARP}, Table 4",
    )
    aperture_aspect: float = quantity(1, "1", (0.3, 3), "Height of the aperture over its width", ASSUMED)
    absorber_flux: float = quantity(
        "250 kW/m2", "W/m2", ("30 kW/m2", "1000 kW/m2"), "Mean irradiance on the tube panel at design", ASSUMED
    )
    metal_excess: float = quantity(
        "100 K", "K", ("10 K", "250 K"), "Tube temperature above the outlet air at design", ASSUMED, difference=True
    )
    absorptance: float = quantity(0.95, "1", (0.3, 1), "Solar absorptance of the tubes", f"{HELLER}, Table A.1")
    emittance: float = quantity(0.9, "1", (0.05, 1), "Thermal emittance of the tubes", f"{HELLER}, Table A.1")
    liner_absorptance: float = quantity(0.2, "1", (0, 1), "Solar absorptance of the refractory liners", ASSUMED)
    liner_emittance: float = quantity(0.5, "1", (0, 1), "Thermal emittance of the refractory liners", ASSUMED)
    convection_multiplier: float = quantity(1, "1", (0, 10), "Factor on the convection loss", f"{SHARP}, equation 8")
    areal_heat_capacity: float = quantity(
        "55 kJ/(m2.K)",
        "J/(m2.K)",
        ("1 kJ/(m2.K)", "1000 kJ/(m2.K)"),
        "Heat capacity of tubes, headers and liners, by panel area",
        ASSUMED,
    )
    pressure_loss: float = quantity(
        0.02, "1", (0, 0.2), "Share of the air pressure lost at design", f"the limit in {SHARP}, 5.3.2"
    )
    min_load: float = quantity(
        0.25, "1", (0.05, 0.9), "Least power through the aperture, over design", f"{SHARP}, 5.2 (4.1 has 20 %)"
    )
    max_load: float = quantity(
        1.15, "1", (1, 1.5), "Most power through the aperture, over design", f"{HELLER}, Table A.1"
    )
