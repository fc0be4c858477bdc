"""Holding the bus to the wall clock."""

import time as clock

import numpy as np

from heliotwin.twin.blocks import Block, Port

_LONGEST_CATCH_UP = 1.0  # wall-clock seconds


class Pacer(Block):
    """Waits for each tick's time, so it steps first.

    Every deadline counts from the first tick, so delays never add up: after a late tick the bus catches up.
    After a long standstill it counts anew, since racing through the lost time would skip what a rig was to do in it.
    """

    outputs = (
        Port("jitter", "s", "Wall-clock time by which the step began late"),
        Port("missed", "1", "1 if the last step had not ended when this one was due"),
        Port("busy", "s", "Wall-clock time that the last step took"),
        Port("wall_time", "s", "When the step began, in seconds since 1970 UTC"),
    )

    def __init__(self, speed: float) -> None:
        self._speed = speed
        self._first = self._began = 0.0

    def start(self, inputs: np.ndarray) -> np.ndarray:
        return np.zeros(len(self.outputs))

    def step(self, time: float, duration: float, inputs: np.ndarray) -> np.ndarray:
        arrived = clock.perf_counter()
        if time == 0:
            self._first = self._began = arrived
        due, busy = self._first + time / self._speed, arrived - self._began
        if arrived < due:
            clock.sleep(due - arrived)
        elif arrived - due > max(_LONGEST_CATCH_UP, 2 * duration / self._speed):
            self._first += arrived - due
        self._began = clock.perf_counter()
        return np.array([self._began - due, arrived > due, busy, clock.time()])
