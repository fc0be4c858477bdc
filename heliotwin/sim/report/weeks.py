"""A summer and a winter week, as in Figure 18 of SHARP-sCO2 D5.1, and the thermocline in the first of them."""

import datetime
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from heliotwin.fmus.models.packed_bed import PROBES
from heliotwin.interfaces.runs.reader import Run
from heliotwin.sim.report.plotting import (
    CYCLE,
    HEATER,
    INK,
    PV,
    STORE,
    SUN,
    WASTE,
    Figure,
    axis,
    colour_bar,
    figure,
    packed,
)
from heliotwin.twin.units import DAY, ZERO_CELSIUS

_WEEK = datetime.timedelta(days=7)
_MOST_POINTS = 2016
_PROFILE = [f"storage.profile[{probe + 1}]" for probe in range(PROBES)]
_SIGNALS = (
    *("receiver.heat", "heater.heat", "aiming.defocused", "cycle.heat", "storage.charge"),
    *("grid.power", "grid.pv_export", "grid.pv_curtailed", "grid.own_load", "controller.heater_power"),
    *_PROFILE,
)


@dataclass(frozen=True)
class Window:
    title: str
    start: datetime.datetime  # local, without a zone
    step: float  # s between points
    series: defaultdict[str, np.ndarray]

    @property
    def time_axis(self) -> dict[str, Any]:
        """plotly's keys for evenly spaced times, each in the middle of its step."""
        return {"x0": (self.start + datetime.timedelta(seconds=self.step / 2)).isoformat(), "dx": self.step * 1000}


def windows(run: Run, duration: float) -> list[Window]:
    """The weeks of the solstices that the run holds, summer first; else its beginning."""
    start = datetime.datetime.fromisoformat(run.info["start"])
    end = start + datetime.timedelta(seconds=duration)
    if duration <= 14 * DAY:
        return [_read(run, "The run", start, end)]
    june, december = ("Summer", "Winter") if run.info["site"]["latitude"] >= 0 else ("Winter", "Summer")
    found = []
    for season, month in sorted([(june, 6), (december, 12)]):
        weeks = (datetime.datetime(year, month, 18, tzinfo=start.tzinfo) for year in (start.year, start.year + 1))
        if first := next((week for week in weeks if start <= week <= end - _WEEK), None):
            found.append(_read(run, f"A {season.lower()} week", first, first + _WEEK))
    return found or [_read(run, "The first week", start, start + _WEEK)]


def _read(run: Run, title: str, start: datetime.datetime, end: datetime.datetime) -> Window:
    names = [name for name in _SIGNALS if name in run.units]
    step = run.info["step_s"]
    group = math.ceil((end - start).total_seconds() / step / _MOST_POINTS - 1e-9)
    points, left = [], np.empty((len(names), 0))
    for part in run.parts(names, between=(start.timestamp() * 1000, end.timestamp() * 1000)):
        rows = np.hstack([left, [part[name] for name in names]])
        whole = rows.shape[1] - rows.shape[1] % group
        points.append(rows[:, :whole].reshape(len(names), -1, group).mean(axis=2))
        left = rows[:, whole:]
    means = np.hstack(points)
    series = defaultdict(lambda: np.zeros(means.shape[1]), zip(names, means, strict=True))
    return Window(title, start.replace(tzinfo=None), step * group, series)


