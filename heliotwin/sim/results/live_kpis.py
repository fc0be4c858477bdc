"""The key figures of a run with labs in the loop."""

import numpy as np

from heliotwin.interfaces.runs.reader import Run
from heliotwin.sim.labs.points import POINTS
from heliotwin.sim.plants.ledger import interface_energy
from heliotwin.sim.results.kpi import SHARE, Kpi, Kpis
from heliotwin.sim.results.totals import Totals

_MILLISECONDS = "{:,.1f} ms"
LIVE_KPIS = {
    "interface_energy_kwh": Kpi(
        "Energy from the interfaces",
        "{:+,.3f} kWh",
        "What direct couplings added to the plant's streams, less what they took; a residual coupling adds none",
        True,
    ),
    "deadline_misses": Kpi("Deadlines missed", "{:,.0f}", "Steps that had not ended when the next was due", True),
    "jitter_p99_ms": Kpi("Jitter, 99th percentile", _MILLISECONDS, "By how much steps began late", True),
    "jitter_max_ms": Kpi("Jitter, largest", _MILLISECONDS, "By how much a step began late"),
    "clamps": Kpi(
        "Clamp events", "{:,.0f}", "Events that begin or end a setpoint's being held to a limit or a rate", True
    ),
}
for _point in POINTS:
    LIVE_KPIS |= {
        f"{_point}_measured_share": Kpi(f"Time measured, {_point}", SHARE, "Share of the steps with good data", True),
        f"{_point}_rms_residual_k": Kpi(
            f"RMS residual, {_point}",
            "{:.2f} K",
            "Of the lab's outlet temperatures against its model on the measured inlets",
            True,
        ),
        f"{_point}_round_trip_p99_ms": Kpi(f"Round trip, {_point}", _MILLISECONDS, "99th percentile of the exchanges"),
    }


def live_kpis(run: Run, totals: Totals) -> Kpis:
    """All null without a live lab."""
    kpis: Kpis = dict.fromkeys(LIVE_KPIS)
    if not run.info["labs"]:
        return kpis
    jitter, missed = _columns(run, "clock.jitter", "clock.missed")
    kpis |= {
        "interface_energy_kwh": interface_energy(totals.energy) / 3.6e6,
        "deadline_misses": round(missed.sum() * run.info["step_s"] / run.info["tick_s"]),
        "jitter_p99_ms": 1000 * float(np.percentile(jitter, 99)),
        "jitter_max_ms": 1000 * float(jitter.max()),
        "clamps": sum(event["kind"] == "clamp" for event in run.event_records()),
    }
    for point in run.info["labs"]:
        source, round_trip = _columns(run, f"{point}_lab.source", f"{point}_lab.round_trip")
        kpis[f"{point}_measured_share"] = float((good := source == 1).mean())
        if good.any():
            outlets = POINTS[point].outlets
            measured, model = (
                _columns(run, *(f"{point}_lab.{kind}_{name}" for name in outlets)) for kind in ("measured", "model")
            )
            kpis[f"{point}_rms_residual_k"] = float(np.sqrt(((measured - model)[:, good] ** 2).mean()))
            kpis[f"{point}_round_trip_p99_ms"] = 1000 * float(np.percentile(round_trip[good], 99))
    return kpis


def _columns(run: Run, *signals: str) -> np.ndarray:
    return np.hstack([[part[name] for name in signals] for part in run.parts(signals)])
