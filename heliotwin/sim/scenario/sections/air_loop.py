"""The `air_loop` keys."""

from heliotwin.sim.scenario.sections.sources import HELLER, SHARP
from heliotwin.sim.scenario.settings import ASSUMED, Section, quantity


class AirLoopSettings(Section):
    """Ducts and blowers."""

    pressure: float = quantity(
        "1.013 bar", "Pa", ("0.5 bar", "10 bar"), "Absolute pressure of the loop", f"'1+ bar' in {SHARP}, Table 4"
    )
    max_flow_ratio: float = quantity(
        1.25, "1", (1, 2), "Most air through the receiver or the heater, over its design flow", ASSUMED
    )
    duct_velocity: float = quantity("30 m/s", "m/s", ("5 m/s", "80 m/s"), "Air speed in the ducts at design", ASSUMED)
    ground_length: float = quantity(
        "30 m", "m", ("1 m", "1000 m"), "Length of each duct at ground level; two also climb the tower", ASSUMED
    )
    friction_factor: float = quantity(0.015, "1", (0, 0.1), "Darcy friction factor of the ducts", ASSUMED)
    fitting_loss: float = quantity(1.5, "1", (0, 30), "Bends and dampers of each duct, in dynamic pressures", ASSUMED)
    duct_transmittance: float = quantity(
        "0.3 W/(m2.K)", "W/(m2.K)", (0, "5 W/(m2.K)"), "Heat loss through the ducts' insulation", ASSUMED
    )
    liner_heat_capacity: float = quantity(
        "10 kJ/(m2.K)",
        "J/(m2.K)",
        ("0.1 kJ/(m2.K)", "200 kJ/(m2.K)"),
        "Heat capacity of the ducts' liners, by area",
        ASSUMED,
    )
    header_lag: float = quantity(
        "30 s",
        "s",
        ("1 s", "1800 s"),
        "Time constant of the cold header at the largest flow; at least one step is used",
        ASSUMED,
    )
    blower_efficiency: float = quantity(0.8, "1", (0.3, 1), "Isentropic efficiency of the blowers", ASSUMED)
    motor_efficiency: float = quantity(0.958, "1", (0.5, 1), "Efficiency of the blowers' drives", f"{HELLER}, Table 2")
