"""The key figures of a run. Equation numbers are those of SHARP-sCO2 D5.1."""

from dataclasses import dataclass

import numpy as np

from heliotwin.fmus.models.modes import Mode
from heliotwin.interfaces.runs.reader import Run
from heliotwin.sim.plants import hybrid_ledger as ledger
from heliotwin.sim.results.totals import Totals
from heliotwin.twin.units import DAY, HOUR

GWH = 3.6e12
_ENERGY, _SHARE = "{:,.4g} GWh", "{:.1%}"
Kpis = dict[str, float | None]


@dataclass(frozen=True)
class Kpi:
    label: str
    shown: str  # a format for its value
    meaning: str
    headline: bool = False

    def format(self, value: float | None) -> str:
        if value is None:
            return "–"
        if self.shown == _ENERGY and abs(value) < 1:
            return f"{value * 1e3:.4g} MWh" if abs(value) >= 1e-5 else f"{value * 1e3:.2f} MWh"
        return self.shown.format(value).replace("%", " %")


KPIS = {
    "aey_gwh": Kpi(
        "Annual energy yield", _ENERGY, "Eq. 26: export less import, a year; null unless the run is whole years", True
    ),
    "net_energy_gwh": Kpi("Net energy of the run", _ENERGY, "Export less import", True),
    "capacity_factor": Kpi("Capacity factor", _SHARE, "Eq. 24: net energy over the grid limit times the time", True),
    "pv_share": Kpi("PV's direct share", _SHARE, "Eq. 28: PV's export over the net energy", True),
    "solar_to_electric_efficiency": Kpi(
        "Solar-to-electric efficiency",
        _SHARE,
        "Eq. 22 as printed: net energy over DNI times mirror area, which credits PV's output to the mirrors",
        True,
    ),
    "tower_efficiency": Kpi(
        "The same, for the tower alone",
        _SHARE,
        "Eq. 22 without PV: net energy less PV's export, times the receiver's share of the heat",
        True,
    ),
    "power_block_design_efficiency": Kpi(
        "Power block efficiency at design", _SHARE, "Eq. 23: power before the fans over the heat input", True
    ),
    "heater_utilisation": Kpi("Heater utilisation", _SHARE, "Eq. 25: its heat over its rating times the time", True),
    "ahy_gwh": Kpi("Annual heat yield", _ENERGY, "Eq. 27: null, as this plant sells no heat"),
    "field_efficiency": Kpi("Field efficiency", _SHARE, "Optical power, stowed or not, over DNI times mirror area"),
    "receiver_efficiency": Kpi("Receiver efficiency", _SHARE, "Heat to the air over sunlight through the aperture"),
    "cycle_efficiency": Kpi("Cycle efficiency", _SHARE, "Power after the fans over the heat input, starts included"),
    "dni_kwh_m2": Kpi("Direct normal irradiation", "{:,.0f} kWh/m²", "Over the run"),
    "receiver_heat_gwh": Kpi("Receiver heat", _ENERGY, "Given to the air"),
    "heater_heat_gwh": Kpi("Heater heat", _ENERGY, "Given to the air"),
    "storage_discharged_gwh": Kpi("Heat from the store", _ENERGY, "Given to the air in discharges"),
    "storage_range_hours": Kpi(
        "Range of the store", "{:.1f} h", "Its highest less its lowest heat, as time at the cycle's design input"
    ),
    "cycle_energy_gwh": Kpi("Cycle output", _ENERGY, "After compressors, drives and fans"),
    "pv_energy_gwh": Kpi("PV output", _ENERGY, "AC energy on offer, before curtailment"),
    "own_use_gwh": Kpi("Blowers and tracking", _ENERGY, "Electricity for moving air and mirrors", True),
    "imported_gwh": Kpi("Imported", _ENERGY, "Drawn from the grid for blowers and tracking"),
    "defocused_gwh": Kpi("Sunlight defocused", _ENERGY, "Available at the aperture and aimed away", True),
    "pv_curtailed_gwh": Kpi("PV curtailed", _ENERGY, "Taken by neither grid nor heater", True),
    "cycle_dumped_gwh": Kpi("Cycle output dumped", _ENERGY, "Above the grid limit with no PV left to curtail"),
    "peak_export_mw": Kpi("Highest export", "{:,.4g} MW", "The largest value of grid.power"),
    "cycle_starts": Kpi("Cycle starts", "{:,.0f}", "Changes from a mode without the cycle to one with it"),
    "cycle_startup_hours": Kpi("Time in start-up", "{:,.1f} h", "With the turbine bypassed"),
    "simulated_hours": Kpi("Simulated time", "{:,.6g} h", "Rows times the step"),
    "energy_balance_error": Kpi(
        "Energy balance error",
        "{:.0e}",
        "Sources less export, losses and the change of stored heat, each as recorded, over the heat input "
        "(or over the heat drawn from storage, if that is more)",
        True,
    ),
}


