"""What the angles of a user's map mean: as the file or a key states it, or as the sun's path shows it."""

from typing import NamedTuple

import numpy as np

from heliotwin.interfaces.field_map import MapPoints
from heliotwin.sim.design.field.sky import OBLIQUITY, declination, design_sun
from heliotwin.sim.scenario.sections.field import FieldSettings
from heliotwin.twin.errors import InputError

# Room for a map that was made a few degrees north or south of the site.
_BESIDE_PATH = np.radians(5)


class Reading(NamedTuple):
    azimuth_zero: str
    vertical_angle: str

    def angles(self, points: MapPoints) -> tuple[np.ndarray, np.ndarray]:
        """Azimuths from north and elevations, in radians."""
        azimuths = points.azimuths + (180 if self.azimuth_zero == "south" else 0)
        elevations = 90 - points.vertical_angles if self.vertical_angle == "zenith" else points.vertical_angles
        return np.radians(azimuths.round(4) % 360), np.radians(elevations.round(4))


def reading_of(points: MapPoints, settings: FieldSettings, latitude: float) -> Reading:
    """Raises InputError unless exactly one reading is left."""
    zeros = _stated(points, "map_azimuth_zero", settings.map_azimuth_zero, points.azimuth_zero) or ["north", "south"]
    verticals = _stated(points, "map_angle", settings.map_angle, points.vertical_angle) or ["elevation", "zenith"]
    readings = [Reading(zero, vertical) for zero in zeros for vertical in verticals]
    readings = [reading for reading in readings if _reaches_noon(reading, points, latitude)] or readings

    on_path = [_share_on_path(reading, points, latitude) for reading in readings]
    if max(on_path) > 0.95:
        readings = [reading for reading, share in zip(readings, on_path, strict=True) if share > 0.8]

    questions = []
    if len({reading.azimuth_zero for reading in readings}) > 1:
        questions.append("whether azimuth 0 is north or south (set field.map_azimuth_zero)")
    if len({reading.vertical_angle for reading in readings}) > 1:
        questions.append("whether its other angle is the elevation or the zenith angle (set field.map_angle)")
    if questions:
        raise InputError(
            f"{points.path} does not show {', nor '.join(questions)}. "
            "SolarPILOT's table in PySAM counts from south and gives zenith angles."
        )
    return readings[0]


def _stated(points: MapPoints, key: str, by_key: str | None, by_file: str | None) -> list[str]:
    if by_key and by_file and by_key != by_file:
        raise InputError(f"field.{key} is '{by_key}', but {points.path} says '{by_file}'. Correct one of them.")
    return [stated for stated in [by_key or by_file] if stated]


def _reaches_noon(reading: Reading, points: MapPoints, latitude: float) -> bool:
    """Outside the tropics, a map without a point near the noon sun's azimuth is of no use."""
    azimuths, _ = reading.angles(points)
    return abs(latitude) < OBLIQUITY or bool(np.cos(azimuths - design_sun(latitude)[0]).max() > 0.7)


def _share_on_path(reading: Reading, points: MapPoints, latitude: float) -> float:
    return float(np.mean(np.abs(declination(latitude, *reading.angles(points))) < OBLIQUITY + _BESIDE_PATH))
