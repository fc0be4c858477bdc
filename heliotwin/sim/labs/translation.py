"""Between a plant's blocks and a lab's signals: what to ask of the lab, and how its miss changes the outputs."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from heliotwin.fmus.fluids import air, co2
from heliotwin.sim.labs.config import Lab
from heliotwin.sim.labs.rig import PROFILE_OUTPUTS, Signals, bed_readings, measured_profile

_NO_FLOW = 1e-9  # kg/s


@dataclass(frozen=True)
class BlockStep:
    """One step of a plant's block: its inputs, its model's outputs, and the outputs that the plant got."""

    inputs: dict[str, float]
    shadow: dict[str, float]
    outputs: dict[str, float]


class Translation(ABC):
    """`scale` is the plant's flows and powers over the lab's."""

    replaced: dict[str, tuple[str, ...]]  # for each block, the outlet temperatures that a direct coupling replaces

    def __init__(self, lab: Lab, scale: float) -> None:
        self.lab, self.scale = lab, scale

    @abstractmethod
    def asked(self, steps: dict[str, BlockStep]) -> dict[str, float]:
        """The setpoints with which the lab would do as the plant did."""

    @abstractmethod
    def expected(self, steps: dict[str, BlockStep]) -> dict[str, float]:
        """What the lab would then measure, by the plant's models."""

    @abstractmethod
    def apply(self, block: str, step: BlockStep, misses: Signals) -> float:
        """Add the misses to the step's outputs. Returns the power that this adds to the plant's streams."""

    def _shift_air(self, step: BlockStep, outlet: str, flow: float, kelvin: float) -> float:
        step.outputs[outlet] = min(max(step.shadow[outlet] + kelvin, air.TEMPERATURES[0]), air.TEMPERATURES[1])
        return flow * (air.enthalpy(step.outputs[outlet]) - air.enthalpy(step.shadow[outlet]))

    def _shift_drop(self, step: BlockStep, name: str, pascal: float) -> None:
        drop = step.shadow[name]
        step.outputs[name] = float(np.sign(drop)) * max(abs(drop) + pascal, 0.0)


class ReceiverTranslation(Translation):
    replaced = {"receiver": ("outlet_temperature",)}  # noqa: RUF012

    def asked(self, steps: dict[str, BlockStep]) -> dict[str, float]:
        inputs = steps["receiver"].inputs
        scaled = {name: inputs[name] / self.scale for name in ("power", "flow")}
        return {**scaled, "inlet_temperature": inputs["inlet_temperature"]}

    def expected(self, steps: dict[str, BlockStep]) -> dict[str, float]:
        return {name: steps["receiver"].shadow[name] for name in ("outlet_temperature", "pressure_drop")}

    def apply(self, block: str, step: BlockStep, misses: Signals) -> float:
        added = self._shift_air(step, "outlet_temperature", step.inputs["flow"], misses.get("outlet_temperature", 0))
        step.outputs["heat"] += added
        self._shift_drop(step, "pressure_drop", misses.get("pressure_drop", 0))
        return added


