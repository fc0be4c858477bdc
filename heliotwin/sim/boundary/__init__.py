"""What the outside world does to the plant: weather, sun and PV yield, at any step."""

from heliotwin.interfaces.weather.series import Site
from heliotwin.sim.boundary.conditions import boundary_conditions
from heliotwin.sim.boundary.signals import SIGNALS, Boundary

__all__ = ["SIGNALS", "Boundary", "Site", "boundary_conditions"]
