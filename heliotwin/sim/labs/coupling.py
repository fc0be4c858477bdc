"""One lab in the loop: what it is sent at each step, and what the plant gets from it."""

import math
from dataclasses import dataclass
from time import monotonic
from typing import Literal, Protocol

from heliotwin.fmus import ops
from heliotwin.interfaces.opcua.spec import LinkEvent, Sample
from heliotwin.sim.labs.config import Lab
from heliotwin.sim.labs.delay import Delay
from heliotwin.sim.labs.direct import Misses
from heliotwin.sim.labs.interlock import CUT_OFF_BAND, heat_limit
from heliotwin.sim.labs.points import POINTS
from heliotwin.sim.labs.residual import LabModel
from heliotwin.sim.labs.rig import CORRECTIONS, Signals
from heliotwin.sim.labs.supervision import Source, Supervisor
from heliotwin.sim.labs.translation import TRANSLATIONS, BlockStep
from heliotwin.sim.results.events import EventLog
from heliotwin.twin.errors import RunError
from heliotwin.twin.units import ZERO_CELSIUS

Kind = Literal["direct", "residual"]
_UNREACHED_KELVIN, _UNREACHED_SHARE, _UNREACHED_TIME = 10.0, 0.1, 120.0
_STARVED_TIME = 30.0


class Feed(Protocol):
    """Where a lab's data come from, and its setpoints go. No call may wait for the network."""

    def command(self, setpoints: Signals | None, tick: int) -> None: ...
    def latest(self) -> Sample: ...
    def events(self) -> list[LinkEvent]: ...


@dataclass(frozen=True)
class Pace:
    tick: float  # s of simulated time
    speed: float  # simulated over wall-clock time


