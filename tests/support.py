"""Running one model as an FMU, and the command as a user would."""

import os
import subprocess
import sys

import numpy as np
import pytest

from heliotwin.fmus.export.build import compile_model
from heliotwin.twin.blocks import Port, SourceBlock
from heliotwin.twin.bus import Bus
from heliotwin.twin.system import System


class Playback(SourceBlock):
    def __init__(self, units, table):
        self.outputs = [Port(name, unit) for name, unit in units.items()]
        self.table = table

    def start(self, inputs):
        return self.table[0]

    def rows(self, time, duration, count):
        first = round(time / duration)
        return self.table[first : first + count]


def simulate(model, parameters, inputs, dt, steps=None):
    """Inputs are numbers or one value a step; the others keep their start values.

    Returns each output over the steps, and under "initial" the outputs at time zero.
    """
    declared = model.variables("input")
    assert set(inputs) <= {variable.name for variable in declared}
    steps = steps or max(np.size(value) for value in inputs.values())
    table = np.column_stack([np.broadcast_to(inputs.get(v.name, v.start), steps) for v in declared]).astype(float)
    system = System()
    system.add("given", Playback({v.name: v.unit for v in declared}, table))
    system.add("it", compile_model(model).block(**parameters), **{v.name: f"given.{v.name}" for v in declared})
    with Bus(system, dt) as bus:
        names = {name: name.removeprefix("it.") for name in bus.recorded if name.startswith("it.")}
        initial = {short: bus.value(name) for name, short in names.items()}
        record = dict(zip(bus.recorded, bus.advance(steps), strict=True))
    return {"initial": initial} | {short: record[name] for name, short in names.items()}


COMMAND = [sys.executable, "-m", "heliotwin"]


def heliotwin_command(*arguments, cwd, **environment):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True, timeout=300)


def skip_outside_ci(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
