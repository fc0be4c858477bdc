"""Stepping a scenario from Python."""

import datetime
from contextlib import ExitStack
from types import TracebackType
from typing import TYPE_CHECKING, Self

from heliotwin.interfaces.runs.reader import as_frame
from heliotwin.sim.preparation import ScenarioLike, as_scenario, prepare
from heliotwin.sim.progress import Progress
from heliotwin.twin.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


class Simulation:
    """Steps a scenario and records nothing. Use it in a `with` block, which starts and stops the models.

    With live labs each step waits for its time. They are only read unless `arm` is true, and are left safe.
    """

    def __init__(self, scenario: ScenarioLike, *, arm: bool = False) -> None:
        self.scenario = as_scenario(scenario)
        self._prepared = prepare(self.scenario, arm=arm)
        self._stack = ExitStack()
        self._bus, self._timeline = self._prepared.bus, self._prepared.timeline
        Progress().prepared(self._prepared)

    def __enter__(self) -> Self:
        self._stack.enter_context(self._prepared.running())
        Progress().started(self._prepared)
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._stack.close()

    def __getitem__(self, signal: str) -> float:
        """The latest value of `block.signal`, in SI."""
        return self._bus.value(signal)

    @property
    def time(self) -> datetime.datetime:
        """The simulated time, in UTC."""
        return (self._timeline.start + datetime.timedelta(seconds=self._bus.time)).astimezone(datetime.UTC)

    @property
    def steps_left(self) -> int:
        """At most: a campaign may end sooner."""
        return (
            0
            if self._bus.ended
            else self._timeline.rows + self._timeline.spare_rows - self._bus.tick // self._timeline.ticks_a_row
        )

    def step(self, count: int = 1) -> "pd.DataFrame":
        """Take `count` steps, and return their rows as a run would record them."""
        if count != int(count) or not 0 < count <= self.steps_left:
            raise InputError(f"{count} steps were asked for, and {self.steps_left} are left of run.duration.")
        first = self._bus.tick
        times, values = self._prepared.rows(first, self._bus.advance(int(count) * self._timeline.ticks_a_row))
        self._prepared.events.take(0.0)  # logs those that need attention
        return as_frame(times, values, self._bus.recorded)