def compute_kpis(run: Run, totals: Totals) -> Kpis:
    energy, design, duration = totals.energy, run.design, totals.duration
    net, heat = energy["grid.power"], energy["receiver.heat"] + energy["heater.heat"]
    years = _whole_years(duration, run.info["step_s"])
    from_tower = (net - energy["grid.pv_export"]) * (_ratio(energy["receiver.heat"], heat) or 0)
    with_cycle = np.array([False, *("CYCLE" in mode.name for mode in Mode)])[totals.modes]
    low, high = totals.charge_range
    kpis: Kpis = {
        "aey_gwh": _ratio(net / GWH, years),
        "net_energy_gwh": net / GWH,
        "capacity_factor": net / (design["grid_limit"] * duration),
        "pv_share": _ratio(energy["grid.pv_export"], net),
        "solar_to_electric_efficiency": _ratio(net, energy["field.solar_power"]),
        "tower_efficiency": _ratio(from_tower, energy["field.solar_power"]),
        "power_block_design_efficiency": design["cycle"]["gross_power"] / design["cycle"]["heat"],
        "heater_utilisation": _ratio(energy["heater.heat"], duration * (design["heater"] or {}).get("heat", 0)),
        "ahy_gwh": None,
        "field_efficiency": _ratio(energy["field.available"] + energy["field.stow_loss"], energy["field.solar_power"]),
        "receiver_efficiency": _ratio(energy["receiver.heat"], energy["aiming.power"]),
        "cycle_efficiency": _ratio(energy["cycle.power"], energy["cycle.heat"]),
        "dni_kwh_m2": totals.dni / 3.6e6,
        "receiver_heat_gwh": energy["receiver.heat"] / GWH,
        "heater_heat_gwh": energy["heater.heat"] / GWH if design["heater"] else None,
        "storage_discharged_gwh": totals.discharged / GWH,
        "storage_range_hours": (high - low) * design["storage"]["capacity"] / design["cycle"]["heat"] / HOUR,
        "cycle_energy_gwh": energy["cycle.power"] / GWH,
        "pv_energy_gwh": energy["pv.power"] / GWH,
        "own_use_gwh": energy["grid.own_load"] / GWH,
        "imported_gwh": totals.imported / GWH,
        "defocused_gwh": energy["aiming.defocused"] / GWH,
        "pv_curtailed_gwh": energy["grid.pv_curtailed"] / GWH,
        "cycle_dumped_gwh": energy["grid.cycle_dumped"] / GWH,
        "peak_export_mw": totals.peak_export / 1e6,
        "cycle_starts": int((with_cycle[1:] & ~with_cycle[:-1]).sum()),
        "cycle_startup_hours": totals.starting_time / HOUR,
        "energy_balance_error": energy_balance_error(totals),
        "simulated_hours": duration / HOUR,
    }
    return kpis | {mode_key(mode): time / HOUR for mode, time in totals.time_in_modes().items()}


def mode_key(mode: Mode) -> str:
    return f"mode_{mode.value}_hours"


def energy_balance_error(totals: Totals) -> float | None:
    energy, stored = totals.energy, sum(totals.stored_change.values())
    spent = energy[ledger.EXPORT] + sum(energy[name] for name in ledger.LOSSES)
    residual = sum(energy[name] for name in ledger.SOURCES) - spent - stored
    return _ratio(abs(residual), max(sum(energy[name] for name in ledger.HEAT_INPUTS), -stored))


def _whole_years(duration: float, step: float) -> int:
    """0 unless the time is whole years of 365 or 366 days, to within a step."""
    years = round(duration / (365 * DAY))
    return years if any(abs(duration - years * days * DAY) < step for days in (365, 366)) else 0


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole > 0 else None
