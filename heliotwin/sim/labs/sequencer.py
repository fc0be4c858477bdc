"""The lab plant's controller, which plays a campaign."""

from collections.abc import Callable, Iterator, Mapping
from enum import IntEnum

import numpy as np

from heliotwin.sim.labs.campaign import HANDLES, Campaign, Step, Until
from heliotwin.sim.results.events import EventLog
from heliotwin.twin.blocks import Block, EndOfRun, Port


class LabMode(IntEnum):
    """1 to 4 are the modes of SHARP-sCO2 D5.1, section 2.1."""

    RECEIVER_CHARGES = 1
    RECEIVER_AND_HEATER_CHARGE = 2
    HEATER_CHARGES = 3
    DISCHARGE = 4
    RECEIVER_TO_EXCHANGER = 5
    AIR_ONLY = 6
    IDLE = 7

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()


def lab_mode(setpoints: Mapping[str, float]) -> LabMode:
    surplus = setpoints["receiver_flow"] + setpoints["bypass_flow"] - setpoints["hex_air_flow"]
    receiver, heater = setpoints["receiver_power"] > 0, setpoints["heater_power"] > 0
    if surplus < -1e-12:
        return LabMode.DISCHARGE
    if surplus > 1e-12 and (receiver or heater):
        return LabMode(receiver + heater) if receiver else LabMode.HEATER_CHARGES
    if setpoints["hex_air_flow"] > 0 and receiver:
        return LabMode.RECEIVER_TO_EXCHANGER
    return LabMode.AIR_ONLY if surplus > 1e-12 or setpoints["hex_air_flow"] > 0 else LabMode.IDLE


class Sequencer(Block):
    """Its inputs are the signals that steps wait for. It ends the run after the last step.

    While `missing` names a lab, the campaign stands still: no step is skipped, and no model meets a condition.
    """

    outputs = (
        Port("mode", "1", "Lab mode: " + ", ".join(f"{mode.value} {mode.label.lower()}" for mode in LabMode)),
        Port("step", "1", "Number of the campaign's step, from 1"),
        *(Port(name, handle.unit, handle.description) for name, handle in HANDLES.items()),
    )

    def __init__(self, campaign: Campaign, units: Mapping[str, str], tick: float, events: EventLog) -> None:
        self.watched = list(dict.fromkeys(step.until.signal for step in campaign.steps if step.until))
        self.inputs = tuple(Port(f"watched_{n}", units[signal]) for n, signal in enumerate(self.watched))
        self.missing: Callable[[], list[str]] = list
        self._window: list[float] = []
        self._waiting = False
        self._tick, self._events = tick, events
        self._setpoints = {name: handle.start for name, handle in HANDLES.items()}
        self._number, self._time = 0, 0.0
        self._seen: dict[str, float] = {}
        self._ticks = self._play(campaign)

    def start(self, inputs: np.ndarray) -> np.ndarray:
        return self._row()

    def step(self, time: float, duration: float, inputs: np.ndarray) -> np.ndarray:
        self._time, self._seen = time, dict(zip(self.watched, inputs.tolist(), strict=True))
        missing = self.missing()
        if missing and not self._waiting:
            self._events.add(time, "wait", f"The campaign waits for {' and '.join(missing)}.")
        self._waiting = bool(missing)
        if missing:
            self._window = []
        elif next(self._ticks, None) is None:
            raise EndOfRun
        return self._row()

    def _row(self) -> np.ndarray:
        return np.array([lab_mode(self._setpoints), self._number, *self._setpoints.values()])

    def _play(self, campaign: Campaign) -> Iterator[bool]:
        """Yields once a tick."""
        for self._number, step in enumerate(campaign.steps, 1):
            self._events.add(self._time, "step", step.name, step=self._number)
            before, count = dict(self._setpoints), self._count(step.ramp)
            for done in range(count):
                share = (done + 0.5) / count
                self._setpoints |= {
                    name: before[name] + share * (to - before[name]) for name, to in step.targets.items()
                }
                yield True
            self._setpoints |= step.targets
            yield from (True for _ in range(self._count(step.hold)))
            if step.until:
                yield from self._wait(step, step.until)

    def _wait(self, step: Step, until: Until) -> Iterator[bool]:
        self._window = []
        for _ in range(self._count(until.timeout)):
            value = self._seen[until.signal]
            if (until.above is not None and value > until.above) or (until.below is not None and value < until.below):
                return
            if until.within is not None:
                self._window.append(value)
                # Whole windows, so that a little noise does not shift all that follows by a few ticks.
                if len(self._window) > self._count(until.window):
                    if max(self._window) - min(self._window) <= until.within:
                        return
                    self._window = [value]
            yield True
        message = (
            f"'{step.name}' timed out with {until.signal} at {self._seen[until.signal]:.5g}; the campaign goes on."
        )
        self._events.add(self._time, "timeout", message, step=self._number)

    def _count(self, seconds: float) -> int:
        return max(round(seconds / self._tick), seconds > 0)
