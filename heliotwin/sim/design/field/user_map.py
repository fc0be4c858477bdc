"""A field from a user's map, whose points are brought onto our grid."""

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay, cKDTree

from heliotwin.interfaces.field_map import MapPoints
from heliotwin.sim.design.field.map_angles import reading_of
from heliotwin.sim.design.field.result import AZIMUTHS, ELEVATIONS, FieldDesign, annual_efficiency, look_up
from heliotwin.sim.design.field.sky import clear_year, design_sun
from heliotwin.sim.scenario.sections.field import FieldSettings
from heliotwin.twin.errors import InputError

_NEAR = np.radians(3)  # a sun this close to a point is covered by it
_WIDEST_HOLE = np.radians(25)  # between points, a sun is covered up to this far from the nearest
_MOST_UNCOVERED = 0.25  # of a year's direct irradiation
_ZERO_IS_BLANK = np.radians(15)  # above this elevation no field gives nothing
_LOWEST_POINT = np.radians(2)
_SHADING_SCALE = np.radians(10)  # a round fit to the modelled default field


def mapped_field(
    points: MapPoints, sha256: str, settings: FieldSettings, latitude: float, power: float, tower_height: float
) -> FieldDesign:
    """`latitude` is in radians."""
    reading = reading_of(points, settings, latitude)
    given, notes = _usable(points, *reading.angles(points))
    notes += _coverage(points, given, latitude)
    efficiency = _on_grid(*given)
    notes += _doubts(points, efficiency, latitude)

    design_efficiency = float(look_up(efficiency, *design_sun(latitude)))
    if design_efficiency < 0.02:
        raise InputError(f"{points.path} gives an efficiency of {design_efficiency:.1%} at equinox noon. Check it.")
    needed = power / (settings.design_dni * design_efficiency)
    mirror_area = settings.mirror_area or needed
    if abs(mirror_area / needed - 1) > 0.05:
        notes.append(
            f"With field.mirror_area, the map gives {mirror_area / needed:.0%} of the aperture's design power at "
            f"equinox noon. {needed:,.0f} m² would give all of it."
        )
    return FieldDesign(
        mirror_area=mirror_area,
        tower_height=tower_height,
        heliostat_count=None,
        positions=np.empty((0, 2)),
        heliostat_efficiency=np.empty(0),
        azimuths=AZIMUTHS,
        elevations=ELEVATIONS,
        efficiency=efficiency,
        design_efficiency=design_efficiency,
        annual_efficiency=annual_efficiency(efficiency, latitude),
        design_losses={},
        origin=f"{points.path}, read as azimuth from {reading.azimuth_zero} and {reading.vertical_angle}",
        map_sha256=sha256,
        notes=tuple(notes),
    )


