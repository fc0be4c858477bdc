"""The share of each heliostat's beam that enters the aperture.

A beam's image is the mirror's outline, as focusing and astigmatism leave it, blurred by the sun's size and by slope
errors. Both are projected along the beam on the aperture's plane.
"""

import numpy as np
from scipy.special import ndtr, ndtri, owens_t

from heliotwin.sim.design.field.geometry import Mirrors, Scene, Sightlines, cross, dot


def intercept(scene: Scene, lines: Sightlines, mirrors: Mirrors) -> np.ndarray:
    heliostat, aperture, beams = scene.heliostat, scene.aperture, lines.directions
    cosine = dot(mirrors.normals, beams)

    # Sagittal is square to the plane of incidence, and tangential within it. Head-on, any pair of axes will do.
    sagittal = cross(mirrors.normals, beams)
    sagittal = np.where(dot(sagittal, sagittal) < 1e-18, mirrors.across, sagittal)
    sagittal /= np.sqrt(dot(sagittal, sagittal))
    tangential = cross(sagittal, beams)
    turn_cos, turn_sin = dot(mirrors.across, sagittal), dot(mirrors.upward, sagittal)

    # Off axis, a sphere focuses at f cos θ tangentially and at f / cos θ sagittally.
    scale_t, scale_s = (cosine - 1, 1 - cosine) if heliostat.focused else (cosine, np.ones_like(cosine))
    blur_t = lines.ranges * np.hypot(scene.sun_spread, 2 * heliostat.slope_error)
    blur_s = lines.ranges * np.hypot(scene.sun_spread, 2 * heliostat.slope_error * cosine)

    across, upward, normal = aperture.axes()
    facing = -dot(beams, normal)
    slant = np.maximum(facing, 1e-6)
    limits, spreads = [], []
    for axis, size in ((across, aperture.width), (upward, aperture.height)):
        # How far along this axis a ray lands for each metre that it lies off the beam's centre.
        gauge = axis[:, None] + normal[:, None] * (dot(beams, axis) / slant)
        gauge_t, gauge_s = dot(gauge, tangential), dot(gauge, sagittal)
        half_width = heliostat.width / 2 * (scale_t * gauge_t * turn_sin + scale_s * gauge_s * turn_cos)
        half_height = heliostat.height / 2 * (scale_s * gauge_s * turn_sin - scale_t * gauge_t * turn_cos)
        blurs = blur_t * gauge_t, blur_s * gauge_s
        beyond = _beyond_edge(size / 2, np.hypot(*blurs), half_width, half_height)
        limits.append(-ndtri(np.clip(beyond, 1e-15, 0.5 - 1e-12)))
        spread = np.array([*blurs, half_width / np.sqrt(3), half_height / np.sqrt(3)])
        spreads.append(spread / np.sqrt((spread**2).sum(axis=0)))
    correlation = (spreads[0] * spreads[1]).sum(axis=0)
    return np.where(facing > 1e-6, _within_rectangle(limits[0], limits[1], correlation), 0.0)


def _beyond_edge(edge: float, blur: np.ndarray, half_a: np.ndarray, half_b: np.ndarray) -> np.ndarray:
    """The chance that the sum of a normal and two uniform variables, all centred, exceeds `edge`."""
    # The floor keeps the second difference well conditioned, and moves the result by less than 1e-5.
    a, b = (np.maximum(np.abs(half) / blur, 5e-3) for half in (half_a, half_b))
    z = np.array([a + b, a - b, b - a, -a - b]) - edge / blur
    twice_integrated = ((z * z + 1) * ndtr(z) + z * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)) / 2
    return (twice_integrated[0] - twice_integrated[1] - twice_integrated[2] + twice_integrated[3]) / (4 * a * b)


def _within_rectangle(h: np.ndarray, k: np.ndarray, correlation: np.ndarray) -> np.ndarray:
    """The chance that two correlated standard normal variables lie within ±h and ±k."""
    root = np.sqrt(np.maximum(1 - correlation**2, 1e-12))
    outside = sum(
        owens_t(near, (far + sign * correlation * near) / (near * root))
        for near, far in ((h, k), (k, h))
        for sign in (-1, 1)
    )
    return np.clip(1 - 2 * outside, 0, 1)