class StorageTranslation(Translation):
    """The lab's heater and bed share one stream, and a plant's need not.

    So the lab is asked for the air that would reach the plant's bed without the heater's heat.
    """

    replaced = {  # noqa: RUF012
        "heater": ("outlet_temperature",),
        "storage": ("hot_outlet_temperature", "cold_outlet_temperature"),
    }
    _concentration = 1.0  # the bed's flow over the heater's in the last step, since the heater steps before the bed

    def asked(self, steps: dict[str, BlockStep]) -> dict[str, float]:
        bed, heater = steps["storage"].inputs, steps.get("heater")
        flow = bed["flow"]
        if heater:
            # The same heat in less air is a larger rise. Three times at most, so that a trickle stays sane.
            self._concentration = min(max(flow / max(heater.inputs["flow"], _NO_FLOW), 1.0), 3.0)
        power = heater.inputs["power"] * self._share(steps) if heater else 0.0
        inlet = bed["cold_inlet_temperature"] if flow < 0 else self._unheated(steps)
        return {"heater_power": power / self.scale, "flow": flow / self.scale, "inlet_temperature": inlet}

    def expected(self, steps: dict[str, BlockStep]) -> dict[str, float]:
        bed = steps["storage"]
        readings = bed_readings(self.lab, bed.inputs["flow"], bed.shadow)
        if "heater" in steps and bed.inputs["flow"] > _NO_FLOW:
            heat = steps["heater"].shadow["heat"] * self._share(steps)
            enthalpy = air.enthalpy(self._unheated(steps)) + heat / bed.inputs["flow"]
            readings["heater_outlet_temperature"] = air.temperature(enthalpy)
        return readings

    def apply(self, block: str, step: BlockStep, misses: Signals) -> float:
        flow = step.inputs["flow"]
        if block == "heater":
            kelvin = misses.get("heater_outlet_temperature", 0) * self._concentration
            added = self._shift_air(step, "outlet_temperature", flow, kelvin)
            step.outputs["heat"] += added
            return added
        added = self._shift_air(step, "hot_outlet_temperature", max(-flow, 0), misses.get("hot_air_temperature", 0))
        added += self._shift_air(step, "cold_outlet_temperature", max(flow, 0), misses.get("cold_air_temperature", 0))
        step.outputs["heat"] -= added
        self._shift_drop(step, "pressure_drop", misses.get("pressure_drop", 0))
        if (along := measured_profile(self.lab, misses)) is not None:
            shifts = {
                **dict(zip(PROFILE_OUTPUTS, along, strict=True)),
                "hot_end_temperature": along[0],
                "cold_end_temperature": along[-1],
            }
            for name, kelvin in shifts.items():
                self._shift_air(step, name, 0.0, kelvin)
        return added

    def _share(self, steps: dict[str, BlockStep]) -> float:
        """Of the heater's air, what goes to the bed. With no air anywhere, the heater only warms itself."""
        heater, bed = steps["heater"].inputs["flow"], steps["storage"].inputs["flow"]
        return min(max(bed / heater, 0.0), 1.0) if heater > _NO_FLOW else float(bed >= 0)

    def _unheated(self, steps: dict[str, BlockStep]) -> float:
        bed, heater = steps["storage"].inputs, steps.get("heater")
        if heater is None:
            return bed["hot_inlet_temperature"]
        if bed["flow"] <= _NO_FLOW:
            return heater.inputs["inlet_temperature"]
        enthalpy = (
            air.enthalpy(bed["hot_inlet_temperature"]) - heater.outputs["heat"] * self._share(steps) / bed["flow"]
        )
        return air.temperature(min(max(enthalpy, air.enthalpy(air.TEMPERATURES[0])), air.enthalpy(air.TEMPERATURES[1])))


class ExchangerTranslation(Translation):
    replaced = {"hex": ("air_outlet_temperature", "co2_outlet_temperature")}  # noqa: RUF012

    def asked(self, steps: dict[str, BlockStep]) -> dict[str, float]:
        inputs = steps["hex"].inputs
        return {
            **{name: inputs[name] / self.scale for name in ("air_flow", "co2_flow")},
            **{name: inputs[name] for name in ("air_inlet_temperature", "co2_inlet_temperature")},
            "co2_pressure": inputs["co2_inlet_pressure"],
        }

    def expected(self, steps: dict[str, BlockStep]) -> dict[str, float]:
        return {
            name: steps["hex"].shadow[name]
            for name in (*self.replaced["hex"], "air_pressure_drop", "co2_pressure_drop")
        }

    def apply(self, block: str, step: BlockStep, misses: Signals) -> float:
        to_air = self._shift_air(
            step, "air_outlet_temperature", step.inputs["air_flow"], misses.get("air_outlet_temperature", 0)
        )
        step.outputs["air_heat"] -= to_air
        modelled, to_co2 = step.shadow["co2_outlet_temperature"], 0.0
        if kelvin := misses.get("co2_outlet_temperature", 0):
            # Not below what the CO2's properties cover, unless the model already is.
            shifted = min(max(modelled + kelvin, min(modelled, co2.TEMPERATURES[0])), co2.TEMPERATURES[1])
            isobar = co2.Isobar(step.shadow["co2_outlet_pressure"])
            to_co2 = float(step.inputs["co2_flow"] * (isobar.enthalpy(shifted) - isobar.enthalpy(modelled)))
            step.outputs["co2_outlet_temperature"] = shifted
            step.outputs["heat"] += to_co2
        for name in ("air_pressure_drop", "co2_pressure_drop"):
            self._shift_drop(step, name, misses.get(name, 0))
        return to_air + to_co2


TRANSLATIONS: dict[str, type[Translation]] = {
    "receiver": ReceiverTranslation,
    "storage": StorageTranslation,
    "hex": ExchangerTranslation,
}
