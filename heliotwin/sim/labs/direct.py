"""The misses through which a direct coupling replaces a model's outputs.

A measurement answers the inputs of some steps ago. Its miss is taken against the shadow's outputs of that step and
added to those of this one, which is the measurement carried forward over the delay.
"""

import math
from collections import deque

from heliotwin.fmus import ops
from heliotwin.sim.labs.rig import Signals
from heliotwin.sim.labs.supervision import Source

_MOST_A_STEP = 1.0  # K that a handover may move a temperature


class Misses:
    def __init__(self, handover_time: float, longest_delay: int) -> None:
        self.applied: dict[str, float] = {}
        self.recovering = False  # a measurement has come back, and is still over a kelvin away
        self._source = Source.MODEL
        self._handover_time = handover_time
        self._expected: deque[Signals] = deque(maxlen=longest_delay + 2)
        self._sources: dict[str, Source] = {}
        self._blends: dict[str, float] = {}
        self._held: dict[str, float] = {}

    def remember(self, expected: Signals) -> None:
        self._expected.append(expected)

    def update(self, dt: float, source: Source, measured: Signals, delay: float) -> None:
        """`delay` is in steps, and 1 for a measurement that answers the last one."""
        if not self._expected or (source == Source.MEASURED and delay < 0.5):
            return  # the shadow has not yet come to where the lab is
        answered, latest = self._answered(delay), self._expected[-1]
        for name in latest.keys() | self.applied.keys():
            own, before = source, self.applied.get(name, 0.0)
            if name not in latest or (source == Source.MEASURED and not (name in measured and name in answered)):
                own = Source.FALLBACK
            changed, self._sources[name] = own != self._sources.get(name), own
            target = 0.0
            if own == Source.MEASURED:
                target = measured[name] - answered[name]
            elif own == Source.HELD:
                if changed:
                    self._held[name] = latest[name] + before
                target = self._held[name] - latest[name]
            # The very first data need no blend, since the plant has no past to keep to.
            blend = (before - target) * (self._source != Source.MODEL) if changed else self._blends[name]
            # A blend only ever leads towards the target, or one odd sample at its start would linger.
            blend = min(max(blend, min(before - target, 0)), max(before - target, 0))
            faded = abs(blend) * float(ops.lag(dt, self._handover_time))
            self._blends[name] = blend - math.copysign(faded if "pressure" in name else min(faded, _MOST_A_STEP), blend)
            self.applied[name] = target + self._blends[name]
        far = any(abs(blend) > _MOST_A_STEP for name, blend in self._blends.items() if "pressure" not in name)
        self.recovering = source == Source.MEASURED and far and (self.recovering or self._source != source)
        self._source = source

    def _answered(self, delay: float) -> Signals:
        delay = min(max(delay, 1), len(self._expected))
        later, earlier = self._expected[-math.floor(delay)], self._expected[-math.ceil(delay)]
        return {name: value + delay % 1 * (earlier[name] - value) for name, value in later.items() if name in earlier}