def operation(window: Window) -> Figure:
    series = window.series

    def trace(name: str, values: np.ndarray, colour: str, panel: str, *, stacked: bool = True) -> dict[str, Any]:
        look = {"stackgroup": panel, "fillcolor": colour, "line": {"width": 0}}
        return {
            "name": name,
            "y": packed(values),
            "yaxis": panel,
            "legend": "legend2" if panel == "y2" else "legend",
            "mode": "lines",
            "hovertemplate": "%{y:.3r}",
            **window.time_axis,
            **(look if stacked else {"line": {"color": colour, "width": 1.4}}),
        }

    mw = {name: series[name] / 1e6 for name in _SIGNALS}
    traces = [
        trace("From the receiver", mw["receiver.heat"], SUN, "y"),
        trace("From the heater", mw["heater.heat"], HEATER, "y"),
        trace("Sunlight defocused", mw["aiming.defocused"], WASTE, "y"),
        trace("Into the cycle", mw["cycle.heat"], CYCLE, "y", stacked=False),
        trace("Charge of the store", 100 * series["storage.charge"], STORE, "y3", stacked=False),
        trace("Cycle to grid", np.maximum(mw["grid.power"] - mw["grid.pv_export"], 0), CYCLE, "y2"),
        trace("PV to grid", mw["grid.pv_export"], PV, "y2"),
        trace("Blowers and tracking", mw["grid.own_load"], "#cc79a7", "y2"),
        trace("PV to heater", mw["controller.heater_power"], HEATER, "y2"),
        trace("PV curtailed", mw["grid.pv_curtailed"], WASTE, "y2"),
        trace("Net export", mw["grid.power"], INK, "y2", stacked=False),
    ]
    legend = {"orientation": "h", "yanchor": "bottom", "traceorder": "normal"}
    return figure(
        traces,
        560,
        hovermode="x unified",
        xaxis=_time_axis(anchor="y2"),
        yaxis=axis("Heat (MW)", domain=[0.55, 1], rangemode="nonnegative"),
        yaxis2=axis("Electric power (MW)", domain=[0, 0.45], rangemode="nonnegative"),
        yaxis3=axis("Charge (%)", overlaying="y", side="right", range=[0, 100], showgrid=False, tickmode="auto"),
        legend={**legend, "y": 1.0},
        legend2={**legend, "y": 0.455},
    )


def thermocline(window: Window) -> Figure:
    trace = {
        "type": "heatmap",
        "z": packed(_profiles(window)),
        "y": _positions(),
        "colorscale": "Hot",
        "zsmooth": "best",
        "colorbar": colour_bar("Particles (°C)"),
        "hovertemplate": "%{x}<br>%{y} %: %{z:.0f} °C<extra></extra>",
        **window.time_axis,
    }
    return figure([trace], 340, xaxis=_time_axis(), yaxis=axis("Volume from the hot end (%)", range=[100, 0]))


def thermocline_profiles(window: Window) -> Figure:
    """Profiles every four hours of the last day."""
    profiles = _profiles(window)
    count = profiles.shape[1]
    a_day = min(count, round(DAY / window.step))
    colours = ("#0072b2", "#56b4e9", "#e69f00", "#d55e00", "#cc79a7", "#009e73")
    traces = [
        {
            "name": f"{window.start + datetime.timedelta(seconds=(int(at) + 1) * window.step):%d %b %H:%M}",
            "x": _positions(),
            "y": packed(profiles[:, at]),
            "mode": "lines",
            "line": {"color": colour},
        }
        for at, colour in zip(np.unique(count - 1 - np.arange(6) * a_day // 6), colours, strict=False)
    ]
    return figure(traces, 340, xaxis=axis("Volume from the hot end (%)", range=[0, 100]), yaxis=axis("Particles (°C)"))


def _profiles(window: Window) -> np.ndarray:
    return np.array([window.series[name] for name in _PROFILE]) - ZERO_CELSIUS


def _positions() -> list[float]:
    return [100 * (probe + 0.5) / PROBES for probe in range(PROBES)]


def _time_axis(**more: Any) -> dict[str, Any]:
    # A typical year has no year of its own, so none is shown.
    formats = [
        {"dtickrange": [None, 43_200_000], "value": "%H:%M<br>%e %b"},
        {"dtickrange": [43_200_001, None], "value": "%e %b"},
    ]
    return axis("Local standard time", type="date", tickformatstops=formats, hoverformat="%e %b %H:%M", **more)
