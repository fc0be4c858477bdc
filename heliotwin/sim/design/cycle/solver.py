"""The one solver of all layouts: it sizes a cycle, then operates that hardware under other conditions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from heliotwin.sim.design.cycle import co2, newton
from heliotwin.sim.design.cycle.components import Parts
from heliotwin.sim.design.cycle.layouts import LAYOUTS
from heliotwin.sim.design.cycle.limits import celsius, check_design, check_specification, describe_point
from heliotwin.sim.design.cycle.loop import Hardware, Trip
from heliotwin.sim.scenario.sections.cycle import CycleSettings
from heliotwin.twin.errors import DesignError

SPLIT_RANGE = (0.05, 0.55)
_SPLITS_A_ROUND = 21
_SPLIT_ROUNDS = 4


@dataclass(frozen=True)
class _Equations:
    settings: CycleSettings
    low_pressure: float
    hardware: Hardware | None = None

    def trip(self, unknowns: np.ndarray | None, conditions: np.ndarray) -> Trip:
        trip = Trip(conditions, unknowns, self.hardware)
        with np.errstate(all="ignore"):  # trial states may be impossible; the solver rejects their NaN
            LAYOUTS[self.settings.layout](Parts(trip, self.settings), self.low_pressure)
        return trip

    def __call__(self, unknowns: np.ndarray, conditions: np.ndarray) -> np.ndarray:
        return np.array(self.trip(unknowns, conditions).residuals)


class Cycle:
    """A cycle sized for 1 kg/s through the turbine. Raises DesignError if the settings cannot be met."""

    def __init__(self, settings: CycleSettings) -> None:
        self.settings = settings
        low_pressure = settings.compressor_inlet_pressure or float(
            co2.saturation_pressure(settings.compressor_inlet_temperature)
        )
        check_specification(settings, low_pressure)
        self.design = _size(_Equations(settings, low_pressure))
        check_design(self.design)
        hardware = {
            name: {key: value.item() for key, value in readings.items()}
            for name, readings in self.design.readings.items()
        }
        self._equations = _Equations(settings, low_pressure, hardware)

    def operate(self, flow: ArrayLike, inlet_temperature: ArrayLike, ambient_temperature: ArrayLike) -> Trip:
        """Solve operating points, given as arrays that broadcast together, and return them flattened.

        `flow` is the turbine's over its design value. Raises DesignError if any point has no solution.
        """
        given = np.broadcast_arrays(flow, inlet_temperature, ambient_temperature, self.design.design_split)
        target = np.array(given, dtype=float).reshape(len(given), -1)
        conditions = np.repeat(self.design.conditions, target.shape[1], axis=1)
        unknowns = np.repeat(self.design.unknowns, target.shape[1], axis=1)
        # One condition moves at a time, so that the points of a grid share most of their way from the design point.
        for row in range(3):
            origin = conditions.copy()
            conditions[row] = target[row]
            _, distinct, copies = np.unique(conditions, axis=1, return_index=True, return_inverse=True)
            found, converged = newton.follow(
                self._equations, unknowns[:, distinct], origin[:, distinct], conditions[:, distinct]
            )
            if not converged.all():
                raise DesignError(
                    f"cycle: no steady state was found {describe_point(conditions[:, distinct[~converged][0]])}. "
                    "Move cycle.compressor_inlet_temperature, the pressures or cycle.split towards their defaults."
                )
            unknowns = found[:, copies.ravel()]
        return self._equations.trip(unknowns, conditions)


def _size(equations: _Equations) -> Trip:
    """Solve the design point, at the most efficient split unless one is given."""
    settings = equations.settings
    chosen = 0.0 if settings.layout == "simple" else settings.split
    if chosen is not None:
        return _best_of(equations, np.array([chosen]))
    # The best split is a corner, where the cold recuperator's pinch changes ends, so it is bracketed.
    low, high = SPLIT_RANGE
    for _ in range(_SPLIT_ROUNDS):
        splits, step = np.linspace(low, high, _SPLITS_A_ROUND, retstep=True)
        best = _best_of(equations, splits)
        low, high = np.clip(best.design_split.item() + np.array([-step, step]), *SPLIT_RANGE)
    return best


def _best_of(equations: _Equations, splits: np.ndarray) -> Trip:
    settings = equations.settings
    conditions = np.array(
        np.broadcast_arrays(1.0, settings.turbine_inlet_temperature, settings.design_ambient_temperature, splits)
    )
    guess = np.array(equations.trip(None, conditions).unknowns)
    unknowns, converged = newton.solve(equations, guess, conditions, iterations=40)
    if not converged.any():
        raise DesignError(
            f"cycle: no recuperator can keep cycle.recuperator_approach ({settings.recuperator_approach:g} K) between "
            f"a turbine inlet of {celsius(settings.turbine_inlet_temperature)} and the compressors' outlets. "
            "Change the approach, lower cycle.split or the pressure ratio, or take the simple layout."
        )
    trip = equations.trip(unknowns, conditions)
    exchangers = [readings for readings in trip.readings.values() if "pinch" in readings]
    possible = converged & np.all([(found["pinch"] > 0) & (found["duty"] > 0) for found in exchangers], axis=0)
    # If none is possible, an impossible one is returned, for the design check to name its fault.
    candidates = np.flatnonzero(possible if possible.any() else converged)
    best = [candidates[np.argmax(trip.efficiency[candidates])]]
    return equations.trip(unknowns[:, best], conditions[:, best])
