"""A plant's energy balance, from the powers that its blocks recorded."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Ledger:
    """Every power that crosses a plant's boundary. What coupled labs add counts as a source too."""

    sources: tuple[str, ...]
    sinks: tuple[str, ...]
    heat_inputs: tuple[str, ...]

    def error(self, energy: Mapping[str, float], stored_change: float) -> float | None:
        """What is unexplained, over the heat input or else the heat drawn from storage. A missing block counts 0."""

        def total(names: tuple[str, ...]) -> float:
            return sum(energy.get(name, 0.0) for name in names)

        residual = total(self.sources) + interface_energy(energy) - total(self.sinks) - stored_change
        moved = max(total(self.heat_inputs), abs(stored_change))
        return abs(residual) / moved if moved > 0 else None


def interface_energy(energy: Mapping[str, float]) -> float:
    return sum(joules for name, joules in energy.items() if name.endswith(".interface_power"))
