"""The sCO2 cycle: its design point and its off-design map."""

from dataclasses import replace
from pathlib import Path

from heliotwin.sim.design.cycle.results import CycleDesign, CycleMap, CycleState
from heliotwin.sim.scenario.sections.cycle import CycleSettings
from heliotwin.twin.cache import cached_result, code_key, content_key

__all__ = ["CycleDesign", "CycleMap", "CycleState", "design_cycle"]

# The cycle is solved for 1 kg/s and in steady state, so these keys need no new solve.
KEYS_OUTSIDE_THE_SOLVE = frozenset(
    {"capacity", "min_load", "ramp_rate", "startup_time", "startup_heat", "cooldown_time", "recuperator_lag"}
)


def design_cycle(settings: CycleSettings) -> CycleDesign:
    """Size the cycle and map its off-design operation. Cached. Raises DesignError."""

    def compute() -> CycleDesign:
        from heliotwin.sim.design.cycle.mapping import unit_design

        return unit_design(settings)

    inputs = [(name, value) for name, value in settings if name not in KEYS_OUTSIDE_THE_SOLVE]
    key = content_key(inputs, code_key(Path(__file__).parent, libraries=("CoolProp", "numpy", "scipy")))
    unit = cached_result("cycle", key, compute)
    flow = settings.capacity / unit.net_power
    return replace(
        unit,
        flow=flow,
        heat=flow * unit.heat,
        net_power=settings.capacity,
        gross_power=flow * unit.gross_power,
        fan_power=flow * unit.fan_power,
        states=tuple(replace(state, flow=flow * state.flow) for state in unit.states),
        conductances={name: flow * conductance for name, conductance in unit.conductances.items()},
    )
