"""One pass over a run's series, for everything that KPIs and report sum up."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from heliotwin.fmus.models.modes import Mode
from heliotwin.interfaces.runs.reader import Run

_OTHERS = ("controller.mode", "weather.dni", "cycle.starting", "storage.charge")
_UNUSED = ("downcomer.heat", "hot_duct.heat", "cold_duct.heat", "controller.aperture_limit", "hex.air_heat")


@dataclass(frozen=True)
class Totals:
    duration: float  # s
    energy: defaultdict[str, float]  # J of each power; 0 for a block that the plant lacks
    monthly: dict[str, defaultdict[str, float]]  # the same by local month, as "2019-06"
    stored_change: dict[str, float]  # J, from the start to the end
    imported: float  # J drawn from the grid
    discharged: float  # J drawn from the store
    peak_export: float  # W
    dni: float  # J/m²
    starting_time: float  # s
    charge_range: tuple[float, float]
    modes: np.ndarray  # one a row

    @classmethod
    def of(cls, run: Run) -> "Totals":
        step, units, initial = run.info["step_s"], run.units, run.info["initial_energy_j"]
        powers = [name for name, unit in units.items() if unit == "W" and name not in _UNUSED]
        monthly: dict[str, defaultdict[str, float]] = {}
        sums: defaultdict[str, float] = defaultdict(float)
        modes, peak, low, high, end = [], -np.inf, np.inf, -np.inf, 0
        for part in run.parts([*powers, *_OTHERS]):
            local = (part["time"] + round(run.info["site"]["utc_offset"] * 3.6e6)).astype("datetime64[ms]")
            months = local.astype("datetime64[M]")
            firsts = np.flatnonzero(np.r_[True, months[1:] != months[:-1]])
            books = [monthly.setdefault(str(month), defaultdict(float)) for month in months[firsts]]
            for name in powers:
                for book, total in zip(books, np.add.reduceat(part[name], firsts).tolist(), strict=True):
                    book[name] += total * step
            sums["imported"] -= np.minimum(part["grid.power"], 0).sum() * step
            sums["discharged"] -= np.minimum(part["storage.heat"], 0).sum() * step
            sums["dni"] += part["weather.dni"].sum() * step
            sums["starting_time"] += part["cycle.starting"].sum() * step
            peak, end = max(peak, part["grid.power"].max()), part["time"][-1]
            low, high = min(low, part["storage.charge"].min()), max(high, part["storage.charge"].max())
            modes.append(part["controller.mode"].astype(np.uint8))
        (last,) = run.parts(list(initial), between=(end, end + 1))
        every_mode = np.concatenate(modes)
        return cls(
            duration=every_mode.size * step,
            energy=defaultdict(float, {name: sum(book[name] for book in monthly.values()) for name in powers}),
            monthly=monthly,
            stored_change={name: float(last[name][0]) - start for name, start in initial.items()},
            peak_export=float(peak),
            charge_range=(float(low), float(high)),
            modes=every_mode,
            **{name: float(total) for name, total in sums.items()},
        )

    def time_in_modes(self) -> dict[Mode, float]:
        counts = np.bincount(self.modes, minlength=max(Mode) + 1)
        return {mode: float(counts[mode]) * self.duration / self.modes.size for mode in Mode}