def _usable(points: MapPoints, azimuths: np.ndarray, elevations: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Rows of azimuth, elevation and efficiency: each point once, above the horizon, on both sides of noon."""
    if (beyond := elevations > np.pi / 2 + 1e-3).any():
        raise InputError(
            f"{points.path}, line {points.lines[beyond][0]}: {points.vertical_angles[beyond][0]:g}° lies beyond the "
            "zenith. Check the order of the columns, and field.map_angle."
        )
    notes = []
    blank = (points.efficiencies == 0) & (elevations > _ZERO_IS_BLANK)
    if blank.any():
        notes.append(f"{points.path}: {blank.sum()} zeros with the sun above 15° are taken as cells without a value.")
    kept = ~blank & (elevations >= 0)
    values, lines = points.efficiencies[kept], points.lines[kept]
    places, first, place = np.unique([azimuths[kept], elevations[kept]], axis=1, return_index=True, return_inverse=True)
    place = place.ravel()
    if (clash := np.abs(values - values[first][place]) > 0.02).any():
        raise InputError(
            f"{points.path}, line {lines[clash][0]}: this position of the sun has another efficiency in line "
            f"{lines[first][place][clash][0]}. Keep one of them."
        )
    given = np.vstack([places, np.bincount(place, values) / np.bincount(place)])

    east = np.sin(given[0]) * np.cos(given[1])
    if len(east) and (east.min() > -0.02 or east.max() < 0.02):
        notes.append(f"{points.path} covers one side of noon only; the field is taken to be symmetric.")
        images = given[:, np.abs(np.sin(given[0])) > 1e-6] * [[-1], [1], [1]] + [[2 * np.pi], [0], [0]]
        given = np.hstack([given, images])
    return given, notes


def _sky_plane(azimuths: np.ndarray, elevations: np.ndarray) -> np.ndarray:
    """The sky seen from below, with distances from the zenith true."""
    return ((np.pi / 2 - elevations) * np.array([np.sin(azimuths), np.cos(azimuths)])).T


def _coverage(points: MapPoints, given: np.ndarray, latitude: float) -> list[str]:
    year = clear_year(latitude)
    known, wanted = _sky_plane(given[0], given[1]), _sky_plane(year.azimuths, year.elevations)
    if len(known) < 4:
        raise InputError(f"{points.path} has too few points above the horizon for a map.")
    distance = cKDTree(known).query(wanted)[0]
    among = Delaunay(known, qhull_options="QJ").find_simplex(wanted) >= 0
    missed = (distance > _NEAR) & ~(among & (distance < _WIDEST_HOLE))
    share = year.weights[missed].sum()
    if share < 0.005:
        return []
    elevations, azimuths = np.degrees(year.elevations[missed]), np.degrees(year.azimuths[missed])
    gap = (
        f"{points.path} does not cover {share:.1%} of a clear year's direct irradiation at latitude "
        f"{np.degrees(latitude):.1f}°, at elevations of {elevations.min():.0f}° to {elevations.max():.0f}° and "
        f"azimuths of {azimuths.min():.0f}° to {azimuths.max():.0f}° from north."
    )
    if share > _MOST_UNCOVERED:
        raise InputError(f"{gap} Check field.map_azimuth_zero and field.map_angle, or give a map for this site.")
    return [f"{gap} There the efficiency is filled in from the nearest points, and falls to zero at the horizon."]


def _on_grid(azimuths: np.ndarray, elevations: np.ndarray, values: np.ndarray) -> np.ndarray:
    levels = np.unique(elevations)
    if len(values) == len(levels) * len(np.unique(azimuths.round(9))):  # a full matrix
        rows = [np.interp(AZIMUTHS, azimuths[at], values[at], period=2 * np.pi) for at in elevations == levels[:, None]]
        held = np.array([np.interp(ELEVATIONS, levels, column) for column in np.transpose(rows)])
        return held * np.minimum(_unshaded(ELEVATIONS) / _unshaded(levels[0]), 1) if levels[0] > 0 else held

    # Straight lines between sparse points would cut off the bend that shading gives, so it is divided out first.
    high = elevations > _LOWEST_POINT
    known, levelled = _sky_plane(azimuths[high], elevations[high]), values[high] / _unshaded(elevations[high])
    rim = _sky_plane(np.radians(np.arange(0, 360, 5)), np.full(72, -0.01))
    at_rim = levelled[cKDTree(known).query(rim)[1]]
    interpolate = LinearNDInterpolator(np.vstack([known, rim]), np.append(levelled, at_rim))
    grid = np.meshgrid(AZIMUTHS[:-1], ELEVATIONS, indexing="ij")
    efficiency = interpolate(_sky_plane(grid[0].ravel(), grid[1].ravel())).reshape(grid[0].shape)
    return np.minimum(np.vstack([efficiency, efficiency[:1]]) * _unshaded(ELEVATIONS), values.max())


def _unshaded(elevations: np.ndarray) -> np.ndarray:
    """Roughly what shading leaves of a field's light."""
    return 1 - np.exp(-elevations / _SHADING_SCALE)


def _doubts(points: MapPoints, efficiency: np.ndarray, latitude: float) -> list[str]:
    """Warn of a map that looks upside down or back to front."""
    noon, _ = design_sun(latitude)
    low, middle, high = look_up(efficiency, noon, np.radians([7, 30, 83]))
    if low > high + 0.1:
        return [f"{points.path} gives more with the sun at 7° than at 83°. Check field.map_angle."]
    if abs(latitude) > np.radians(15) and look_up(efficiency, noon + np.pi, np.radians(30)) > middle + 0.05:
        return [
            f"{points.path} gives more with the sun on the pole's side than on the equator's. "
            "Check field.map_azimuth_zero, and that the map is for this hemisphere."
        ]
    return []
