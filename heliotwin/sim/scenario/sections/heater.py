"""The `heater` keys."""

from typing import Literal

from heliotwin.sim.scenario.sections.sources import SHARP
from heliotwin.sim.scenario.settings import ASSUMED, Section, option, quantity


class HeaterSettings(Section):
    """The electric air heater."""

    capacity: float | None = quantity(
        None,
        "W",
        ("0 MW", "5000 MW"),
        "Heat to the air at design; if unset, the cycle's heat input, or none without PV; 0 for no heater",
        f"{SHARP}, Table 3",
    )
    arrangement: Literal["parallel", "series"] = option(
        "parallel", "Beside the receiver, or after it", f"{SHARP}, section 4.1"
    )
    outlet_temperature: float = quantity(
        "850 degC", "K", ("550 degC", "950 degC"), "Air at the outlet; in series, its upper limit", f"{SHARP}, Table 4"
    )
    efficiency: float = quantity(
        0.95, "1", (0.5, 1), "Heat to the air over electric power, at design", f"the limit in {SHARP}, 5.3.4"
    )
    casing_loss_share: float = quantity(
        0.3, "1", (0, 1), "Share of the design loss that goes through the casing; the rest is in the supply", ASSUMED
    )
    metal_excess: float = quantity(
        "100 K", "K", ("10 K", "250 K"), "Element temperature above the outlet air at design", ASSUMED, difference=True
    )
    specific_heat_capacity: float = quantity(
        "0.5 kJ/(kW.K)",
        "J/(W.K)",
        ("0.01 kJ/(kW.K)", "20 kJ/(kW.K)"),
        "Heat capacity of elements and their supports, by rating",
        ASSUMED,
    )
    pressure_loss: float = quantity(
        0.02, "1", (0, 0.2), "Share of the air pressure lost at design", f"the limit in {SHARP}, 5.3.4"
    )
    min_load: float = quantity(0.2, "1", (0.02, 0.9), "Least power, over the rating", f"{SHARP}, section 4.1")