class Coupling:
    """`begin` comes before the point's first block in each step, and `end` after its last."""

    feed: Feed  # given before the lab is contacted

    def __init__(self, lab: Lab, kind: Kind, scale: float, pace: Pace, events: EventLog) -> None:
        self.lab, self.kind, self.pace = lab, kind, pace
        self.translation = TRANSLATIONS[lab.point](lab, scale)
        self.supervisor = Supervisor(lab, pace.speed, events)
        self.model = LabModel(lab, fitted=kind == "residual")
        self.misses = Misses(lab.timing.handover_time, math.ceil(2 * lab.timing.stale_after * pace.speed / pace.tick))
        self.corrections = dict.fromkeys(CORRECTIONS[lab.point] if kind == "residual" else (), 1.0)
        self.steps: dict[str, BlockStep] = {}
        self.sample = Sample("connecting")
        self.measured: dict[str, float] = {}  # the last good value of each signal
        self.fresh: set[str] = set()  # the signals that have one now
        self.asked: dict[str, float] = {}
        self.delay = 0.0
        self._delay = Delay(pace.tick / pace.speed)
        self._events = events
        self._sent: Signals = {}
        self._model_runs = False
        self._since: dict[str, float] = {}  # when each standing complaint began
        self._told: set[str] = set()

    @property
    def source(self) -> Source:
        """Of the plant's outputs. They count as a fallback until a returning measurement has been blended in."""
        return Source.FALLBACK if self.misses.recovering else self.supervisor.source

    def read_first_values(self) -> None:
        """Take the lab's present state, from which the models start. Raises RunError if it cannot be seen."""
        sample = self.feed.latest()
        for name, measurement in self.lab.spec.measurements.items():
            if measurement.required and name not in sample.values:
                kind, cause = sample.faults.get(name, ("bad", "there is no value"))
                remedy = "The run was not started; see 'heliotwin lab check'."
                raise RunError(f"{self.lab.spec.name}: {name} is {kind}: {cause}. {remedy}")
        self.first_values = sample.values

    def start(self) -> None:
        """Before the clock runs, since starting the lab's models can take longer than a step."""
        self.model.start(self.first_values)
        self._model_runs = True

    def begin(self, time: float, dt: float) -> None:
        sample, now = self.feed.latest(), monotonic()
        self.sample = sample
        usable = self.supervisor.usable(time, sample, sample.written | self.model.outlets)
        source = self.supervisor.source
        self.measured |= usable
        self.fresh = set(usable)
        self._step_model(time, dt, usable)
        if source == Source.MEASURED:
            self.delay = dt * self._delay.steps(round(time / dt), sample, now)
        if self.kind == "direct":
            self.misses.update(dt, source, usable, self.delay / dt)
        elif source != Source.HELD:
            targets = self.model.corrections if source == Source.MEASURED else dict.fromkeys(self.corrections, 1.0)
            share = min(float(ops.lag(dt, self.lab.timing.handover_time)), 0.05)  # no jump at a long step either
            self.corrections = {name: now + share * (targets[name] - now) for name, now in self.corrections.items()}

    def end(self, time: float, dt: float) -> None:
        self.asked = self.translation.asked(self.steps)
        if self.kind == "direct":
            self.misses.remember(self.translation.expected(self.steps))
        source = self.supervisor.source
        if source == Source.MEASURED:
            self._sent = self._interlocked(time, self.asked)
            self._warn_of_unreached_inlets(time)
        elif source == Source.HELD and self._sent:
            # What was written, not what a ramp was heading for; and the heat may still fall.
            held, heat = {**self._sent, **self.sample.written}, POINTS[self.lab.point].heat
            self._sent = self._interlocked(time, held | {heat: min(held[heat], self._sent[heat], self.asked[heat])})
        else:
            self._sent = {}  # a lab that cannot be seen goes to its safe values
        self.feed.command(self._sent or None, round(time / dt))
        self.log_link_events(time)

    def log_link_events(self, time: float) -> None:
        for event in self.feed.events():
            self._events.add(time, event.kind, event.message, point=self.lab.point, signal=event.signal)

    def _step_model(self, time: float, dt: float, usable: Signals) -> None:
        source = self.supervisor.source
        if source in (Source.MODEL, Source.FALLBACK):
            self._model_runs = False
            return
        try:
            if not self._model_runs:
                self.model.start(self.measured)
            self._model_runs = True
            inlets = {name: self.measured[name] for name in POINTS[self.lab.point].setpoints}
            self.model.step(dt, inlets | dict(usable), learn=source == Source.MEASURED)
        except RunError as error:
            self._model_runs = False
            self._complain(time, "model", True, "residual", f"its model cannot follow, and starts anew: {error}")
        for name in self.corrections:
            message = f"the {name} correction is at the end of its range. Check the config's model against the rig"
            self._complain(time, name, name in self.model.at_limit(), "residual", message, after=_UNREACHED_TIME)

    def _interlocked(self, time: float, setpoints: Signals) -> dict[str, float]:
        point, limit = POINTS[self.lab.point], self.lab.max_outlet_temperature
        most, highest = heat_limit(self.lab, setpoints, self.measured), self.lab.spec.setpoints[point.heat].limits[1]
        wanted, writing = min(setpoints[point.heat], highest), bool(self.sample.written)
        cut = f"{point.heat} is cut from {wanted:.4g} to {most:.4g} {point.unit(point.heat)}"
        message = f"{cut} by the interlock on the outlet's {limit - ZERO_CELSIUS:.0f} degC"
        self._complain(time, "clamp", writing and wanted > most, "clamp", message, signal=point.heat)
        message = f"{cut}: there is too little flow for it"
        self._complain(time, "starved", writing and wanted > 2 * most, "interlock", message, _STARVED_TIME, point.heat)
        outlet = self.measured[point.guarded]
        message = f"{point.guarded} is {outlet - ZERO_CELSIUS:.0f} degC, above max_outlet_temperature"
        self._complain(time, "hot", outlet > limit + CUT_OFF_BAND / 2, "interlock", message, signal=point.guarded)
        return {**setpoints, point.heat: most} if wanted > most else dict(setpoints)

    def _warn_of_unreached_inlets(self, time: float) -> None:
        for name, setpoint in self.lab.spec.setpoints.items() if self.kind == "direct" else ():
            unit, asked, reached = POINTS[self.lab.point].unit(name), self.asked[name], self.measured[name]
            allowed = _UNREACHED_KELVIN if unit == "K" else _UNREACHED_SHARE * (setpoint.limits[1] - setpoint.limits[0])
            message = (
                f"{name} is {reached:.4g} {unit} where the plant has {asked:.4g}, so its outlets are not the plant's. "
                "A residual coupling bridges this"
            )
            self._complain(
                time, name, abs(asked - reached) > allowed, "mismatch", message, after=_UNREACHED_TIME, signal=name
            )

    def _complain(
        self,
        time: float,
        topic: str,
        holds: bool,
        kind: str,
        message: str,
        after: float = 0.0,
        signal: str | None = None,
    ) -> None:
        """One event for each spell in which a condition holds for `after` seconds."""
        if not holds:
            self._since.pop(topic, None)
            self._told.discard(topic)
        elif time - self._since.setdefault(topic, time) >= after and topic not in self._told:
            self._told.add(topic)
            self._events.add(time, kind, f"{self.lab.spec.name}: {message}.", point=self.lab.point, signal=signal)
