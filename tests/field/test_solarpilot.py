"""The map against SolarPILOT on the same heliostats. Run with -s to see the figures.

SolarPILOT in PySAM knows neither a tilted aperture nor the tower's shadow, so the field is designed without them.
"""

import json
import subprocess
import sys
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from heliotwin.sim.design.field import design_field
from heliotwin.sim.design.field.optics import CLEAR_DAY_LOSS, FieldOptics
from heliotwin.sim.design.field.result import look_up
from heliotwin.sim.design.field.sky import clear_sky_dni
from heliotwin.sim.scenario.sections.field import FieldSettings
from tests.field.scenes import LATITUDE, POWER, designed

pytest.importorskip("PySAM")
COMPARABLE = {"aperture_tilt": "0 deg", "tower_diameter": "0 m"}


@pytest.fixture(scope="module")
def site_file(tmp_path_factory):
    """SolarPILOT takes only the site from it."""
    hours = (datetime(2001, 1, 1) + timedelta(hours=hour) for hour in range(8760))
    path = tmp_path_factory.mktemp("solarpilot") / "site.csv"
    path.write_text(
        f"Source,City,Latitude,Longitude,Time Zone,Elevation\nsynthetic,none,{LATITUDE},0,0,0\n"
        "Year,Month,Day,Hour,Minute,DNI,DHI,GHI,Temperature,Pressure,Wind Speed\n"
        + "".join(f"2001,{time.month},{time.day},{time.hour},30,0,0,0,20,1000,1\n" for time in hours)
    )
    return path


def solarpilot(site_file, hardware, positions, days):
    """Rows of azimuth from south, zenith angle and efficiency, hourly on `days` days from solstice to solstice."""
    heliostat, aperture = hardware.heliostat, hardware.aperture
    case = {
        "solar_resource_file": str(site_file),
        "helio_positions_in": positions.tolist(),
        "helio_width": heliostat.width,
        "helio_height": heliostat.height,
        "helio_optical_error": heliostat.slope_error,
        "helio_reflectance": heliostat.reflectance,
        "dens_mirror": heliostat.reflective_fraction,
        "h_tower": aperture.centre_height,
        "cav_rec_width": aperture.width,
        "cav_rec_height": aperture.height,
        "n_flux_days": days,
        **{f"c_atm_{power}": value for power, value in enumerate(CLEAR_DAY_LOSS)},
    }
    script = Path(__file__).with_name("solarpilot.py")
    done = subprocess.run([sys.executable, script], input=json.dumps(case), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return np.array(json.loads(done.stdout))


def suns(table):
    """Azimuths, elevations and each row's share of a clear year; the solstices stand for half as many days."""
    azimuths, elevations = np.radians(table[:, 0] + 180), np.radians(90 - table[:, 1])
    day = np.cumsum(np.diff(table[:, 0], prepend=table[0, 0]) < -90)
    weights = clear_sky_dni(elevations) * np.where((day == 0) | (day == day[-1]), 0.5, 1)
    return azimuths, elevations, weights / weights.sum()


@pytest.fixture(scope="module")
def table(site_file):
    field, hardware = designed(**COMPARABLE)
    return solarpilot(site_file, hardware, field.positions, days=8)


def test_the_map_is_within_two_points_over_a_year(table):
    field, _ = designed(**COMPARABLE)
    azimuths, elevations, weights = suns(table)
    ours, theirs = look_up(field.efficiency, azimuths, elevations), table[:, 2]
    high = elevations > np.radians(20)
    print(f"\n{field.heliostat_count} heliostats: ours {weights @ ours:.4f}, SolarPILOT {weights @ theirs:.4f}")
    print(f"largest difference above 20°: {np.abs(ours - theirs)[high].max():.4f}")
    assert weights @ ours == pytest.approx(weights @ theirs, abs=0.02)
    assert ours[high] == pytest.approx(theirs[high], abs=0.02)


def test_each_loss_agrees(site_file):
    # SolarPILOT gives only the product. A wide aperture takes out spillage, and a thinned field the neighbours.
    field, hardware = designed(**COMPARABLE)
    wide = replace(hardware, aperture=replace(hardware.aperture, width=40, height=40))
    thinned = field.positions[::23]

    def both(scene, positions):
        """Our annual efficiency and theirs, and ours without neighbours."""
        table = solarpilot(site_file, scene, positions, days=4)
        path, optics = suns(table), FieldOptics(scene, positions)
        annual = np.array([optics.mean_efficiency(path).mean(), path[2] @ table[:, 2]])
        return annual, optics.mean_efficiency(path, alone=True).mean()

    bare = both(wide, thinned)[0]
    intercept = both(hardware, thinned)[0] / bare
    shading_blocking = np.divide(*both(wide, field.positions))
    print(f"\nours, SolarPILOT: cosine × reflectance × attenuation {bare.round(4)}")
    print(f"intercept {intercept.round(4)}, shading and blocking {shading_blocking.round(4)}")
    assert bare[0] == pytest.approx(bare[1], abs=0.002)
    assert intercept[0] == pytest.approx(intercept[1], abs=0.02)
    assert shading_blocking[0] == pytest.approx(shading_blocking[1], abs=0.02)


def test_solarpilots_bare_table_serves_as_a_users_map(table, tmp_path):
    field, _ = designed(**COMPARABLE)
    np.savetxt(tmp_path / "opteff.csv", table, delimiter=",")
    mapped = design_field(FieldSettings(map=tmp_path / "opteff.csv"), LATITUDE, POWER, 6, 6)
    assert "from south and zenith" in mapped.origin
    assert mapped.mirror_area == pytest.approx(field.mirror_area, rel=0.02)
    assert mapped.annual_efficiency == pytest.approx(field.annual_efficiency, abs=0.02)
