"""The blocks of the hybrid plant: each one's model, and its parameters from the scenario and the design."""

from dataclasses import asdict
from typing import Any

import numpy as np

from heliotwin.fmus.fluids import air
from heliotwin.fmus.models.aiming import Aiming
from heliotwin.fmus.models.blower import Blower
from heliotwin.fmus.models.controller import Controller
from heliotwin.fmus.models.cycle_control import CycleControl
from heliotwin.fmus.models.dampers import Dampers
from heliotwin.fmus.models.duct import Duct
from heliotwin.fmus.models.exchanger import Exchanger
from heliotwin.fmus.models.field import Field
from heliotwin.fmus.models.flow_control import FlowControl
from heliotwin.fmus.models.grid import Grid
from heliotwin.fmus.models.header import Header
from heliotwin.fmus.models.heater import Heater
from heliotwin.fmus.models.mixer import Mixer
from heliotwin.fmus.models.packed_bed import PackedBed
from heliotwin.fmus.models.power_block import PowerBlock
from heliotwin.fmus.models.pv import Pv
from heliotwin.fmus.models.receiver import Receiver
from heliotwin.sim.design.air_path import AirPath, DuctDesign
from heliotwin.sim.design.cycle import CycleDesign
from heliotwin.sim.design.plant import PlantDesign
from heliotwin.sim.design.storage import bed_parameters
from heliotwin.sim.plants.assembly import SizedModel
from heliotwin.sim.scenario.schema import HybridScenario
from heliotwin.sim.scenario.settings import Section

_FLOW_HEADROOM = 1.1  # the controller limits the power; flow control may go this much further to hold temperatures
_LOADS = np.linspace(0.25, 1.0, 16)


def sized_models(scenario: HybridScenario, design: PlantDesign, tick: float) -> dict[str, SizedModel]:
    return {
        "pv": (Pv(), _keys(scenario.pv, "capacity", "dc_ac_ratio", "inverter_efficiency")),
        "controller": _controller(scenario, design),
        "grid": (Grid(), {"limit": design.grid_limit}),
        **_solar(scenario, design),
        **_heater(scenario, design),
        "storage": _storage(scenario, design),
        **_power(scenario, design, tick),
        **_air_loop(scenario, design, tick),
    }


def _keys(section: Section, *names: str) -> dict[str, Any]:
    """Settings that a model takes under the same names."""
    return {name: getattr(section, name) for name in names}


def _controller(scenario: HybridScenario, design: PlantDesign) -> SizedModel:
    control = scenario.control
    return Controller(), {
        **_keys(control, "hysteresis", "min_off_time"),
        "grid_limit": design.grid_limit,
        "receiver_rating": design.receiver.power,
        "receiver_min_load": scenario.receiver.min_load,
        "receiver_max_load": scenario.receiver.max_load,
        "receiver_loss": design.receiver.power - design.receiver.heat,
        "receiver_setpoint": design.hot_temperature,
        "heater_rating": design.heater.power if design.heater else 0.0,
        "heater_min_load": scenario.heater.min_load,
        "heater_setpoint": scenario.heater.outlet_temperature if design.heater else design.hot_temperature,
        "max_flow_ratio": scenario.air_loop.max_flow_ratio,
        "design_cold_temperature": design.cold_temperature,
        "cycle_rating": design.cycle.net_power,
        "cycle_heat": design.cycle.heat,
        "cycle_min_load": scenario.cycle.min_load,
        "cycle_ramp_rate": scenario.cycle.ramp_rate,
        "cycle_min_run_time": control.min_run_time,
        "charge_cutoff": design.charge_cutoff,
        "discharge_cutoff": design.discharge_cutoff,
        # A reserve near the whole of a small store could never be gained or drawn.
        "reserve": min(control.reserve * design.cycle.heat / design.storage.capacity, 0.25),
    }


def _solar(scenario: HybridScenario, design: PlantDesign) -> dict[str, SizedModel]:
    field, receiver = design.field, design.receiver
    control = {
        **_flow_control(scenario, receiver.path),
        "setpoint": design.hot_temperature,
        "downstream_limit": max(scenario.heater.outlet_temperature, design.hot_temperature),
        "absorbed_share": 1 - receiver.cavity.reflection,
        "radiation": receiver.cavity.radiation,
        "conductance": receiver.cavity.convection,
    }
    optics = {
        **_keys(scenario.field, "start_dni", "start_elevation", "stow_wind_speed"),
        "specific_tracking_power": scenario.field.tracking_power,
        "mirror_area": field.mirror_area,
        "azimuths": field.azimuths,
        "elevations": field.elevations,
        "efficiencies": field.efficiency,
    }
    cold_start = scenario.cycle.design_ambient_temperature
    return {
        "field": (Field(azimuth_count=len(field.azimuths), elevation_count=len(field.elevations)), optics),
        "aiming": (Aiming(), _keys(scenario.field, "focus_time")),
        "receiver_control": (FlowControl(), control),
        "receiver": (Receiver(), receiver.parameters(cold_start)),
    }


def _heater(scenario: HybridScenario, design: PlantDesign) -> dict[str, SizedModel]:
    if not (heater := design.heater):
        return {}
    control = {
        **_flow_control(scenario, heater.path),
        "setpoint": scenario.heater.outlet_temperature,
        "downstream_limit": scenario.heater.outlet_temperature,
        "absorbed_share": heater.supply_efficiency,
        "radiation": 0.0,
        "conductance": heater.casing_conductance,
    }
    unit = heater.parameters(design.cold_temperature)
    return {"heater_control": (FlowControl(), control), "heater": (Heater(), unit), "supply_mixer": (Mixer(), {})}


