"""A scenario made ready to step: weather read, plant sized, models compiled and wired."""

import os
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from heliotwin.sim.boundary import Boundary, boundary_conditions
from heliotwin.sim.design.plant import PlantDesign, design_plant
from heliotwin.sim.plants.hybrid import hybrid_system
from heliotwin.sim.plants.weather_source import WeatherSource
from heliotwin.sim.scenario.loading import load_scenario
from heliotwin.sim.scenario.schema import Scenario
from heliotwin.sim.timeline import Timeline, plan_timeline
from heliotwin.twin.bus import Bus

ScenarioLike = Scenario | str | os.PathLike[str]


@dataclass(frozen=True)
class Prepared:
    scenario: Scenario
    weather: Boundary
    timeline: Timeline
    design: PlantDesign
    bus: Bus

    @property
    def notes(self) -> tuple[str, ...]:
        """What was corrected, filled in or looks unintended."""
        return (*self.weather.notes, *self.design.notes, *self.timeline.notes)

    def rows(self, first_tick: int, record: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Ticks as times and rows: means over each step, but stored energies and the mode as they are at its end."""
        every = self.timeline.ticks_a_row
        rows = record.shape[1] // every
        times = self.timeline.milliseconds(first_tick + every * np.arange(rows))
        if every == 1:
            return times, record
        ticks = record[:, : rows * every].reshape(len(record), rows, every)
        at_end = [self.bus.signals[name].unit == "J" or name.endswith(".mode") for name in self.bus.recorded]
        # Rounding must not lift a mean above a limit that every tick kept.
        means = np.minimum(ticks.mean(axis=2), ticks.max(axis=2))
        return times, np.where(np.array(at_end)[:, None], ticks[..., -1], means)


def as_scenario(scenario: ScenarioLike) -> Scenario:
    return scenario if isinstance(scenario, Scenario) else load_scenario(scenario)


def prepare(scenario: Scenario, on_stage: Callable[[str], None] = lambda _: None) -> Prepared:
    """`on_stage` is told what is being done, which takes seconds only the first time."""
    on_stage("Reading the weather")
    weather = boundary_conditions(scenario.site, scenario.weather, scenario.pv)
    timeline = plan_timeline(scenario, weather)
    on_stage("Sizing the plant")
    design = design_plant(scenario, weather.site)
    on_stage("Compiling the models")
    source = WeatherSource(weather, timeline.offset)
    system = hybrid_system(scenario, design, source, timeline.tick, timeline.control_ticks)
    return Prepared(scenario, weather, timeline, design, Bus(system, timeline.tick))
