"""The units in which a lab's signals are shown."""

from collections.abc import Callable
from typing import Any

from heliotwin.twin.units import ZERO_CELSIUS


def for_display(signal: str, si_unit: str) -> tuple[str, Callable[[Any], Any]]:
    """The unit, and the conversion to it."""
    if si_unit == "K":
        return "°C", lambda value: value - ZERO_CELSIUS
    pressure = ("bar", 1e5) if signal.startswith("co2") else ("mbar", 1e2)
    unit, size = {"W": ("kW", 1e3), "Pa": pressure}.get(si_unit, (si_unit, 1.0))
    return unit, lambda value: value / size
