"""Where the sun stands over a year, and how much a clear sky gives there. Angles are in radians."""

from typing import NamedTuple

import numpy as np

OBLIQUITY = np.radians(23.44)


class SunPath(NamedTuple):
    azimuths: np.ndarray  # clockwise from north
    elevations: np.ndarray
    weights: np.ndarray  # shares of the year's direct irradiation


def direction(azimuth: np.ndarray | float, elevation: np.ndarray | float) -> np.ndarray:
    """The unit vector (east, north, up)."""
    return np.array([np.sin(azimuth) * np.cos(elevation), np.cos(azimuth) * np.cos(elevation), np.sin(elevation)])


def design_sun(latitude: float) -> tuple[float, float]:
    """Azimuth and elevation at equinox noon."""
    return (np.pi if latitude >= 0 else 0.0), np.pi / 2 - abs(latitude)


def declination(latitude: float, azimuth: np.ndarray, elevation: np.ndarray) -> np.ndarray:
    """The declination at which the sun would pass through a point of the sky."""
    _, north, up = direction(azimuth, elevation)
    return np.arcsin(np.clip(north * np.cos(latitude) + up * np.sin(latitude), -1, 1))


def clear_sky_dni(elevation: np.ndarray) -> np.ndarray:
    """W/m², by eq. 1 of "System modelling and optimisation of a particle-based CSP system" (G3P3)."""
    return 1618 * np.exp(-0.606 / np.maximum(np.sin(elevation), 1e-9) ** 0.491)


def clear_year(latitude: float, days: int = 24, times: int = 48) -> SunPath:
    """Sample a year at `days` dates from solstice to solstice and `times` times from sunrise to sunset."""
    season = np.pi * ((np.arange(days)[:, None] + 0.5) / days - 0.5)
    tilt = np.arcsin(np.sin(OBLIQUITY) * np.sin(season))
    sunset = np.arccos(np.clip(-np.tan(latitude) * np.tan(tilt), -1, 1))
    hour = sunset * ((2 * np.arange(times) + 1) / times - 1)
    east = -np.cos(tilt) * np.sin(hour)
    north = np.sin(tilt) * np.cos(latitude) - np.cos(tilt) * np.cos(hour) * np.sin(latitude)
    up = np.sin(tilt) * np.sin(latitude) + np.cos(tilt) * np.cos(hour) * np.cos(latitude)
    elevations = np.arcsin(np.clip(up, -1, 1))
    weights = clear_sky_dni(elevations) * sunset
    day = weights > 0
    return SunPath(np.arctan2(east, north)[day] % (2 * np.pi), elevations[day], weights[day] / weights.sum())