def _flow_control(scenario: HybridScenario, path: AirPath) -> dict[str, Any]:
    return {
        "max_flow": _FLOW_HEADROOM * scenario.air_loop.max_flow_ratio * path.design_flow,
        "response_time": scenario.control.response_time,
        "heat_capacity": path.heat_capacity,
        "design_flow": path.design_flow,
        "design_ntu": path.design_ntu,
    }


def _storage(scenario: HybridScenario, design: PlantDesign) -> SizedModel:
    temperatures = design.hot_temperature, design.cold_temperature
    parameters = bed_parameters(scenario.storage, design.storage, *temperatures, scenario.air_loop.pressure)
    return PackedBed(cells=scenario.storage.cells), parameters


def _power(scenario: HybridScenario, design: PlantDesign, tick: float) -> dict[str, SizedModel]:
    cycle, table, exchanger = design.cycle, design.cycle.map, design.exchanger
    turbine, returned = cycle.turbine_inlet_temperature, cycle.return_temperature
    co2_heat_capacity = cycle.heat / (cycle.flow * (turbine - returned))
    sizes = {"inlet_count": len(table.inlet_temperatures), "ambient_count": len(table.ambient_temperatures)}
    axes = {"inlet_temperatures": table.inlet_temperatures, "ambient_temperatures": table.ambient_temperatures}
    transfer = {
        "conductance": exchanger.conductance,
        "air_resistance_share": scenario.hex.air_resistance_share,
        "design_air_flow": exchanger.air_flow,
        "design_co2_flow": cycle.flow,
    }
    control = {
        **axes,
        **transfer,
        "loads": _LOADS,
        "flows": _flows_for_loads(cycle),
        "setpoint": turbine,
        "co2_heat_capacity": co2_heat_capacity,
        "max_air_ratio": scenario.hex.max_air_ratio,
        "trim_time": scenario.control.trim_time,
    }
    hex_ = {
        **transfer,
        "heat_capacity": scenario.hex.wall_time_constant * exchanger.conductance,
        "casing_conductance": exchanger.casing_conductance,
        "design_air_drop": scenario.hex.pressure_loss * scenario.air_loop.pressure,
        "design_co2_drop": cycle.return_pressure - cycle.turbine_inlet_pressure,
        "design_air_temperature": (design.hot_temperature + design.cold_temperature) / 2,
        "design_co2_temperature": (turbine + returned) / 2,
        "design_co2_pressure": cycle.return_pressure,
        "initial_hot_temperature": turbine,
        "initial_cold_temperature": returned,
    }
    block = {
        **axes,
        **_keys(scenario.cycle, "startup_time", "cooldown_time"),
        "flows": table.flows * cycle.flow,
        "specific_heat": table.heat,
        "specific_net_work": table.net_work,
        "specific_fan_work": table.fan_work,
        "specific_drive_loss": table.drive_loss,
        "specific_rejected": table.rejected,
        "return_pressures": table.return_pressure,
        # A block that announces its outlet a step ahead cannot answer faster than that step.
        "heat_capacity": max(scenario.cycle.recuperator_lag, tick) * cycle.flow * co2_heat_capacity,
        "startup_heat": scenario.cycle.startup_heat * cycle.heat,
        "initial_temperature": returned,
    }
    return {
        "cycle_control": (CycleControl(load_count=len(_LOADS), **sizes), control),
        "hex": (Exchanger(cells=scenario.hex.cells), hex_),
        "cycle": (PowerBlock(flow_count=len(table.flows), **sizes), block),
    }


def _flows_for_loads(cycle: CycleDesign) -> np.ndarray:
    """The map turned round. Past the largest flow its last slope is carried on, so the limit stays a sharp corner."""
    table = cycle.map
    fine = np.linspace(table.flows[0], table.flows[-1], 60)
    result = np.empty((len(_LOADS), *table.net_work.shape[1:]))
    for inlet, ambient in np.ndindex(result.shape[1:]):
        work = np.interp(fine, table.flows, table.net_work[:, inlet, ambient])
        loads = np.maximum.accumulate(fine * work * cycle.flow / cycle.net_power)
        slope = (fine[-1] - fine[-2]) / max(loads[-1] - loads[-2], 1e-3)
        result[:, inlet, ambient] = np.interp(_LOADS, loads, fine) + slope * np.maximum(_LOADS - loads[-1], 0)
    return result * cycle.flow


def _air_loop(scenario: HybridScenario, design: PlantDesign, tick: float) -> dict[str, SizedModel]:
    def duct(sized: DuctDesign) -> SizedModel:
        start = sized.path.design_mean_temperature
        return Duct(), {
            **asdict(sized.path),
            "casing_conductance": sized.casing_conductance,
            "initial_temperature": start,
        }

    loop = scenario.air_loop
    blower = {
        "pressure": loop.pressure,
        "efficiency": loop.blower_efficiency,
        "drive_efficiency": loop.motor_efficiency,
        "in_series": float(scenario.heater.arrangement == "series"),
    }
    most = max(loop.max_flow_ratio, scenario.hex.max_air_ratio) * design.cold_duct.path.design_flow
    header = {
        "heat_capacity": max(loop.header_lag, tick) * most * air.heat_capacity(design.cold_temperature),
        "initial_temperature": design.cold_temperature,
    }
    return {
        "downcomer": duct(design.downcomer),
        "dampers": (Dampers(), {}),
        "hot_mixer": (Mixer(), {}),
        "hot_duct": duct(design.hot_duct),
        "cold_mixer": (Mixer(), {}),
        "cold_duct": duct(design.cold_duct),
        "blower": (Blower(), blower),
        "header": (Header(), header),
    }
