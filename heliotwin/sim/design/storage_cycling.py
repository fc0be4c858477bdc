"""How much of a bed's heat lies between its cut-offs, found by cycling its model."""

from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from heliotwin.fmus.export.build import compile_model
from heliotwin.fmus.fluids import air
from heliotwin.fmus.models.packed_bed import PackedBed

_REST = 4 * 3600.0  # s after each charge and discharge, assumed, and never longer than a discharge
_STEPS_A_SWING = 80
_CYCLES = 5


@dataclass(frozen=True)
class Duty:
    """A design day of the store."""

    hot: float
    cold: float
    charge_flow: float
    discharge_flow: float
    charge_cutoff: float
    discharge_cutoff: float
    ambient: float


def usable_heat(parameters: dict[str, Any], capacity: float, duty: Duty) -> float:
    """Joules of a discharge once the cycles repeat. It uses the default cells, so a size does not hang on them."""
    rise = air.enthalpy(duty.hot) - air.enthalpy(duty.cold)
    with closing(compile_model(PackedBed()).block(**parameters)) as bed:
        at = {port.name: position for position, port in enumerate(bed.outputs)}
        given = {
            "hot_inlet_temperature": duty.hot,
            "cold_inlet_temperature": duty.cold,
            "ambient_temperature": duty.ambient,
        }
        time, outputs = 0.0, bed.start(np.full(len(bed.inputs), np.nan))

        def step(flow: float, dt: float) -> np.ndarray:
            nonlocal time
            inputs = np.array([(given | {"flow": flow}).get(port.name, 1.0) for port in bed.inputs])
            time += dt
            return bed.step(time - dt, dt, inputs)

        def swing(flow: float, end: str, cutoff: float) -> float:
            """Up to the cut-off, with a last step that is cut to fit, so that the result is smooth."""
            nonlocal outputs
            dt, heat, share = capacity / (abs(flow) * rise) / _STEPS_A_SWING, 0.0, 1.0
            left = np.sign(flow) * (cutoff - outputs[at[end]])
            for _ in range(3 * _STEPS_A_SWING):
                if left <= 0 or share < 1e-6:
                    break
                outputs = step(flow, share * dt)
                heat += abs(outputs[at["heat"]]) * share * dt
                before, left = left, np.sign(flow) * (cutoff - outputs[at[end]])
                share = min(share * left / (before - left), 1.0) if before > left else 1.0
            for _ in range(4):
                outputs = step(0.0, min(_REST, capacity / (duty.discharge_flow * rise)) / 4)
            return heat

        for _ in range(_CYCLES):
            swing(duty.charge_flow, "cold_end_temperature", duty.charge_cutoff)
            heat = swing(-duty.discharge_flow, "hot_end_temperature", duty.discharge_cutoff)
        return float(heat)
