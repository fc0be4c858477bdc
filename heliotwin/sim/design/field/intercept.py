"""The share of each heliostat's beam that enters the aperture.

A beam's image is the mirror's outline, as focusing and astigmatism leave it, blurred by the sun's size and by slope
errors. Both are projected along the beam on the aperture's plane.
"""

import math

import numpy as np
from scipy.special import ndtr, ndtri, owens_t

from heliotwin.sim.design.field.geometry import Mirrors, Scene, Sightlines, cross, dot

_PATCHES = 4  # along each edge of a mirror
_SERIES_TERMS = 4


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
    images = []
    for axis, size in ((across, aperture.width), (upward, aperture.height)):
        # How far along this axis a ray lands for each metre that it lies off the beam's centre.
        gauge = axis[:, None] + normal[:, None] * (dot(beams, axis) / slant)
        gauge_t, gauge_s = dot(gauge, tangential), dot(gauge, sagittal)
        half_width = heliostat.width / 2 * (scale_t * gauge_t * turn_sin + scale_s * gauge_s * turn_cos)
        half_height = heliostat.height / 2 * (scale_s * gauge_s * turn_sin - scale_t * gauge_t * turn_cos)
        images.append(np.array([blur_t * gauge_t, blur_s * gauge_s, half_width, half_height]) / (size / 2))
    return np.where(facing > 1e-6, _within_square(np.array(images)), 0.0)


def _within_square(images: np.ndarray) -> np.ndarray:
    """The share of each image within ±1 along both axes.

    `images` is (axis, part, heliostat). The parts are what each axis gets of two independent normal deviations, and of
    the mirror's two half edges. The loss along each axis is exact; only how the two overlap is approximated.
    """
    blur, outline = images[:, :2], images[:, 2:]
    blur_variance, outline_variance = (blur**2).sum(axis=1), (outline**2).sum(axis=1) / 3
    beyond = np.clip(_beyond_edge(np.sqrt(blur_variance), outline[:, 0], outline[:, 1]), 1e-15, 0.5 - 1e-12)
    covariance = blur.prod(axis=0).sum(axis=0) + outline.prod(axis=0).sum(axis=0) / 3
    correlation = covariance / np.sqrt((blur_variance + outline_variance).prod(axis=0))
    within = _within_rectangle(-ndtri(beyond[0]), -ndtri(beyond[1]), correlation)

    # An image that shows the mirror's corners is no bell, which matters if it spills along both axes.
    cornered = (outline_variance > blur_variance / 2).any(axis=0) & (beyond.min(axis=0) > 3e-3)
    if cornered.any():
        independent = (1 - 2 * beyond[:, cornered]).prod(axis=0)
        within[cornered] = independent + _dependence(blur[..., cornered], outline[..., cornered])
    return np.clip(within, 0, 1)


def _dependence(blur: np.ndarray, outline: np.ndarray) -> np.ndarray:
    """The share within both limits less the product of the shares within each, from a bell for each patch of mirror."""
    steps = (2 * np.arange(_PATCHES) + 1) / _PATCHES - 1
    u, v = (grid.reshape(-1, 1) for grid in np.meshgrid(steps, steps[steps > 0]))  # the other half is alike
    centres = outline[:, None, 0] * u + outline[:, None, 1] * v
    parts = np.concatenate([blur, outline / (_PATCHES * np.sqrt(3))], axis=1)
    deviation = np.sqrt((parts**2).sum(axis=1))
    correlation = parts.prod(axis=0).sum(axis=0) / deviation.prod(axis=0)

    edges = np.array([-1 - centres, 1 - centres]) / deviation[:, None]
    each = ndtr(edges[1]) - ndtr(edges[0])
    both = each.prod(axis=0)
    # The tetrachoric series; `term` is a Hermite polynomial times the normal density.
    previous, term = np.zeros_like(edges), np.exp(-edges * edges / 2) / np.sqrt(2 * np.pi)
    for order in range(1, _SERIES_TERMS + 1):
        both += correlation**order / math.factorial(order) * (term[0] - term[1]).prod(axis=0)
        previous, term = term, edges * term - (order - 1) * previous
    return both.mean(axis=0) - each.mean(axis=1).prod(axis=0)


def _beyond_edge(blur: np.ndarray, half_a: np.ndarray, half_b: np.ndarray) -> np.ndarray:
    """The chance that the sum of a normal and two uniform variables, all centred, exceeds 1."""
    # The floor keeps the second difference well conditioned, and moves the result by less than 1e-5.
    a, b = (np.maximum(np.abs(half) / blur, 5e-3) for half in (half_a, half_b))
    z = np.array([a + b, a - b, b - a, -a - b]) - 1 / blur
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
    return np.asarray(1 - 2 * outside)
