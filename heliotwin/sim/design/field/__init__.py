"""The heliostat field: a layout and its efficiency over the sun's position."""

from heliotwin.sim.design.field.design import design_field
from heliotwin.sim.design.field.result import FieldDesign

__all__ = ["FieldDesign", "design_field"]
