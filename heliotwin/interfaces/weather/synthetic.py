"""A seeded, synthetic hourly year for Ouarzazate that meets the monthly figures of a typical year."""

import numpy as np
from scipy.optimize import brentq
from scipy.signal import lfilter

from heliotwin.interfaces.weather.curve import resample
from heliotwin.interfaces.weather.series import TYPICAL_YEAR, Site, Weather, year_start
from heliotwin.interfaces.weather.sun import beam_share, extraterrestrial, sun_vectors
from heliotwin.twin.units import HOUR, ZERO_CELSIUS

# Monthly figures of the typical year for 30.964 N, 6.924 W that is published with SHIPcal.
DNI_KWH = np.array([253, 203, 273, 273, 277, 237, 212, 207, 221, 221, 228, 223])
GHI_KWH = np.array([132, 136, 201, 224, 250, 241, 241, 225, 190, 163, 130, 119])
CELSIUS = np.array([9.4, 12.0, 16.4, 19.1, 23.4, 27.7, 31.5, 29.9, 25.3, 20.6, 14.0, 10.1])
WIND_SPEED = np.array([2.1, 2.4, 3.2, 3.9, 3.8, 3.3, 3.3, 3.1, 3.0, 2.5, 2.3, 1.9])

# Assumed, like all that shapes the days: clean winter air and dusty summers.
_TRANSMITTANCE = np.array([0.88, 0.86, 0.855, 0.83, 0.80, 0.735, 0.69, 0.71, 0.78, 0.83, 0.865, 0.875])
_UNABSORBED = 0.88  # share of the beam outside the bands that even a short path takes out
_MONTH_HOURS = 24 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_MONTH_EDGES = np.concatenate([[0], np.cumsum(_MONTH_HOURS)])
_HOURS = 8760
_PARTS = 6  # of an hour, for the mean of the clear sky


def synthetic_year(site: Site, seed: int) -> Weather:
    """Clear skies dimmed by clouds that last hours to days, with as many as each month's DNI asks for."""
    random = np.random.default_rng(seed)
    start = year_start(TYPICAL_YEAR) - site.utc_offset * HOUR
    times = start + (np.arange(_HOURS * _PARTS) + 0.5) * HOUR / _PARTS
    sun_up = np.maximum(sun_vectors(times, site)[:, 2], 0)
    haze = _through_months(_TRANSMITTANCE) + 0.012 * np.clip(_red_noise(random, 72), -1.5, 1)
    clear = _UNABSORBED * extraterrestrial(times) * beam_share(sun_up, np.repeat(haze, _PARTS))

    cloudiness = 0.85 * _red_noise(random, 30) + 0.53 * _red_noise(random, 2)
    sunny = _sunny_share(cloudiness, _hourly(clear))
    dni = sunny * _hourly(clear)
    beam = sunny * _hourly(clear * sun_up)
    # Broken cloud scatters the most light; a clear sky and a thick overcast scatter less.
    diffuse = _hourly(sun_up**0.8) * (1 + 1.6 * (1 - sunny) + 3 * sunny * (1 - sunny))
    diffuse *= np.repeat((1e3 * GHI_KWH - _monthly_sums(beam)) / _monthly_sums(diffuse), _MONTH_HOURS)

    solar_hour = (np.arange(_HOURS) + 0.5 + site.longitude / 15 - site.utc_offset) % 24
    angle = 2 * np.pi * (solar_hour - 15.5) / 24
    swing = 3.5 + 3.5 * lfilter([1 / 12], [1, -11 / 12], sunny, zi=[sunny[0] * 11 / 12])[0]
    celsius = swing * (np.cos(angle) + 0.2 * np.cos(2 * angle + 1.2)) + 2 * _smooth(_red_noise(random, 96))
    celsius += _through_months(CELSIUS - _monthly_sums(celsius) / _MONTH_HOURS)
    wind = (1 + 0.4 * np.cos(angle - 0.3)) * np.exp(0.25 * _red_noise(random, 36) + 0.27 * _red_noise(random, 3))
    wind *= np.repeat(WIND_SPEED * _MONTH_HOURS / _monthly_sums(wind), _MONTH_HOURS)

    edges = start + HOUR * np.arange(_HOURS + 1)
    return Weather(site, edges, dni, beam + diffuse, diffuse, celsius + ZERO_CELSIUS, wind, TYPICAL_YEAR)


def _sunny_share(cloudiness: np.ndarray, clear: np.ndarray) -> np.ndarray:
    """The share of each hour's beam that passes the clouds; each month's threshold is solved for its DNI."""

    def share(threshold: float, hours: slice) -> np.ndarray:
        return np.clip((threshold - cloudiness[hours]) / 1.2, 0, 1)

    def excess(threshold: float, hours: slice, wanted: float) -> float:
        return float(share(threshold, hours) @ clear[hours] - wanted)

    months = map(slice, _MONTH_EDGES[:-1], _MONTH_EDGES[1:])
    return np.concatenate(
        [
            share(brentq(excess, -10, 10, args=(hours, 1e3 * kwh)), hours)
            for hours, kwh in zip(months, DNI_KWH, strict=True)
        ]
    )


def _red_noise(random: np.random.Generator, memory_hours: float) -> np.ndarray:
    """Hourly noise of unit variance that forgets over the given time, and joins up at New Year."""
    kept = np.exp(-1 / memory_hours)
    shocks = random.standard_normal(_HOURS)
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], np.tile(shocks, 2))[_HOURS:]


def _smooth(hourly: np.ndarray) -> np.ndarray:
    return np.mean([np.roll(hourly, shift) for shift in range(-3, 4)], axis=0)


def _through_months(means: np.ndarray) -> np.ndarray:
    return resample(_MONTH_EDGES.astype(float), means, np.arange(_HOURS + 1.0), signed=True, repeats=True)


def _hourly(parts: np.ndarray) -> np.ndarray:
    return parts.reshape(_HOURS, _PARTS).mean(axis=1)


def _monthly_sums(hourly: np.ndarray) -> np.ndarray:
    return np.add.reduceat(hourly, _MONTH_EDGES[:-1])
