"""A run in labelled lines, for the terminal and the report."""

import datetime
from typing import Any

from heliotwin.fmus.models.modes import Mode
from heliotwin.sim.results.kpis import KPIS, Kpis, mode_key
from heliotwin.twin.units import DAY, HOUR, ZERO_CELSIUS

Row = tuple[str, str]


def setup_rows(info: dict[str, Any]) -> list[Row]:
    site, start = info["site"], datetime.datetime.fromisoformat(info["start"])
    latitude = f"{abs(site['latitude']):.2f}° {'N' if site['latitude'] >= 0 else 'S'}"
    longitude = f"{abs(site['longitude']):.2f}° {'E' if site['longitude'] >= 0 else 'W'}"
    duration = _time(info["planned_rows"] * info["step_s"])
    return [
        ("Scenario", info["scenario"]["name"]),
        ("Site", f"{site['name']}, {latitude}, {longitude}"),
        ("Weather", info["weather"]["description"]),
        ("Time", f"{duration} from {start.day} {start:%B %H:%M} ({start.tzinfo}), in steps of {_time(info['step_s'])}"),
    ]


def kpi_rows(kpis: Kpis, *, headline: bool) -> list[Row]:
    """The headline figures that apply, or all."""
    names = list(KPIS)
    if headline:
        repeated = "net_energy_gwh" if kpis["aey_gwh"] == kpis["net_energy_gwh"] else None
        names = [name for name in names if KPIS[name].headline and kpis[name] is not None and name != repeated]
    return [(KPIS[name].label, KPIS[name].format(kpis[name])) for name in names]


def mode_rows(kpis: Kpis) -> list[Row]:
    return [(mode.label, f"{hours:7,.1f} h") for mode in Mode if (hours := kpis[mode_key(mode)])]


def design_rows(design: dict[str, Any]) -> list[Row]:
    field, receiver, heater, storage, cycle, pv = (
        design[name] for name in ("field", "receiver", "heater", "storage", "cycle", "pv")
    )
    count = f"{field['heliostat_count']:,} heliostats, " if field["heliostat_count"] else f"{field['origin']}; "
    shape = storage["shape"]
    return [
        ("Field", f"{count}{field['mirror_area']:,.0f} m², {_share(field['design_efficiency'])} at design"),
        ("Tower", f"{field['tower_height']:.0f} m, aperture {receiver['cavity']['aperture_area']:.3g} m²"),
        ("Receiver", f"{megawatts(receiver['heat'])} of heat, {_share(receiver['efficiency'])} at design"),
        ("Heater", f"{megawatts(heater['heat'])} of heat from {megawatts(heater['power'])}" if heater else "none"),
        ("Air", f"{celsius(design['hot_temperature'])} hot, {celsius(design['cold_temperature'])} return"),
        (
            "Store",
            f"{storage['capacity'] / 3.6e9:,.3g} MWh in {storage['mass'] / 1e3:,.0f} t, "
            f"{shape['outer_diameter']:.1f} m wide, {shape['height']:.1f} m high, "
            f"{shape['depth']:.1f} m along the flow",
        ),
        (
            "Exchanger",
            f"{design['hex']['conductance'] / 1e3:,.0f} kW/K, effectiveness {_share(design['hex']['effectiveness'])}",
        ),
        (
            "Cycle",
            f"{megawatts(cycle['net_power'])} from {megawatts(cycle['heat'])} of heat, {_share(cycle['efficiency'])} "
            f"net, turbine inlet {celsius(cycle['turbine_inlet_temperature'])}",
        ),
        ("PV", f"{megawatts(pv['capacity'])} DC, {megawatts(pv['inverter_rating'])} AC" if pv["capacity"] else "none"),
        ("Grid limit", megawatts(design["grid_limit"])),
    ]


def megawatts(power: float) -> str:
    return f"{float(f'{power / 1e6:.3g}'):,g} MW"


def celsius(temperature: float) -> str:
    return f"{temperature - ZERO_CELSIUS:.0f} °C"


def _share(ratio: float) -> str:
    return f"{100 * ratio:.1f} %"


def _time(seconds: float) -> str:
    for length, unit in ((DAY, "d"), (HOUR, "h"), (60, "min")):
        if seconds % length == 0 or seconds > 100 * length:
            return f"{seconds / length:g} {unit}"
    return f"{seconds:g} s"
