"""What a cycle must not do: impossible designs are refused, and operation beyond a machine's limits is noted."""

import numpy as np

from heliotwin.sim.design.cycle import co2, correlations
from heliotwin.sim.design.cycle.loop import Trip
from heliotwin.sim.design.cycle.results import CycleMap
from heliotwin.sim.scenario.sections.cycle import CycleSettings
from heliotwin.twin.errors import DesignError
from heliotwin.twin.units import ZERO_CELSIUS

LEAST_SUPERHEAT = 1.0
LEAST_PRESSURE_RATIO = 1.3
# Assumed: the high-pressure side is rated this much above its design pressure.
PRESSURE_MARGIN = 0.1


def celsius(temperature: float) -> str:
    return f"{temperature - ZERO_CELSIUS:.4g} °C"


def describe_point(conditions: np.ndarray) -> str:
    flow, inlet, ambient = conditions[:3]
    return f"at {flow:.0%} flow, {celsius(inlet)} at the turbine inlet and {celsius(ambient)} ambient"


def check_specification(settings: CycleSettings, low_pressure: float) -> None:
    """Refuse what is impossible before anything is solved."""
    coldest = settings.compressor_inlet_temperature
    if coldest <= settings.design_ambient_temperature:
        raise DesignError(
            f"cycle: the cooler cannot bring CO2 to {celsius(coldest)} with air at "
            f"{celsius(settings.design_ambient_temperature)}. Set cycle.compressor_inlet_temperature about 15 K above "
            "cycle.design_ambient_temperature."
        )
    if _condenses(np.array(coldest), np.array(low_pressure)):
        raise DesignError(
            f"cycle: CO2 at {celsius(coldest)} and {low_pressure / 1e5:.1f} bar is liquid or about to condense at the "
            f"main compressor's inlet. Set cycle.compressor_inlet_temperature above the critical 31 °C, or "
            "cycle.compressor_inlet_pressure below the vapour pressure."
        )
    if settings.turbine_inlet_pressure < LEAST_PRESSURE_RATIO * low_pressure:
        raise DesignError(
            f"cycle: the turbine has too little pressure to expand, with "
            f"{settings.turbine_inlet_pressure / 1e5:.0f} bar at its inlet and {low_pressure / 1e5:.0f} bar at the "
            "main compressor's. Raise cycle.turbine_inlet_pressure or lower cycle.compressor_inlet_pressure."
        )
    if settings.layout == "simple" and settings.split is not None:
        raise DesignError("cycle.split: the simple layout has no recompressor. Remove the key or change cycle.layout.")


def check_design(design: Trip) -> None:
    for name, readings in design.readings.items():
        if "pinch" in readings and readings["pinch"].item() <= 0:
            raise DesignError(
                f"cycle: the temperatures in the {name} cross by {-readings['pinch'].item():.1f} K. Raise "
                "cycle.recuperator_approach, or set cycle.recuperator_approach_at to pinch."
            )
        if "duty" in readings and readings["duty"].item() <= 0:
            raise DesignError(
                f"cycle: the {name} would have to pass heat from cold to hot. Lower cycle.recuperator_approach, "
                "cycle.split or the pressure ratio, or raise cycle.turbine_inlet_temperature."
            )
    if design.net_power.item() <= 0:
        raise DesignError(
            "cycle: compressors and fans take all the turbine's power. Raise the efficiencies or "
            "cycle.turbine_inlet_temperature, or lower the pressure losses and cycle.fan_pressure_rise."
        )


def check_operation(points: Trip, design: Trip) -> list[str]:
    """Refuse condensation at a compressor, and return a note on each limit that some of the points break."""
    notes = []

    def note(excess: np.ndarray, what: str) -> None:
        if count := np.count_nonzero(excess > 0):
            worst = describe_point(points.conditions[:, np.argmax(excess)])
            notes.append(
                f"Cycle: {what} at {count} of {excess.size} map points, most {worst}. "
                "Real hardware could not run there as mapped."
            )

    for name, readings in points.readings.items():
        if "flow_coefficient" not in readings:
            continue
        if (wet := _condenses(readings["suction_temperature"], readings["suction_pressure"])).any():
            where = describe_point(points.conditions[:, np.argmax(wet)])
            raise DesignError(
                f"cycle: CO2 would condense at the {name}'s inlet {where}. "
                "Raise cycle.compressor_inlet_temperature or lower cycle.compressor_inlet_pressure."
            )
        note(correlations.SURGE_FLOW_COEFFICIENT - readings["flow_coefficient"], f"the {name} surges")
        note(readings["flow_coefficient"] - correlations.CHOKE_FLOW_COEFFICIENT, f"the {name} chokes")
    excess = _highest_pressure(points) / _highest_pressure(design) - 1
    note(excess - PRESSURE_MARGIN, f"the highest pressure is more than {PRESSURE_MARGIN:.0%} above design")
    return notes


def check_load_control(table: CycleMap) -> list[str]:
    """Return a note if there is a part of the map where the flow cannot set the power."""
    gain = np.diff(table.flows[:, None, None] * table.net_work, axis=0, prepend=0)
    if gain.min() > 0:
        return []
    flow, inlet, ambient = np.unravel_index(gain.argmin(), gain.shape)
    worst = np.array([table.flows[flow], table.inlet_temperatures[inlet], table.ambient_temperatures[ambient]])
    return [
        f"Cycle: more flow gives less net power at {np.count_nonzero(gain <= 0)} of {gain.size} map points, "
        f"most {describe_point(worst)}."
    ]


def _highest_pressure(trip: Trip) -> np.ndarray:
    return np.max([stream.pressure for stream in trip.streams.values()], axis=0)


def _condenses(temperature: np.ndarray, pressure: np.ndarray) -> np.ndarray:
    return (temperature <= co2.CRITICAL_TEMPERATURE) & (
        pressure >= co2.saturation_pressure(temperature - LEAST_SUPERHEAT)
    )
