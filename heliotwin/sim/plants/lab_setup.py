"""From a scenario of the lab plant to its wired system."""

from collections.abc import Iterator, Mapping

import numpy as np

from heliotwin.sim.labs.campaign import HANDLES, Campaign, load_campaign
from heliotwin.sim.labs.config import Lab
from heliotwin.sim.labs.sequencer import LabMode, Sequencer
from heliotwin.sim.plants.assembly import Assembly
from heliotwin.sim.plants.lab import lab_system
from heliotwin.sim.results.events import EventLog
from heliotwin.sim.scenario.schema import LabScenario
from heliotwin.sim.timeline import campaign_timeline

_SETPOINTS = {
    "receiver_power": ("receiver", "power"),
    "receiver_flow": ("receiver", "flow"),
    "heater_power": ("storage", "heater_power"),
    "hex_air_flow": ("hex", "air_flow"),
    **{name: ("hex", name) for name in ("co2_flow", "co2_inlet_temperature", "co2_pressure")},
}


def assemble_lab(scenario: LabScenario, labs: Mapping[str, Lab], events: EventLog) -> Assembly:
    tick = scenario.run.step
    system = lab_system(labs, tick)
    units = {f"{name}.{port.name}": port.unit for name, block in system.blocks.items() for port in block.outputs}
    campaign = load_campaign(scenario.campaign, units)
    sequencer = Sequencer(campaign, units, tick, events)
    system.add("controller", sequencer, **{f"watched_{n}": signal for n, signal in enumerate(sequencer.watched)})
    system.move("controller", after=None)
    # Each part of a step is rounded to whole ticks, by one at most.
    longest = sum(step.longest + 3 * tick for step in campaign.steps)
    models = {name: parameters for lab in labs.values() for name, (_, parameters) in lab.rig.models.items()}
    return Assembly(
        system=system,
        timeline=campaign_timeline(scenario.run, longest),
        design=None,
        design_record={
            name: {key: np.asarray(value).tolist() for key, value in values.items()} for name, values in models.items()
        },
        info={
            "campaign": {"source": scenario.campaign, "description": campaign.description, "content": campaign.content},
            "input_hashes": {"campaign": f"sha256:{campaign.sha256}"},
        },
        notes=tuple(_beyond_limits(campaign, labs)),
        modes={mode.value: mode.label for mode in LabMode},
        sizes=None,
    )


def _beyond_limits(campaign: Campaign, labs: Mapping[str, Lab]) -> Iterator[str]:
    for step in campaign.steps:
        for name in (name for name in step.targets if name in _SETPOINTS):
            point, setpoint = _SETPOINTS[name]
            low, high = labs[point].spec.setpoints[setpoint].limits
            if not low <= step.targets[name] <= high:
                limits = f"{low:g} to {high:g} {HANDLES[name].unit}"
                yield f"'{step.name}' sets {name} to {step.targets[name]:g}, outside the lab's limits of {limits}."
