"""The lab-scale model on the lab's measured inlets, and the dimensionless corrections that explain its miss.

Beside the plain model, two more run for each correction, with it lower and higher. A parabola through the three gives
each outlet as a function of the correction, and a fading least-squares fit finds the value that meets the measurements.
Nothing feeds back into these models, so the fit cannot oscillate, however slow the rig.
"""

import math
from dataclasses import dataclass

import numpy as np

from heliotwin.fmus import ops
from heliotwin.sim.labs.config import Lab
from heliotwin.sim.labs.points import POINTS
from heliotwin.sim.labs.rig import CORRECTIONS, Rig, Signals

# All of these are assumed.
_PROBE = 0.15  # how far the side models lie from the plain one; at 0.3 a parabola misjudges an exchanger by a sixth
_PRIOR = 0.3  # how far a correction is expected to lie from 1
_NOISE = {"K": 0.5, "Pa": 20.0}
_SENSOR_LAG = 5.0  # s; a moving temperature counts less, since sensors lag it
_START_ERROR, _START_FADE = 200.0, 120.0  # K and s; the models start from a guess of the rig's state
_RANGES = {"conductance": (0.5, 1.3), "transfer": (0.5, 1.3)}
_WIDE_RANGE = (0.1, 5.0)  # of the corrections in which the outlets are nearly linear


@dataclass
class _Fit:
    """One correction, as its distance from 1."""

    signals: list[str]
    sides: tuple[Rig, ...]  # none for friction, since a pressure drop is proportional to it
    candidates: np.ndarray
    moments: np.ndarray  # fading means of the products of slope, curvature and miss
    value: float = 0.0

    def learn(self, share: float, rows: np.ndarray) -> None:
        """Each row is a signal's slope, curvature and miss, over its uncertainty."""
        new = rows.T @ rows
        # Old data fade only as fast as new ones tell as much, so an idle rig does not make the fit forget.
        self.moments += share * (new - self.moments * min(new[0, 0] / (self.moments[0, 0] + _PRIOR**-2), 1.0))
        x, m = self.candidates, self.moments
        cost = x * (-2 * m[0, 2] + x * (m[0, 0] + _PRIOR**-2 - 2 * m[1, 2] + x * (2 * m[0, 1] + x * m[1, 1])))
        self.value = float(x[np.argmin(cost)])


class LabModel:
    """With `fitted` false it only runs the plain model, to set beside the measurements."""

    def __init__(self, lab: Lab, *, fitted: bool) -> None:
        self.outlets: dict[str, float] = {}
        self._lab, self._plain = lab, Rig(lab)
        self._fits = {name: self._fit(name) for name in CORRECTIONS[lab.point] if fitted}
        self._last: Signals = {}
        self._age = 0.0

    @property
    def corrections(self) -> dict[str, float]:
        return {name: 1 + fit.value for name, fit in self._fits.items()}

    def at_limit(self) -> list[str]:
        return [name for name, fit in self._fits.items() if fit.value in (fit.candidates[0], fit.candidates[-1])]

    def start(self, measured: Signals) -> None:
        """Start, or start again after a gap, from the state that the lab shows."""
        self._age, self._last = 0.0, {}
        for rig in self._rigs():
            rig.start(measured)

    def close(self) -> None:
        for rig in self._rigs():
            rig.close()

    def step(self, dt: float, measured: Signals, *, learn: bool) -> None:
        inlets = {name: measured[name] for name in POINTS[self._lab.point].setpoints}
        self.outlets = plain = self._plain.step(dt, inlets)
        self._age += dt
        shapes = {name: self._shape(fit, plain, dt, inlets) for name, fit in self._fits.items()}
        uncertainty = self._uncertainty(dt, inlets | plain)
        for name, fit in self._fits.items() if learn else ():
            rows = []
            for signal in (signal for signal in fit.signals if signal in measured):
                others = sum(
                    other.value * (shapes[key][signal][0] + other.value * shapes[key][signal][1])
                    for key, other in self._fits.items()
                    if key != name and signal in shapes[key]
                )
                rows.append(
                    np.array([*shapes[name][signal], measured[signal] - plain[signal] - others]) / uncertainty[signal]
                )
            if rows:
                fit.learn(float(ops.lag(dt, self._lab.timing.learning_time)), np.array(rows))

    def _shape(self, fit: _Fit, plain: Signals, dt: float, inlets: Signals) -> dict[str, tuple[float, float]]:
        """The slope and curvature of each signal."""
        if not fit.sides:
            return {signal: (plain[signal], 0.0) for signal in fit.signals}
        low, high = (rig.step(dt, inlets) for rig in fit.sides)
        return {
            s: ((high[s] - low[s]) / (2 * _PROBE), (high[s] + low[s] - 2 * plain[s]) / (2 * _PROBE**2)) for s in plain
        }

    def _uncertainty(self, dt: float, now: Signals) -> dict[str, float]:
        unit = POINTS[self._lab.point].unit
        rates = {name: abs(value - self._last.get(name, value)) / dt for name, value in now.items()}
        # Noise on a measured inlet is no movement, so only what exceeds it counts.
        moving = max(max(rate - _NOISE["K"] / dt, 0) for name, rate in rates.items() if unit(name) == "K")
        fading = _START_ERROR * math.exp(-self._age / _START_FADE)
        self._last = now
        kelvin = math.hypot(_SENSOR_LAG * moving, fading)
        return {
            name: math.hypot(_NOISE[unit(name)], _SENSOR_LAG * rates[name], kelvin * (unit(name) == "K"))
            for name in now
            if unit(name) in _NOISE
        }

    def _fit(self, name: str) -> _Fit:
        lab = self._lab
        if name == "friction":
            signals = ["air_pressure_drop" if lab.point == "hex" else "pressure_drop"]
        elif name == "heater_loss":
            signals = ["heater_outlet_temperature"]
        else:
            signals = [
                signal for signal in (*POINTS[lab.point].outlets, *lab.probes) if signal != "heater_outlet_temperature"
            ]
        sides = () if name == "friction" else tuple(Rig(lab, {name: 1 + side * _PROBE}) for side in (-1, 1))
        low, high = _RANGES.get(name, _WIDE_RANGE)
        return _Fit(signals, sides, np.arange(round(1000 * low), round(1000 * high) + 1) / 1000 - 1, np.zeros((3, 3)))

    def _rigs(self) -> list[Rig]:
        return [self._plain, *(rig for fit in self._fits.values() for rig in fit.sides)]
