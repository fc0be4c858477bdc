"""The layouts: each leads the CO2 from the turbine inlet through its components and back.

Pressures and temperatures passed as `near_...` are only starting values for the solver.
"""

from collections.abc import Callable

from heliotwin.sim.design.cycle.components import Parts


def simple(parts: Parts, low_pressure: float) -> None:
    high_pressure, coldest = parts.settings.turbine_inlet_pressure, parts.settings.compressor_inlet_temperature
    start = parts.turbine_inlet()
    stream = parts.turbine("turbine", start, near_pressure=low_pressure)
    stream, recuperate = parts.recuperator("recuperator", stream, near_temperature=coldest + 70)
    stream = parts.cooler("cooler", stream, low_pressure)
    stream = parts.compressor("main compressor", stream, near_pressure=high_pressure, sets_inventory=True)
    parts.heater("primary exchanger", recuperate(stream), start)


def recompression(parts: Parts, low_pressure: float) -> None:
    high_pressure, coldest = parts.settings.turbine_inlet_pressure, parts.settings.compressor_inlet_temperature
    start = parts.turbine_inlet()
    stream = parts.turbine("turbine", start, near_pressure=low_pressure)
    stream, recuperate_hot = parts.recuperator("hot recuperator", stream, near_temperature=coldest + 190)
    stream, recuperate_cold = parts.recuperator("cold recuperator", stream, near_temperature=coldest + 70)
    main, branch = parts.splitter("splitter", stream)
    main = parts.cooler("cooler", main, low_pressure)
    main = parts.compressor("main compressor", main, near_pressure=high_pressure, sets_inventory=True)
    main = recuperate_cold(main)
    branch = parts.compressor("recompressor", branch, near_pressure=high_pressure, sets_inventory=False)
    parts.heater("primary exchanger", recuperate_hot(parts.mixer("mixer", main, branch)), start)


LAYOUTS: dict[str, Callable[[Parts, float], None]] = {"simple": simple, "recompression": recompression}
