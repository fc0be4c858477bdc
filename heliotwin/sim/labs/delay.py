"""Which step of the twin a lab's data answer."""

import statistics
from collections import deque

from heliotwin.interfaces.opcua.spec import Sample

_REMEMBERED = 20


class Delay:
    """A sample is placed by when it was taken, less the time that setpoints need to take effect.

    The echo measures that time. It is averaged, because a lab's cycle and ours slide past each other: a lab that
    has missed one command has still moved on by a cycle. Without an echo, half the round trip stands in.
    """

    def __init__(self, period: float) -> None:
        self._period = period  # wall-clock seconds a step
        self._leads: deque[float] = deque(maxlen=_REMEMBERED)
        self._answered: int | None = None

    def steps(self, tick: int, sample: Sample, now: float) -> float:
        """1 for data that answer the last step. Less means that the bus has fallen behind the lab."""
        if sample.answers_tick is None:
            return max((sample.age + sample.round_trip / 2) / self._period, 1.0)
        taken = (now - sample.age) / self._period
        if sample.answers_tick != self._answered:
            self._answered = sample.answers_tick
            self._leads.append(sample.answers_tick - taken)
        outliers = len(self._leads) // 4
        return tick - taken - statistics.fmean(sorted(self._leads)[outliers : len(self._leads) - outliers])
