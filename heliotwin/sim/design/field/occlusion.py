"""Shading and blocking: the share of each mirror that sees both the sun and the aperture.

Seen along the light, a neighbour or the tower is a parallelogram. Each mirror carries a lattice of points, one bit
each. The points on one side of a straight edge are looked up in a table, so a parallelogram takes four look-ups, and
what several obstacles hide is lost only once.
"""

from functools import cache
from itertools import chain

import numpy as np
from scipy.spatial import cKDTree

from heliotwin.sim.design.field.geometry import Mirrors, Scene, Sightlines, dot, level_axes

_POINTS = 256
_LATTICE_STEP = 99  # spreads the points evenly, no two in one row or column
_ANGLES = 360
_OFFSETS = 401
_REACH = 1.42  # just past the corners of a mirror that spans -1 to 1
_PAIRS_AT_ONCE = 16_384  # bounds the memory


class Occlusion:
    """The obstacles of those heliostats whose indices are `subjects`."""

    def __init__(self, scene: Scene, positions: np.ndarray, lines: Sightlines, subjects: np.ndarray) -> None:
        self._scene = scene
        self._centres = np.vstack([positions.T, np.zeros(len(positions))])
        self._subjects = subjects
        self._is_subject = np.isin(np.arange(len(positions)), subjects)
        self._lines = lines
        self._beam_axes = np.array(level_axes(lines.directions))
        self._blocked, self._blockers = self._pairs_in_line_with_aperture()

    def clear_share(self, sun: np.ndarray, mirrors: Mirrors) -> np.ndarray:
        heliostat = self._scene.heliostat
        half_edges = np.array([mirrors.across * (heliostat.width / 2), mirrors.upward * (heliostat.height / 2)])
        hidden = np.zeros((self._centres.shape[1], _POINTS // 64), np.uint64)
        self._shade(hidden, sun, half_edges)
        self._block(hidden, half_edges)
        return 1 - np.bitwise_count(hidden[self._subjects]).sum(axis=1) / _POINTS

    def _shade(self, hidden: np.ndarray, sun: np.ndarray, half_edges: np.ndarray) -> None:
        view = np.array(level_axes(sun))
        centres, outlines, depths = view @ self._centres, view @ half_edges, sun @ self._centres

        tree = cKDTree(centres.T, balanced_tree=False, compact_nodes=False)
        first, second = tree.query_pairs(self._scene.heliostat.diagonal, output_type="ndarray").T
        shaded = np.where(depths[first] < depths[second], first, second)
        wanted = self._is_subject[shaded]
        for own, other in _batches(shaded[wanted], (first + second - shaded)[wanted]):
            offsets = centres.take(other, -1) - centres.take(own, -1)
            _hide(hidden, own, outlines.take(own, -1), outlines.take(other, -1), offsets)

        tower = self._scene.tower
        foot = np.array([tower.east, tower.north, 0.0])
        offsets = (view @ foot)[:, None] - centres
        near = np.abs(offsets[0]) < (tower.diameter + self._scene.heliostat.diagonal) / 2
        own = np.flatnonzero(self._is_subject & near & (depths < sun @ foot))
        # Its outline reaches as far below the foot as above, where no mirror behind the tower can be.
        outline = np.diag([tower.diameter / 2, tower.top * view[1, 2] + np.pi / 8 * tower.diameter * sun[2]])
        if tower.diameter > 0:
            _hide(hidden, own, outlines.take(own, -1), np.repeat(outline[..., None], len(own), -1), offsets[:, own])

    def _block(self, hidden: np.ndarray, half_edges: np.ndarray) -> None:
        for own, other in _batches(self._blocked, self._blockers):
            view = self._beam_axes.take(own, -1)
            apart = self._centres.take(other, -1) - self._centres.take(own, -1)
            beam = _seen(view, half_edges.take(own, -1))
            if self._scene.heliostat.focused:  # the beam has narrowed by the time that it meets the neighbour
                beam *= 1 - dot(apart, self._lines.directions.take(own, -1)) / self._lines.ranges[own]
            _hide(hidden, own, beam, _seen(view, half_edges.take(other, -1)), _seen(view, apart[None])[0])

    def _pairs_in_line_with_aperture(self) -> tuple[np.ndarray, np.ndarray]:
        """Subjects, and the nearer heliostats within a diagonal of their beams."""
        directions, ranges = self._lines
        angles = np.arcsin(np.minimum(self._scene.heliostat.diagonal / ranges, 1))
        found = cKDTree(directions.T[self._subjects]).query_ball_point(directions.T, angles)
        blockers = np.repeat(np.arange(len(ranges)), [len(behind) for behind in found])
        blocked = self._subjects[np.fromiter(chain.from_iterable(found), int, len(blockers))]
        nearer = ranges[blockers] < ranges[blocked] - 1e-9 * ranges[blocked]
        return blocked[nearer], blockers[nearer]


def _batches(own: np.ndarray, other: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    return [(own[i : i + _PAIRS_AT_ONCE], other[i : i + _PAIRS_AT_ONCE]) for i in range(0, len(own), _PAIRS_AT_ONCE)]


def _seen(view: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Project (vector, xyz, pair) on each pair's two axes of view."""
    return np.einsum("axp,vxp->vap", view, vectors)


def _hide(hidden: np.ndarray, own: np.ndarray, mirror: np.ndarray, obstacle: np.ndarray, offset: np.ndarray) -> None:
    """Set the bits of the points of mirror `own` that lie behind an obstacle.

    `mirror` and `obstacle` are half edges, (edge, axis of view, pair); `offset` leads from centre to centre.
    """
    # The obstacle is where two strips cross. The mirror's point (u, v) is in one if |u·du + v·dv - middle| < half.
    du, dv, middle = (obstacle[:, 0] * to[1] - obstacle[:, 1] * to[0] for to in (mirror[0], mirror[1], offset))
    half = np.abs(obstacle[0, 0] * obstacle[1, 1] - obstacle[0, 1] * obstacle[1, 0])
    touching = np.flatnonzero((np.abs(middle) < half + np.abs(du) + np.abs(dv)).all(axis=0))
    if not len(touching):
        return
    touching = touching[np.argsort(own[touching])]
    own, du, dv, middle, half = (values.take(touching, -1) for values in (own, du, dv, middle, half))

    row = np.rint(np.arctan2(dv, du) * (_ANGLES / (2 * np.pi))).astype(int) % _ANGLES * _OFFSETS
    columns_per_unit = (_OFFSETS - 1) / (2 * _REACH) / np.maximum(np.sqrt(du * du + dv * dv), 1e-30)
    below_far, below_near = (
        _half_planes().take(row + np.clip(edge * columns_per_unit + _OFFSETS / 2, 0, _OFFSETS - 1).astype(int), 0)
        for edge in (middle + half, middle - half)
    )
    strips = below_far ^ below_near
    starts = np.flatnonzero(np.diff(own, prepend=-1))
    hidden[own[starts]] |= np.bitwise_or.reduceat(strips[0] & strips[1], starts)


@cache
def _half_planes() -> np.ndarray:
    """For each angle and offset of a line, the bits of the lattice points below it."""
    index = np.arange(_POINTS)
    u, v = ((2 * place + 1) / _POINTS - 1 for place in (index, index * _LATTICE_STEP % _POINTS))
    offsets = np.linspace(-_REACH, _REACH, _OFFSETS)[:, None]
    angles = np.arange(_ANGLES) * (2 * np.pi / _ANGLES)
    rows = [np.packbits(u * np.cos(angle) + v * np.sin(angle) < offsets, axis=1) for angle in angles]
    return np.concatenate(rows).view(np.uint64)
