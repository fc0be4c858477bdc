"""The `hex` keys."""

from heliotwin.sim.scenario.sections.sources import SHARP
from heliotwin.sim.scenario.settings import ASSUMED, Section, option, quantity


class ExchangerSettings(Section):
    """The air-to-sCO2 heat exchanger."""

    approach: float = quantity(
        "40 K", "K", ("5 K", "150 K"), "Air outlet above CO2 inlet at design", ASSUMED, difference=True
    )
    conductance_correction: float = quantity(
        1, "1", (0.3, 3), "The conductance as built or fouled, over that for which the plant is sized", ASSUMED
    )
    air_resistance_share: float = quantity(
        0.85, "1", (0.05, 0.98), "The air side's share of the thermal resistance at design", ASSUMED
    )
    wall_time_constant: float = quantity(
        "55 s", "s", ("1 s", "1800 s"), "Heat capacity of the wall over the exchanger's UA", ASSUMED
    )
    heat_loss: float = quantity(0.005, "1", (0, 0.05), "Loss through the casing at design, over the duty", ASSUMED)
    pressure_loss: float = quantity(
        0.02, "1", (0, 0.2), "Share of the air pressure lost at design", f"the limit in {SHARP}, 5.3.3"
    )
    max_air_ratio: float = quantity(
        1.1, "1", (1, 2), "Most air for each kilogram of CO2, over design; beyond it the turbine inlet slides", ASSUMED
    )
    cells: int = option(10, "Cells along the flow; a change compiles the exchanger anew", ASSUMED, ge=2, le=60)
