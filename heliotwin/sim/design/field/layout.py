"""Radially staggered places for heliostats."""

from collections.abc import Iterator

import numpy as np

from heliotwin.sim.design.field.geometry import Scene
from heliotwin.sim.scenario.sections.field import FieldSettings
from heliotwin.twin.errors import DesignError

MOST_PLACES = 500_000
_ZONE_GROWTH = 4 / 3  # once the pitch along a row has grown by this, a new zone closes it up again
_CLEARANCE = 1.02  # the least distance between pivots, in diagonals, so that mirrors cannot touch


def staggered_places(scene: Scene, settings: FieldSettings) -> np.ndarray:
    """Places (east, north) in front of the aperture, on its centre line and to the right of it."""
    rows, count = [], 0
    for radius, pitch, shifted in _rows(scene, settings):
        # Mirror images must keep their distance behind the tower too.
        angles = np.arange(pitch / 2 if shifted else 0, np.pi - pitch / 2, pitch)
        tilt, height = scene.aperture.tilt, scene.aperture.centre_height
        angles = angles[radius * np.cos(angles) * np.cos(tilt) + height * np.sin(tilt) > 0]
        bearings = scene.aperture.azimuth + angles
        rows.append(radius * np.column_stack([np.sin(bearings), np.cos(bearings)]))
        count += 2 * len(angles)
        if count > MOST_PLACES:
            raise DesignError(
                f"The land around a {height:.3g} m tower has more than {MOST_PLACES:,} places for heliostats of "
                f"{scene.heliostat.width:g} m × {scene.heliostat.height:g} m, too many to rank. Raise "
                "field.heliostat_width and field.heliostat_height, or lower field.outer_radius."
            )
    places = np.concatenate(rows) if rows else np.empty((0, 2))
    tower = scene.tower
    from_tower = np.hypot(places[:, 0] - tower.east, places[:, 1] - tower.north)
    return places[from_tower > (tower.diameter + scene.heliostat.diagonal) / 2]


def _rows(scene: Scene, settings: FieldSettings) -> Iterator[tuple[float, float, bool]]:
    """Each row's radius, its angular pitch, and whether it is shifted by half of that."""
    heliostat, height = scene.heliostat, scene.aperture.centre_height
    closest = _CLEARANCE * heliostat.diagonal
    chord = max(settings.azimuthal_spacing * heliostat.width, closest)
    radius = zone_start = max(settings.inner_radius * height, chord)
    shifted = False
    while radius <= settings.outer_radius * height:
        pitch = 2 * np.arcsin(chord / (2 * zone_start))
        yield radius, pitch, shifted
        in_line = max(settings.radial_spacing * heliostat.height * np.hypot(radius, height) / height, closest)
        if radius >= _ZONE_GROWTH * zone_start:
            # The pitches differ across a zone's border, so some heliostats there stand right behind others.
            radius = zone_start = radius + in_line
            shifted = False
        else:
            sideways = 2 * radius * np.sin(pitch / 4)
            radius += max(in_line / 2, np.sqrt(max(closest**2 - sideways**2, 0)))
            shifted = not shifted
