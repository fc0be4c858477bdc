"""A lab's prototypes at their own scale, from the signals that enter them to those that a lab measures."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from heliotwin.fmus.correlations import wall_ntu
from heliotwin.fmus.export.build import compile_model
from heliotwin.fmus.fluids import air
from heliotwin.fmus.models.packed_bed import PROBE_POSITIONS, PROBES
from heliotwin.sim.labs.config import Lab

Signals = Mapping[str, float]
PROFILE_OUTPUTS = [f"profile[{probe + 1}]" for probe in range(PROBES)]

CORRECTIONS: dict[str, dict[str, tuple[str, str]]] = {
    "receiver": {"loss": ("receiver", "loss_correction"), "friction": ("receiver", "friction_correction")},
    "storage": {
        "heater_loss": ("heater", "loss_correction"),
        "transfer": ("storage", "transfer_correction"),
        "loss": ("storage", "loss_correction"),
        "friction": ("storage", "friction_correction"),
    },
    "hex": {"conductance": ("hex", "conductance_correction"), "friction": ("hex", "friction_correction")},
}
"""For each point, the dimensionless factors in which a rig can differ from its model: the block and its input."""


def measured_profile(lab: Lab, values: Signals) -> np.ndarray | None:
    """Values at the thermocouples, spread over the model's profile."""
    probes = [name for name in lab.probes if name in values]
    positions = [lab.probes[name] for name in probes]
    return np.interp(PROBE_POSITIONS, positions, [values[name] for name in probes]) if probes else None


def probe_readings(lab: Lab, outputs: Signals) -> dict[str, float]:
    """What the thermocouples would show of a bed model's profile."""
    readings = np.interp(list(lab.probes.values()), PROBE_POSITIONS, [outputs[name] for name in PROFILE_OUTPUTS])
    return dict(zip(lab.probes, readings.tolist(), strict=True))


def starting_state(lab: Lab, measured: Signals) -> dict[str, dict[str, Any]]:
    """For each block, the parameters that start it near the state that the lab is in."""

    def wall(block: str, outlet: float) -> dict[str, float]:
        """The metal that gives this outlet at the measured flow."""
        parameters, inlet = lab.rig.models[block][1], measured["inlet_temperature"]
        ntu = wall_ntu(parameters["design_ntu"], max(measured["flow"], 0) / parameters["design_flow"])
        return {"initial_temperature": float(np.clip(inlet - (outlet - inlet) / np.expm1(-ntu), *air.TEMPERATURES))}

    if lab.point == "receiver":
        return {"receiver": wall("receiver", measured["outlet_temperature"])}
    if lab.point == "hex":
        hot, cold = measured["co2_outlet_temperature"], measured["co2_inlet_temperature"]
        return {"hex": {"initial_hot_temperature": hot, "initial_cold_temperature": cold}}
    profile = measured_profile(lab, measured)
    if profile is None:
        profile = np.interp(
            PROBE_POSITIONS, [0, 1], [measured["hot_air_temperature"], measured["cold_air_temperature"]]
        )
    return {
        "heater": wall("heater", measured["heater_outlet_temperature"]),
        "storage": {"initial_profile": profile},
    }


class Rig:
    """The lab's FMUs, stepped from Python. They start cold, or from a measured state. Raises RunError."""

    def __init__(self, lab: Lab, corrections: Signals | None = None) -> None:
        self.lab = lab
        self.metal_temperature = lab.rig.ambient_temperature
        self._blocks = {name: compile_model(model).block(**values) for name, (model, values) in lab.rig.models.items()}
        self._inputs = {name: model.variables("input") for name, (model, _) in lab.rig.models.items()}
        self._fixed = {name: {"ambient_temperature": lab.rig.ambient_temperature} for name in self._blocks}
        for factor, (block, port) in CORRECTIONS[lab.point].items():
            self._fixed[block][port] = (corrections or {}).get(factor, 1.0)
        self._time = 0.0

    def start(self, measured: Signals | None = None) -> None:
        self.close()
        self._time = 0.0
        for name, block in self._blocks.items():
            block.set_parameters(starting_state(self.lab, measured)[name] if measured else {})
            block.start(np.full(len(block.inputs), np.nan))

    def close(self) -> None:
        for block in self._blocks.values():
            block.close()

    def step(self, dt: float, inlets: Signals) -> dict[str, float]:
        outlets = {"receiver": self._receiver, "storage": self._storage, "hex": self._exchanger}[self.lab.point](
            dt, inlets
        )
        self._time += dt
        return outlets

    def _receiver(self, dt: float, inlets: Signals) -> dict[str, float]:
        outputs = self._step("receiver", dt, **inlets)
        return {name: outputs[name] for name in ("outlet_temperature", "pressure_drop", "heat")}

    def _storage(self, dt: float, inlets: Signals) -> dict[str, float]:
        flow, inlet = inlets["flow"], inlets["inlet_temperature"]
        heated = self._step("heater", dt, power=inlets["heater_power"], flow=flow, inlet_temperature=inlet)[
            "outlet_temperature"
        ]
        bed = self._step("storage", dt, flow=flow, hot_inlet_temperature=heated, cold_inlet_temperature=inlet)
        entering = {"hot_air_temperature": heated, "cold_air_temperature": inlet}
        return {"heater_outlet_temperature": heated, **entering, **bed_readings(self.lab, flow, bed)}

    def _exchanger(self, dt: float, inlets: Signals) -> dict[str, float]:
        outputs = self._step("hex", dt, **inlets, co2_inlet_pressure=inlets["co2_pressure"])
        names = ("air_outlet_temperature", "co2_outlet_temperature", "air_pressure_drop", "co2_pressure_drop", "heat")
        return {name: outputs[name] for name in names}

    def _step(self, name: str, dt: float, **given: float) -> dict[str, float]:
        block, given = self._blocks[name], given | self._fixed[name]
        # Noise takes a measured flow or power a little below zero, and a discharge passes the heater by.
        inputs = [
            min(max(given.get(variable.name, variable.start), variable.limits[0]), variable.limits[1])
            for variable in self._inputs[name]
        ]
        values = block.step(self._time, dt, np.array(inputs)).tolist()
        outputs = dict(zip((port.name for port in block.outputs), values, strict=True))
        self.metal_temperature = outputs.get("metal_temperature", self.metal_temperature)
        return outputs


def bed_readings(lab: Lab, flow: float, outputs: Signals) -> dict[str, float]:
    """What a bed model says of the lab's signals. Of the air at its ends, that is the outlet, or both with no flow."""
    ends = {"hot_air_temperature": outputs["hot_outlet_temperature"]} if flow <= 0 else {}
    ends |= {"cold_air_temperature": outputs["cold_outlet_temperature"]} if flow >= 0 else {}
    return {**ends, "pressure_drop": abs(outputs["pressure_drop"]), **probe_readings(lab, outputs)}
