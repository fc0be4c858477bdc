"""Models and blocks with exact answers."""

import numpy as np

from heliotwin import Input, Model, Output, Parameter, State
from heliotwin.fmus import ops
from heliotwin.twin.blocks import Block, Port


class Lag(Model):
    """dx/dt = (target - x) / tau, solved exactly over each step."""

    tau = Parameter("s", 10.0, "Time constant", (0.1, 1e6))
    initial = Parameter("K", 1.0, "Value at the start")
    target = Input("K", 0.0, "Where it goes", (-1e3, 1e3))
    x = State("K", "The value")
    value = Output("K", "The value")
    root = Output("1", "Square root of the value")

    def start(self):
        self.x = self.value = self.initial

    def step(self, dt):
        self.require(self.x < 500, 'it is above 500 K ("100 %s\\n" */ ünd so)')
        self.x = self.value = self.x + (self.target - self.x) * ops.lag(dt, self.tau)
        self.root = ops.sqrt(self.x)


class PythonGain(Block):
    inputs = (Port("value", "K"),)
    outputs = (Port("value", "K"),)

    def __init__(self, function):
        self.function, self.calls, self.closed = function, [], False

    def start(self, inputs):
        return np.zeros(1)

    def step(self, time, duration, inputs):
        self.calls.append((time, duration))
        return np.array([self.function(time, inputs[0])])

    def close(self):
        self.closed = True
