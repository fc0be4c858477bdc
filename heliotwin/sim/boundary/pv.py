"""The PV field's DC yield, through pvlib."""

import math

import numpy as np
import pvlib
from pvlib.bifacial import infinite_sheds

from heliotwin.interfaces.weather.sun import extraterrestrial
from heliotwin.sim.boundary.refinement import Cells
from heliotwin.sim.scenario.sections.pv import PvSettings
from heliotwin.twin.units import ZERO_CELSIUS

_MAX_DEFAULT_TILT = 35.0  # degrees; steeper rows lose more to shade than they gain
_ROW_HEIGHT = 0.75  # of a row's centre, in row widths; assumed, and felt only in the light from the ground
_MODULE = {"noct": 45.0, "module_efficiency": 0.19}  # assumed: crystalline silicon on an open rack
_BATCH = 5000  # pvlib's view factors take kilobytes for each time


def pv_yield(cells: Cells, latitude: float, pv: PvSettings) -> np.ndarray:
    """DC power after system losses, per watt of DC rating, in each cell."""
    result = np.zeros(len(cells.dni))
    day = np.flatnonzero((cells.sun[:, 2] > 0) & (cells.ghi + cells.dni > 0))
    for first in range(0, len(day), _BATCH):
        batch = day[first : first + _BATCH]
        result[batch] = _daytime_yield(cells, batch, latitude, pv)
    return result


def _daytime_yield(cells: Cells, at: np.ndarray, latitude: float, pv: PvSettings) -> np.ndarray:
    east, north, up = cells.sun[at].T
    zenith, azimuth = np.degrees(np.arctan2(np.hypot(east, north), up)), np.degrees(np.arctan2(east, north)) % 360
    tilt, facing = _orientation(zenith, azimuth, latitude, pv)
    light = infinite_sheds.get_irradiance_poa(
        tilt,
        facing,
        zenith,
        azimuth,
        gcr=pv.ground_cover,
        height=_ROW_HEIGHT,
        pitch=1 / pv.ground_cover,
        ghi=cells.ghi[at],
        dhi=cells.dhi[at],
        dni=cells.dni[at],
        albedo=pv.albedo,
        model="haydavies",
        dni_extra=extraterrestrial(cells.edges[at]),
    )
    diffuse = pvlib.iam.martin_ruiz_diffuse(tilt)
    sky, ground = (diffuse["sky"], diffuse["ground"]) if isinstance(diffuse, dict) else diffuse
    absorbed = (
        light["poa_direct"] * pvlib.iam.martin_ruiz(pvlib.irradiance.aoi(tilt, facing, zenith, azimuth))
        + light["poa_sky_diffuse"] * sky
        + light["poa_ground_diffuse"] * ground
    )
    celsius = pvlib.temperature.noct_sam(
        light["poa_global"], cells.temperature[at] - ZERO_CELSIUS, cells.wind_speed[at], **_MODULE
    )
    power = pvlib.pvsystem.pvwatts_dc(absorbed, celsius, 1.0, pv.temperature_coefficient)
    return np.maximum(power, 0) * (1 - pv.losses)


def _orientation(
    zenith: np.ndarray, azimuth: np.ndarray, latitude: float, pv: PvSettings
) -> tuple[np.ndarray | float, np.ndarray | float]:
    """Tilt and bearing of the modules, in degrees."""
    bearing = (180.0 if latitude >= 0 else 0.0) if pv.azimuth is None else math.degrees(pv.azimuth)
    if pv.mount == "fixed":
        return min(abs(latitude), _MAX_DEFAULT_TILT) if pv.tilt is None else math.degrees(pv.tilt), bearing
    tracker = pvlib.tracking.singleaxis(
        zenith,
        azimuth,
        axis_azimuth=bearing,
        max_angle=math.degrees(pv.max_rotation),
        backtrack=pv.backtracking,
        gcr=pv.ground_cover,
    )
    return tracker["surface_tilt"], tracker["surface_azimuth"]
