"""Stepping a scenario from Python."""

import datetime
from types import TracebackType
from typing import TYPE_CHECKING, Self

from heliotwin.interfaces.runs.reader import as_frame
from heliotwin.sim.preparation import ScenarioLike, as_scenario, prepare
from heliotwin.sim.progress import Progress
from heliotwin.twin.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


class Simulation:
    """Steps a scenario and writes nothing. Use it in a `with` block, which starts and stops the models."""

    def __init__(self, scenario: ScenarioLike) -> None:
        self.scenario = as_scenario(scenario)
        self._prepared = prepare(self.scenario)
        self._bus, self._timeline = self._prepared.bus, self._prepared.timeline
        Progress().prepared(self._prepared)

    def __enter__(self) -> Self:
        self._bus.__enter__()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._bus.close()

    def __getitem__(self, signal: str) -> float:
        """The latest value of `block.signal`, in SI."""
        return self._bus.value(signal)

    @property
    def time(self) -> datetime.datetime:
        """The simulated time, in UTC."""
        return (self._timeline.start + datetime.timedelta(seconds=self._bus.time)).astimezone(datetime.UTC)

    @property
    def steps_left(self) -> int:
        return self._timeline.rows - self._bus.tick // self._timeline.ticks_a_row

    def step(self, count: int = 1) -> "pd.DataFrame":
        """Take `count` steps, and return their rows as a run would record them."""
        if not 0 < count <= self.steps_left:
            raise InputError(f"{count} steps were asked for, and {self.steps_left} are left of run.duration.")
        first = self._bus.tick
        times, values = self._prepared.rows(first, self._bus.advance(count * self._timeline.ticks_a_row))
        return as_frame(times, values, self._bus.recorded)
