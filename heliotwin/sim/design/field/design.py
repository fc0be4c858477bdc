"""Design a field from the model or from a user's map, through the cache."""

import math
from pathlib import Path

from heliotwin.sim.design.field.result import FieldDesign
from heliotwin.sim.scenario.sections.field import OPERATING_KEYS, FieldSettings
from heliotwin.twin.cache import cached_result, code_key, content_key
from heliotwin.twin.errors import DesignError

_HIGHEST_LATITUDE = 75.0


def design_field(
    settings: FieldSettings, latitude: float, power: float, aperture_width: float, aperture_height: float
) -> FieldDesign:
    """The field that sends `power` (W) through the aperture (m) at equinox noon. `latitude` is in degrees."""
    _check(latitude, power, aperture_width, aperture_height)
    tower_height = settings.tower_height or usual_tower_height(power)
    site = math.radians(latitude)

    def compute() -> FieldDesign:
        from heliotwin.sim.design.field.model import model_field, scene_of  # loads scipy

        scene = scene_of(settings, site, tower_height, aperture_width, aperture_height)
        return model_field(settings, site, power, scene)

    hardware = {key: value for key, value in settings if key not in OPERATING_KEYS}
    sizes = [float(value) for value in (latitude, power, aperture_width, aperture_height)]
    key = content_key(hardware, sizes, code_key(Path(__file__).parent, libraries=("numpy", "scipy")))
    return cached_result("field", key, compute)


def usual_tower_height(power: float) -> float:
    """Fields of one aperture flux are similar in shape, so their lengths grow with the root of the power."""
    return 100.0 * math.sqrt(power / 50e6)


def _check(latitude: float, power: float, width: float, height: float) -> None:
    if not abs(latitude) <= _HIGHEST_LATITUDE:
        raise DesignError(
            f"A field is sized at equinox noon, when the sun is too low at latitude {latitude:g}°. "
            f"Choose a site within {_HIGHEST_LATITUDE:g}° of the equator."
        )
    for name, value in (("design power", power), ("aperture's width", width), ("aperture's height", height)):
        if not 0 < value < math.inf:
            raise DesignError(f"The field's {name} is {value:g}, but must be a positive number.")
