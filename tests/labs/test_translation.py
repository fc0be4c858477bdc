"""How a lab's miss reaches a plant's outputs."""

import pytest

from heliotwin.sim.labs.config import load_lab
from heliotwin.sim.labs.translation import BlockStep, StorageTranslation


def heater_step(flow):
    shadow = {"outlet_temperature": 400.0, "heat": 0.0}
    return BlockStep({"flow": flow, "power": 0.0, "inlet_temperature": 400.0}, shadow, dict(shadow))


@pytest.mark.parametrize(
    ("bed_flow", "heater_flow", "next_heater_flow", "kelvin"),
    [(0.0015, 0.0015, 0.0005, 0.5), (0.0005, 0.0005, 0.0, 0.5), (0.1, 0.05, 0.05, 1.0), (0.1, 0.001, 0.001, 1.5)],
)
def test_the_heaters_miss_grows_in_a_split_stream_and_not_in_a_falling_one(
    bed_flow, heater_flow, next_heater_flow, kelvin
):
    translation = StorageTranslation(load_lab("storage"), 1.0)
    bed = BlockStep({"flow": bed_flow, "hot_inlet_temperature": 400.0, "cold_inlet_temperature": 300.0}, {}, {})
    translation.asked({"heater": heater_step(heater_flow), "storage": bed})
    step = heater_step(next_heater_flow)
    translation.apply("heater", step, {"heater_outlet_temperature": 0.5})
    assert step.outputs["outlet_temperature"] == pytest.approx(400 + kelvin)
