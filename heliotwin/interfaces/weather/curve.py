"""A continuous curve that keeps the mean of each interval it was made from."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Curve:
    """One parabola an interval and signal: the slope of a cubic through the running integral.

    A signal that is not `signed` has its values at the edges limited so that it never falls below zero.
    """

    edges: np.ndarray  # (intervals + 1,), rising
    values: np.ndarray  # (intervals, signals)
    signed: np.ndarray  # (signals,)
    repeats: bool = False

    def means(self, times: np.ndarray) -> np.ndarray:
        """The mean of each signal between consecutive rising times. The cost is that of the intervals touched."""
        count = len(self.values)
        laps = np.zeros(len(times), dtype=np.int64)
        within = times
        if self.repeats:
            period = self.edges[-1] - self.edges[0]
            laps = np.floor((times - self.edges[0]) / period).astype(np.int64)
            within = times - laps * period
        interval = np.clip(np.searchsorted(self.edges, within, side="right") - 1, 0, count - 1)
        x = ((within - self.edges[interval]) / (self.edges[interval + 1] - self.edges[interval]))[:, None]

        running = laps * count + interval
        touched = np.arange(running[0] - 1, running[-1] + 2)
        touched = touched % count if self.repeats else np.clip(touched, 0, count - 1)
        widths = (self.edges[touched + 1] - self.edges[touched])[:, None]
        values = self.values[touched]
        joints = self._joints(values, widths)
        left, right, values, widths = joints[:-1], joints[1:], values[1:-1], widths[1:-1]

        # Integrals start afresh in each interval: one running sum over years would drown a short step in rounding.
        at = running - running[0]
        part = ((left + right - 2 * values) * widths)[at] * x
        part += ((3 * values - 2 * left - right) * widths)[at]
        part *= x
        part += (left * widths)[at]
        part *= x
        integrals = np.diff(part, axis=0)
        crossing = np.flatnonzero(np.diff(at))
        if len(crossing):
            integrals[crossing] += np.add.reduceat((values * widths)[:-1], at[crossing], axis=0)
        integrals /= np.diff(times)[:, None]
        return np.maximum(integrals, np.where(self.signed, -np.inf, 0.0), out=integrals)

    def _joints(self, values: np.ndarray, widths: np.ndarray) -> np.ndarray:
        before, after = values[:-1], values[1:]
        joints = before + (after - before) * (widths[:-1] / (widths[:-1] + widths[1:]))
        # Fritsch and Carlson's bound, within which a cubic is monotone.
        return np.where(self.signed, joints, np.minimum(joints, 3 * np.minimum(before, after)))


def resample(edges: np.ndarray, values: np.ndarray, times: np.ndarray, *, signed: bool, repeats: bool) -> np.ndarray:
    """`Curve.means` for one signal."""
    return Curve(edges, values[:, None], np.array([signed]), repeats).means(times)[:, 0]
