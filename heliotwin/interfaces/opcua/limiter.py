"""Keeps every written value within its limits and rates. It does no I/O and reads no clock; times are lab time."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from heliotwin.interfaces.opcua.encoding import Grid, is_positive
from heliotwin.interfaces.opcua.spec import LinkEvent, Setpoint

_CALM_WRITES = 5  # end an episode, so that a ramp at just its rate is one episode and not one a cycle
_CAUSES = {"limit": "its limits", "rate": "its rate"}


class _Ramp:
    """One setpoint's last accepted value, and the values that may follow it."""

    def __init__(self, setpoint: Setpoint) -> None:
        self.setpoint = setpoint
        self.grid = Grid(setpoint.tag, setpoint.direction is not None)
        self.low, self.high = self.grid.at_least(setpoint.limits[0]), self.grid.at_most(setpoint.limits[1])
        self.value = self.written_at = self.changed_at = math.nan

    def within_limits(self, value: float) -> float:
        return self.grid.nearest(min(max(value, self.low), self.high))

    def towards(self, target: float, now: float, longest_step: float) -> float:
        if self.setpoint.direction and target * self.value < 0:
            target = 0.0
        up = target > self.value
        rate = self.setpoint.rise if up else self.setpoint.fall
        reach = rate if math.isinf(rate) else rate * min(max(now - self.written_at, 0), longest_step)
        if abs(target - self.value) <= reach + self.grid.slack(target):
            value = target
        else:
            value = self.grid.at_most(self.value + reach) if up else self.grid.at_least(self.value - reach)
            # A rate of less than one count a write moves by one count, once that has been earned.
            neighbour = self.grid.neighbour(self.value, up)
            if value == self.value and abs(neighbour - value) <= rate * (now - self.changed_at):
                value = neighbour
        return math.copysign(0, self.value) if value == 0 and self.setpoint.direction else value


@dataclass
class _Episode:
    writes: int = 0
    calm: int = 0


class Limiter:
    def __init__(self, setpoints: Mapping[str, Setpoint]) -> None:
        self._ramps = {name: _Ramp(setpoint) for name, setpoint in setpoints.items()}
        self._episodes: dict[tuple[str, str], _Episode] = {}
        self._unusable = False
        self.safe = {
            name: ramp.within_limits(ramp.setpoint.safe)
            for name, ramp in self._ramps.items()
            if ramp.setpoint.safe is not None
        }

    def without_values(self) -> list[str]:
        """The setpoints whose tag can hold no value within their limits."""
        return [name for name, ramp in self._ramps.items() if ramp.low > ramp.high]

    def start_from(self, values: Mapping[str, float], time: float) -> None:
        for name, value in values.items():
            ramp = self._ramps[name]
            ramp.value, ramp.written_at, ramp.changed_at = ramp.within_limits(value), time, time

    def propose(
        self, asked: Mapping[str, float] | None, now: float, longest_step: float
    ) -> tuple[dict[str, float], list[LinkEvent]]:
        """The values to write. None asks for the safe ones, and leaves out the setpoints that have none."""
        events = []
        unusable = [] if asked is None else [n for n in self._ramps if not math.isfinite(asked.get(n, math.nan))]
        if unusable and not self._unusable:
            # All of them, since a heater must not stay on while its flow goes to a safe zero.
            message = f"{unusable[0]} was given no finite value, so all setpoints go to their safe values"
            events.append(LinkEvent("clamp", message, unusable[0]))
        elif self._unusable and not unusable and asked is not None:
            events.append(LinkEvent("clamp", "all setpoints have finite values again"))
        self._unusable = bool(unusable)
        if asked is None or unusable:
            events += [self._end(*key) for key in list(self._episodes)]
            return {name: self._ramps[name].towards(v, now, longest_step) for name, v in self.safe.items()}, events

        values = {}
        for name, ramp in self._ramps.items():
            wish, (low, high) = asked[name], ramp.setpoint.limits
            target = ramp.within_limits(wish)
            values[name] = value = ramp.towards(target, now, longest_step)
            slack = 1e-9 * (high - low)
            events += self._track(name, "limit", not low - slack <= wish <= high + slack, wish, value)
            events += self._track(name, "rate", value != target, wish, value)
        return values, events

    def accept(self, values: Mapping[str, float], now: float) -> None:
        """Ramps go on from what the lab took, and not from what it refused."""
        for name, value in values.items():
            ramp = self._ramps[name]
            if value != ramp.value or is_positive(value) != is_positive(ramp.value):
                ramp.changed_at = now
            ramp.value, ramp.written_at = value, now

    def _track(self, name: str, kind: str, clamped: bool, asked: float, written: float) -> list[LinkEvent]:
        episode = self._episodes.get((name, kind))
        if clamped:
            self._episodes[name, kind] = _Episode(episode.writes + 1 if episode else 1)
            if episode is None:
                unit = f" {unit}" if (unit := self._ramps[name].setpoint.unit) else ""
                message = f"{name} is held by {_CAUSES[kind]}: asked {asked:.6g}{unit}, written {written:.6g}{unit}"
                return [LinkEvent("clamp", message, name)]
        elif episode:
            episode.calm += 1
            if episode.calm >= _CALM_WRITES:
                return [self._end(name, kind)]
        return []

    def _end(self, name: str, kind: str) -> LinkEvent:
        writes = self._episodes.pop((name, kind)).writes
        count = "1 write" if writes == 1 else f"{writes} writes"
        return LinkEvent("clamp", f"{name} is no longer held by {_CAUSES[kind]}, after {count}", name)
