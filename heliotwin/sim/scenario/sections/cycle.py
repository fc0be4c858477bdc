"""The `cycle` keys: the sCO2 power block."""

from typing import Literal

from heliotwin.sim.scenario.sections.sources import HELLER, SHARP
from heliotwin.sim.scenario.settings import ASSUMED, Section, option, quantity

_HELLER = f"{HELLER}, Table 2"


class CycleSettings(Section):
    """The sCO2 cycle with its dry cooler."""

    layout: Literal["recompression", "simple"] = option("recompression", "Cycle layout", f"{SHARP}, section 2.2")
    capacity: float = quantity(
        "10 MW",
        "W",
        ("1 kW", "1000 MW"),
        "Electric power at design, net of compressors, drives and cooler fans",
        f"{SHARP}, Table 2",
    )
    turbine_inlet_temperature: float = quantity(
        "680 degC", "K", ("500 degC", "800 degC"), "Turbine inlet temperature at design", f"{SHARP}, Figure 9"
    )
    turbine_inlet_pressure: float = quantity(
        "250 bar", "Pa", ("150 bar", "320 bar"), "Turbine inlet pressure at design", ASSUMED
    )
    design_ambient_temperature: float = quantity(
        "25 degC", "K", ("0 degC", "45 degC"), "Air temperature for which the cooler is sized", ASSUMED
    )
    compressor_inlet_temperature: float = quantity(
        "40 degC",
        "K",
        ("20 degC", "65 degC"),
        "Main compressor inlet temperature at design, which the fans also hold in colder weather",
        f"{SHARP}, section 2.3",
    )
    compressor_inlet_pressure: float | None = quantity(
        None,
        "Pa",
        ("50 bar", "140 bar"),
        "Main compressor inlet pressure at design; if not given, that at which the inlet has the critical density",
        ASSUMED,
    )
    split: float | None = quantity(
        None,
        "1",
        (0.05, 0.55),
        "Share of the flow through the recompressor at design; if not given, the most efficient",
        f"{SHARP}, section 5.3.5",
    )

    turbine_efficiency: float = quantity(
        0.915, "1", (0.6, 1), "Isentropic efficiency of the turbine at design", _HELLER
    )
    compressor_efficiency: float = quantity(
        0.859, "1", (0.6, 1), "Isentropic efficiency of each compressor at design", _HELLER
    )
    generator_efficiency: float = quantity(
        0.985,
        "1",
        (0.8, 1),
        "Efficiency from turbine shaft to terminals: bearings, generator and any converter",
        _HELLER,
    )
    motor_efficiency: float = quantity(
        0.958, "1", (0.8, 1), "Efficiency of the drives of compressors and fans", _HELLER
    )
    max_speed: float = quantity(
        1.1, "1", (1, 1.3), "Highest speed of turbine and recompressor over their design speed", ASSUMED
    )

    recuperator_approach: float = quantity(
        "10 K",
        "K",
        ("2 K", "60 K"),
        "Least temperature difference in each recuperator at design",
        ASSUMED,
        difference=True,
    )
    recuperator_approach_at: Literal["pinch", "ends"] = option(
        "pinch", "Where that difference is measured: anywhere along the recuperator, or only at its ends", ASSUMED
    )
    recuperator_hot_pressure_loss: float = quantity(
        0.02, "1", (0, 0.06), "Share of its inlet pressure lost on the low-pressure side of each recuperator", _HELLER
    )
    recuperator_cold_pressure_loss: float = quantity(
        0.03, "1", (0, 0.06), "Share of its inlet pressure lost on the high-pressure side of each recuperator", _HELLER
    )
    heater_pressure_loss: float = quantity(
        0.02, "1", (0, 0.06), "Share of its inlet pressure lost on the CO2 side of the primary exchanger", _HELLER
    )
    cooler_pressure_loss: float = quantity(
        0.006, "1", (0, 0.06), "Share of its inlet pressure lost on the CO2 side of the cooler", _HELLER
    )

    cooler_effectiveness: float = quantity(
        0.65,
        "1",
        (0.3, 0.9),
        "Warming of the cooling air at design over the most possible; higher means less air and more surface",
        ASSUMED,
    )
    fan_pressure_rise: float = quantity(
        "5 mbar", "Pa", ("0 mbar", "20 mbar"), "Pressure loss of the cooling air at design", _HELLER
    )
    fan_efficiency: float = quantity(0.873, "1", (0.3, 1), "Isentropic efficiency of the cooler's fans", _HELLER)
    ambient_pressure: float | None = quantity(
        None,
        "Pa",
        ("450 hPa", "1100 hPa"),
        "Pressure of the cooling air, which sets its density",
        "the standard atmosphere at the site's elevation",
    )

    min_load: float = quantity(
        0.4, "1", (0.3, 1), "Lowest net power in operation, over the capacity", f"{SHARP}, section 4.1"
    )
    ramp_rate: float = quantity(
        "10 %/min", "1/s", ("0.5 %/min", "600 %/min"), "Fastest change of load, as a share of design", ASSUMED
    )
    startup_time: float = quantity(
        "30 min", "s", ("0 min", "360 min"), "Duration of a cold start", "default of SAM's molten salt tower"
    )
    startup_heat: float = quantity(
        "12 min", "s", ("0 min", "180 min"), "Heat of a cold start, as time at the design heat input", ASSUMED
    )
    cooldown_time: float = quantity(
        "8 h", "s", ("0.1 h", "200 h"), "Time constant with which the stopped block cools", ASSUMED
    )
    recuperator_lag: float = quantity(
        "6 min",
        "s",
        ("0.1 min", "60 min"),
        "Time constant with which the CO2's return temperature follows a change",
        ASSUMED,
    )
