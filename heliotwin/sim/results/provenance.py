"""What run.json and design.json say of a run."""

import datetime
import platform
from dataclasses import asdict
from typing import Any

from heliotwin._version import __version__
from heliotwin.sim.preparation import Prepared
from heliotwin.twin.cache import package_version

_PACKAGES = ("casadi", "CoolProp", "fmpy", "numpy", "pandas", "pvlib", "pyarrow", "scipy")


def run_info(prepared: Prepared) -> dict[str, Any]:
    """For a bus that has started and not yet stepped."""
    bus, weather, timeline = prepared.bus, prepared.weather, prepared.timeline
    hashes = {"weather.file": weather.origin.get("sha256"), "field.map": prepared.design.field.map_sha256}
    versions = {name: package_version(name) for name in _PACKAGES}
    return {
        "created": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "scenario": prepared.scenario.written(),
        "site": asdict(weather.site),
        "weather": {**weather.origin, "synthetic": weather.synthetic},
        "input_hashes": {key: f"sha256:{digest}" for key, digest in hashes.items() if digest},
        "versions": {"heliotwin": __version__, "python": platform.python_version(), **versions},
        "start": timeline.start.isoformat(),
        "step_s": timeline.step,
        "tick_s": timeline.tick,
        "planned_rows": timeline.rows,
        "notes": list(prepared.notes),
        "initial_energy_j": {name: bus.value(name) for name, port in bus.signals.items() if port.unit == "J"},
    }


def design_record(prepared: Prepared) -> dict[str, Any]:
    """The plant's sizes, in SI."""
    design, pv = prepared.design, prepared.scenario.pv
    field, receiver, cycle = design.field, design.receiver, design.cycle
    return {
        **_attributes(design, "grid_limit hot_temperature cold_temperature charge_cutoff discharge_cutoff"),
        "pv": {"capacity": pv.capacity, "inverter_rating": pv.capacity / pv.dc_ac_ratio},
        "field": {
            **_attributes(field, "origin mirror_area heliostat_count tower_height design_efficiency design_losses"),
            "positions": field.positions.round(2).tolist(),
            "heliostat_efficiency": field.heliostat_efficiency.round(4).tolist(),
            **{name: getattr(field, name).round(6).tolist() for name in ("azimuths", "elevations", "efficiency")},
        },
        "receiver": {**asdict(receiver), "efficiency": receiver.efficiency},
        "heater": design.heater and asdict(design.heater),
        "storage": asdict(design.storage),
        "hex": asdict(design.exchanger),
        "cycle": {
            **_attributes(cycle, "flow heat net_power gross_power fan_power efficiency split conductances"),
            **_attributes(cycle, "turbine_inlet_temperature turbine_inlet_pressure return_temperature return_pressure"),
            "states": [asdict(state) for state in cycle.states],
        },
        "ducts": {name: asdict(getattr(design, name)) for name in ("downcomer", "hot_duct", "cold_duct")},
    }


def _attributes(source: object, names: str) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names.split()}
