"""Sizing a lab's prototypes, with the plant's own sizing and models."""

from dataclasses import dataclass

import numpy as np

from heliotwin.fmus.fluids import air
from heliotwin.fmus.models.exchanger import Exchanger
from heliotwin.fmus.models.heater import Heater
from heliotwin.fmus.models.packed_bed import PROBES, PackedBed
from heliotwin.fmus.models.receiver import Receiver
from heliotwin.sim.design.heater import design_heater
from heliotwin.sim.design.receiver import design_receiver
from heliotwin.sim.design.storage import bed_parameters, design_storage
from heliotwin.sim.labs.settings import ExchangerRigSettings, ReceiverRigSettings, RigSettings, StorageRigSettings
from heliotwin.sim.plants.assembly import SizedModel
from heliotwin.sim.scenario.document import Document
from heliotwin.sim.scenario.sections.exchanger import ExchangerSettings
from heliotwin.sim.scenario.sections.heater import HeaterSettings
from heliotwin.sim.scenario.sections.receiver import ReceiverSettings
from heliotwin.sim.scenario.sections.storage import StorageSettings
from heliotwin.twin.errors import DesignError

# The exchanger's design point in D5.1's Table 4, to which its pressure drops refer.
_AIR_MEAN, _CO2_MEAN, _CO2_PRESSURE = 823.15, 798.15, 200e5
IDLE_CO2 = 353.15
"""K at which the CO2 loop stands before a test."""


@dataclass(frozen=True)
class RigDesign:
    """Models that start cold. `size` is what a plant's part is compared with to find the scale."""

    ambient_temperature: float
    models: dict[str, SizedModel]
    size: float  # W of heat; for the store, kg of particles


def design_rig(point: str, entry: Document) -> RigDesign:
    """From the `model` keys of a lab config."""
    try:
        return {"receiver": _receiver, "storage": _storage, "hex": _exchanger}[point](entry)
    except DesignError as error:
        raise entry.error(str(error)) from None


def _check_rise(entry: Document, cold: float, *hot: float) -> None:
    if min(hot) < cold + 30:
        raise entry.error("the hot temperatures at design must be 30 K or more above cold_temperature")


def _receiver(entry: Document) -> RigDesign:
    rig = entry.without("receiver").section(ReceiverRigSettings)
    settings = entry.get("receiver", {}).section(ReceiverSettings, without=("solar_multiple", "min_load", "max_load"))
    _check_rise(entry, rig.cold_temperature, settings.outlet_temperature)
    alone = settings.model_copy(update={"solar_multiple": 1.0})
    design = design_receiver(alone, rig.heat, rig.cold_temperature, rig.ambient_temperature, rig.pressure)
    return _design(rig, rig.heat, receiver=(Receiver(), design.parameters(rig.ambient_temperature)))


def _storage(entry: Document) -> RigDesign:
    rig = entry.without("heater", "storage").section(StorageRigSettings)
    heater = entry.get("heater", {}).section(HeaterSettings, without=("capacity", "arrangement", "min_load"))
    bed = entry.get("storage", {}).section(
        StorageSettings, without=("discharge_margin", "charge_margin", "initial_charge")
    )
    hot, cold, ambient = rig.hot_temperature, rig.cold_temperature, rig.ambient_temperature
    _check_rise(entry, cold, hot, heater.outlet_temperature)
    flow = rig.heat / (air.enthalpy(hot) - air.enthalpy(cold))
    sized = design_storage(bed, rig.heat, hot, cold, flow, rig.pressure)
    parameters = bed_parameters(bed, sized, hot, cold, rig.pressure) | {"initial_profile": np.full(PROBES, ambient)}
    return _design(
        rig,
        sized.mass,
        heater=(Heater(), design_heater(heater, rig.heat, cold, ambient, rig.pressure, 0.0).parameters(ambient)),
        storage=(PackedBed(cells=bed.cells), parameters),
    )


def _exchanger(entry: Document) -> RigDesign:
    rig = entry.without("hex").section(ExchangerRigSettings)
    unused = ("approach", "max_air_ratio", "conductance_correction")
    settings = entry.get("hex", {}).section(ExchangerSettings, without=unused)
    parameters = {
        "conductance": rig.conductance,
        "air_resistance_share": settings.air_resistance_share,
        "heat_capacity": settings.wall_time_constant * rig.conductance,
        "casing_conductance": settings.heat_loss * rig.heat / (_CO2_MEAN - rig.ambient_temperature),
        "design_air_flow": rig.air_flow,
        "design_co2_flow": rig.co2_flow,
        "design_air_drop": settings.pressure_loss * rig.pressure,
        "design_co2_drop": rig.co2_pressure_loss * _CO2_PRESSURE,
        "design_air_temperature": _AIR_MEAN,
        "design_co2_temperature": _CO2_MEAN,
        "design_co2_pressure": _CO2_PRESSURE,
        "initial_hot_temperature": IDLE_CO2,
        "initial_cold_temperature": IDLE_CO2,
    }
    return _design(rig, rig.heat, hex=(Exchanger(cells=settings.cells), parameters))


def _design(rig: RigSettings, size: float, **models: SizedModel) -> RigDesign:
    return RigDesign(rig.ambient_temperature, models, size)
