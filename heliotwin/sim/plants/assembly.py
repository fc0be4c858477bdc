"""What every plant's wiring uses."""

from collections.abc import Callable, Mapping
from typing import Any

from heliotwin.fmus.export.build import compile_models
from heliotwin.fmus.model import Model
from heliotwin.twin.system import System

SizedModel = tuple[Model, Mapping[str, Any]]
Add = Callable[..., None]


def adder(system: System, sized: Mapping[str, SizedModel], ambient: str | float) -> Add:
    """Compile the models, and return a function that adds one by its name, like `System.add`.

    Unless they are given, it wires the ambient temperature and holds the corrections at 1.
    """
    compiled = dict(zip(sized, compile_models([model for model, _ in sized.values()]), strict=True))

    def add(name: str, every: int = 1, /, **sources: str | float) -> None:
        block = compiled[name].block(**sized[name][1])
        for port in block.inputs:
            if port.name == "ambient_temperature":
                sources.setdefault(port.name, ambient)
            elif port.name.endswith("_correction"):
                sources.setdefault(port.name, 1.0)
        system.add(name, block, every, **sources)

    return add


def from_mixer(name: str) -> dict[str, str]:
    return {"flow": f"{name}.flow", "inlet_temperature": f"{name}.temperature"}
