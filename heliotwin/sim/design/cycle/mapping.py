"""The design point and the off-design map of a cycle, gathered for 1 kg/s through the turbine."""

import numpy as np

from heliotwin.sim.design.cycle.limits import check_load_control, check_operation
from heliotwin.sim.design.cycle.loop import Trip
from heliotwin.sim.design.cycle.results import CycleDesign, CycleMap, CycleState
from heliotwin.sim.design.cycle.solver import Cycle
from heliotwin.sim.scenario.sections.cycle import CycleSettings
from heliotwin.twin.units import ZERO_CELSIUS

_FLOWS = np.array([0.45, 0.51, 0.57, 0.63, 0.7, 0.77, 0.84, 0.92, 1.0])
_INLET_OFFSETS = np.array([-180.0, -140.0, -95.0, -50.0, 0.0, 30.0])
_COLDEST, _HOTTEST = ZERO_CELSIUS - 15, ZERO_CELSIUS + 50
# Shares of the way from the design ambient to each end. Fan power falls steeply just below design.
_COLDER = np.array([1.0, 0.5, 0.25, 0.1])
_WARMER = np.linspace(0, 1, 11)


def unit_design(settings: CycleSettings) -> CycleDesign:
    cycle = Cycle(settings)
    design = cycle.design
    axes = map_axes(settings)
    points = cycle.operate(*np.meshgrid(*axes, indexing="ij"))
    table = _tabulate(axes, points)
    fan_power = design.total("fan_power").item()
    return CycleDesign(
        flow=1.0,
        heat=design.total("heat").item(),
        net_power=design.net_power.item(),
        gross_power=design.net_power.item() + fan_power,
        fan_power=fan_power,
        efficiency=design.efficiency.item(),
        turbine_inlet_temperature=settings.turbine_inlet_temperature,
        turbine_inlet_pressure=settings.turbine_inlet_pressure,
        return_temperature=design.total("return_temperature").item(),
        return_pressure=design.total("return_pressure").item(),
        states=tuple(
            CycleState(
                name, at.temperature.item(), at.pressure.item(), at.enthalpy.item(), at.entropy.item(), at.flow.item()
            )
            for name, at in design.streams.items()
        ),
        conductances={
            name: found["conductance"].item() for name, found in design.readings.items() if "conductance" in found
        },
        split=design.total("split").item(),
        notes=(*check_operation(points, design), *check_load_control(table)),
        map=table,
    )


def map_axes(settings: CycleSettings) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Flows, turbine inlet and ambient temperatures. Their lengths are fixed, and the design point is a node."""
    ambient = settings.design_ambient_temperature
    ambients = np.concatenate([ambient + _COLDER * (_COLDEST - ambient), ambient + _WARMER * (_HOTTEST - ambient)])
    return _FLOWS.copy(), settings.turbine_inlet_temperature + _INLET_OFFSETS, ambients


def _tabulate(axes: tuple[np.ndarray, np.ndarray, np.ndarray], points: Trip) -> CycleMap:
    tables = {
        "heat": points.total("heat") / points.flow,
        "net_work": points.net_power / points.flow,
        "fan_work": points.total("fan_power") / points.flow,
        "drive_loss": points.total("drive_loss") / points.flow,
        "rejected": points.total("rejected") / points.flow,
        "return_pressure": points.total("return_pressure"),
        "return_temperature": points.total("return_temperature"),
        "turbine_inlet_pressure": points.streams["turbine inlet"].pressure,
    }
    shape = [len(axis) for axis in axes]
    return CycleMap(*axes, **{name: table.reshape(shape) for name, table in tables.items()})
