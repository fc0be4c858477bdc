"""What is said of a key figure."""

from dataclasses import dataclass

Kpis = dict[str, float | None]
GIGAWATT_HOURS, SHARE = "{:,.4g} GWh", "{:.1%}"


@dataclass(frozen=True)
class Kpi:
    label: str
    shown: str  # a format for its value
    meaning: str
    headline: bool = False

    def format(self, value: float | None) -> str:
        if value is None:
            return "–"
        if self.shown == GIGAWATT_HOURS and abs(value) < 1:
            return f"{value * 1e3:.4g} MWh" if abs(value) >= 1e-5 else f"{value * 1e3:.2f} MWh"
        return self.shown.format(value).replace("%", " %")


def ratio(part: float, whole: float) -> float | None:
    return part / whole if whole > 0 else None
