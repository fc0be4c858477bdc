"""Newton's method for many small systems at once, one per column."""

from collections.abc import Callable

import numpy as np

# Residuals of the unknowns (n, points) under the conditions (k, points). NaN marks an impossible state.
System = Callable[[np.ndarray, np.ndarray], np.ndarray]

TOLERANCE = 1e-9
_DIFFERENCE = 1e-7
_STEP_LENGTHS = (1.0, 0.5, 0.2, 0.05, 0.01)
_TANGENT_STRIDE = 1e-3
_SHORTEST_STRIDE = 1e-3


def solve(system: System, start: np.ndarray, conditions: np.ndarray, iterations: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the unknowns and which points converged. Unknowns and residuals must be of order one."""
    unknowns = start.copy()
    residuals = system(unknowns, conditions)
    moving = np.isfinite(residuals).all(axis=0)
    for _ in range(iterations):
        moving &= np.abs(residuals).max(axis=0) > TOLERANCE
        points = np.flatnonzero(moving)
        if not points.size:
            break
        step = _newton_step(system, unknowns[:, points], conditions[:, points], residuals[:, points])
        for length in _STEP_LENGTHS:
            trial = unknowns[:, points] + length * step
            found = system(trial, conditions[:, points])
            better = (found**2).sum(axis=0) < (residuals[:, points] ** 2).sum(axis=0)
            unknowns[:, points[better]], residuals[:, points[better]] = trial[:, better], found[:, better]
            points, step = points[~better], step[:, ~better]
            if not points.size:
                break
        moving[points] = False
    return unknowns, np.abs(residuals).max(axis=0) <= TOLERANCE


def follow(system: System, solved: np.ndarray, origin: np.ndarray, target: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Carry solutions from the conditions `origin` to `target`, in shorter strides where a long one fails."""
    unknowns = solved.copy()
    progress, stride = np.all(origin == target, axis=0).astype(float), np.ones(target.shape[1])
    nearby = origin + _TANGENT_STRIDE * (target - origin)
    slope = _newton_step(system, unknowns, nearby, system(unknowns, nearby)) / _TANGENT_STRIDE
    while (points := np.flatnonzero((progress < 1) & (stride >= _SHORTEST_STRIDE))).size:
        aim = np.minimum(progress[points] + stride[points], 1.0)
        conditions = (1 - aim) * origin[:, points] + aim * target[:, points]
        advance = aim - progress[points]
        found, converged = solve(system, unknowns[:, points] + advance * slope[:, points], conditions, iterations=10)
        moved = points[converged]
        slope[:, moved] = (found[:, converged] - unknowns[:, moved]) / advance[converged]
        unknowns[:, moved], progress[moved] = found[:, converged], aim[converged]
        stride[points] = advance * np.where(converged, 2.0, 0.25)
    return unknowns, progress == 1


def _newton_step(system: System, unknowns: np.ndarray, conditions: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    size, points = unknowns.shape
    nudged = unknowns[:, None, :] + _DIFFERENCE * np.eye(size)[:, :, None]
    found = system(nudged.reshape(size, -1), np.tile(conditions, size)).reshape(size, size, points)
    jacobians = np.moveaxis((found - residuals[:, None, :]) / _DIFFERENCE, 2, 0)
    # One singular point must not stop the others: it gets no step, and so fails alone.
    usable = np.isfinite(jacobians).all(axis=(1, 2))
    usable[usable] = np.linalg.det(jacobians[usable]) != 0
    step = np.zeros((points, size))
    step[usable] = -np.linalg.solve(jacobians[usable], residuals.T[usable, :, None])[..., 0]
    return step.T
