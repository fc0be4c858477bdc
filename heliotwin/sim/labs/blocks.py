"""A coupling on the bus: the plant's blocks with their models as shadows, and one that records the lab."""

from typing import get_args

import numpy as np

from heliotwin.interfaces.opcua.spec import LinkState
from heliotwin.sim.labs.coupling import Coupling
from heliotwin.sim.labs.points import POINTS
from heliotwin.sim.labs.rig import CORRECTIONS, starting_state
from heliotwin.sim.labs.translation import BlockStep
from heliotwin.twin.blocks import Block, Port
from heliotwin.twin.fmu import FmuBlock
from heliotwin.twin.system import System

LINK_STATES = get_args(LinkState)


def couple(system: System, coupling: Coupling) -> None:
    """Put the lab in the place of its point's blocks. No wire changes."""
    names = [name for name in system.blocks if name in coupling.translation.replaced]
    for name in names:
        shadow = system.blocks[name]
        assert isinstance(shadow, FmuBlock)
        system.blocks[name] = CoupledBlock(name, shadow, coupling, first=name == names[0])
    system.add(f"{coupling.lab.point}_lab", LabBlock(coupling))
    system.move(f"{coupling.lab.point}_lab", after=names[-1])


class CoupledBlock(Block):
    def __init__(self, name: str, shadow: FmuBlock, coupling: Coupling, *, first: bool) -> None:
        self._name, self._shadow, self._coupling, self._first = name, shadow, coupling, first
        self._replaced = coupling.translation.replaced[name] if coupling.kind == "direct" else ()
        self._corrected = {port: key for key, (block, port) in CORRECTIONS[coupling.lab.point].items() if block == name}
        self._input_names, self._output_names = (
            [port.name for port in ports] for ports in (shadow.inputs, shadow.outputs)
        )
        self.inputs = shadow.inputs
        self.outputs = (
            *shadow.outputs,
            Port("source", "1", "Where the outputs come from: 0 model, 1 measured, 2 held, 3 fallback"),
            Port("interface_power", "W", "Power that the lab's miss adds to the plant's streams"),
            *(Port(f"shadow_{outlet}", "K", "The model's own value") for outlet in self._replaced),
        )

    def start(self, inputs: np.ndarray) -> np.ndarray:
        if self._coupling.kind == "direct":
            self._shadow.set_parameters(starting_state(self._coupling.lab, self._coupling.first_values)[self._name])
        outputs = dict(zip(self._output_names, self._shadow.start(inputs), strict=True))
        return self._row(BlockStep({}, outputs, outputs), 0.0)

    def step(self, time: float, duration: float, inputs: np.ndarray) -> np.ndarray:
        coupling = self._coupling
        if self._first:
            coupling.begin(time, duration)
        given = dict(zip(self._input_names, inputs.tolist(), strict=True))
        for port, key in self._corrected.items():
            given[port] *= coupling.corrections.get(key, 1.0)
        modelled = self._shadow.step(time, duration, np.array(list(given.values())))
        shadow = dict(zip(self._output_names, modelled.tolist(), strict=True))
        step = coupling.steps[self._name] = BlockStep(given, shadow, dict(shadow))
        added = coupling.translation.apply(self._name, step, coupling.misses.applied) if self._replaced else 0.0
        return self._row(step, added)

    def close(self) -> None:
        self._shadow.close()

    def _row(self, step: BlockStep, added: float) -> np.ndarray:
        shadows = (step.shadow[outlet] for outlet in self._replaced)
        return np.array([*step.outputs.values(), self._coupling.source, added, *shadows])


class LabBlock(Block):
    """Ends the coupling's step, and shows the lab at its own scale. A signal without a new value keeps its last."""

    def __init__(self, coupling: Coupling) -> None:
        self._coupling = coupling
        lab, unit = coupling.lab, POINTS[coupling.lab.point].unit
        modelled = [name for name in lab.spec.measurements if name not in lab.spec.setpoints]
        self.outputs = (
            Port(
                "source",
                "1",
                "The lab's data: 0 none yet, 1 good; in a 2 hold or 3 fallback, faulty signals keep their last value",
            ),
            Port("left_out", "1", "How many signals that are not required have no new value"),
            Port("link", "1", f"State of the link: {', '.join(f'{n} {state}' for n, state in enumerate(LINK_STATES))}"),
            Port("round_trip", "s", "Wall-clock time of the last exchange"),
            Port("delay", "s", "From the step whose setpoints the data answer to this one"),
            Port("clock_offset", "s", "The lab's clock less ours"),
            *(Port(f"asked_{name}", unit(name), "What the plant asks of the lab") for name in lab.spec.setpoints),
            *(
                Port(f"written_{name}", unit(name), "The last setpoint that the lab took; 0 before any")
                for name in lab.spec.setpoints
            ),
            *(
                Port(f"measured_{name}", unit(name), "Measured in the lab; 0 before any good value")
                for name in lab.spec.measurements
            ),
            *(Port(f"model_{name}", unit(name), "The lab's model on the measured inlets") for name in modelled),
            *(
                Port(f"{name}_correction", "1", "Fitted factor that the plant's model gets")
                for name in coupling.corrections
            ),
        )
        self._values = dict.fromkeys((port.name for port in self.outputs), 0.0)

    def start(self, inputs: np.ndarray) -> np.ndarray:
        self._coupling.start()
        return self._row()

    def step(self, time: float, duration: float, inputs: np.ndarray) -> np.ndarray:
        self._coupling.end(time, duration)
        return self._row()

    def close(self) -> None:
        self._coupling.model.close()

    def _row(self) -> np.ndarray:
        coupling, sample, values = self._coupling, self._coupling.sample, self._values
        groups = {
            "asked": coupling.asked,
            "written": sample.written,
            "measured": coupling.measured,
            "model": coupling.model.outlets,
        }
        for prefix, signals in groups.items():
            values.update((key, value) for name, value in signals.items() if (key := f"{prefix}_{name}") in values)
        values.update({f"{name}_correction": value for name, value in coupling.corrections.items()})
        values.update(source=coupling.supervisor.source, link=LINK_STATES.index(sample.state), delay=coupling.delay)
        values.update(
            round_trip=sample.round_trip, clock_offset=sample.clock_offset, left_out=len(coupling.supervisor.left_out)
        )
        return np.array(list(values.values()))
