"""The labs of a running test, for the terminal."""

from itertools import zip_longest
from typing import Any

from rich.table import Table
from rich.text import Text

from heliotwin.sim.labs.coupling import Coupling
from heliotwin.sim.labs.points import POINTS
from heliotwin.sim.labs.supervision import Source
from heliotwin.sim.preparation import Prepared
from heliotwin.sim.results.display_units import for_display

_COLOURS = {Source.MEASURED: "green", Source.HELD: "yellow", Source.FALLBACK: "red", Source.MODEL: "dim"}


def live_view(prepared: Prepared) -> list[Any]:
    """Called from the drawing thread. It only reads."""
    assert prepared.session is not None
    bus = prepared.bus
    mode = prepared.plant.modes.get(int(bus.value("controller.mode")), "")
    timing = f"jitter {1000 * bus.value('clock.jitter'):.1f} ms, step {1000 * bus.value('clock.busy'):.1f} ms"
    table = Table(box=None, pad_edge=False, padding=(0, 1, 0, 0), header_style="dim")
    for heading in ("", "measured", "asked", "", "", "measured", "model", ""):
        table.add_column(heading, justify="right" if heading else "left", no_wrap=True)
    states = []
    for point, coupling in prepared.session.couplings.items():
        session, sample = prepared.session, coupling.sample
        traits = ["emulated"] * session.is_emulated(point) + ["armed" if session.is_armed(point) else "only read"]
        trip = f", {1000 * sample.round_trip:.0f} ms" * (sample.state != "connecting")
        source = Text(coupling.source.name.lower(), style=_COLOURS[coupling.source])
        name = Text(coupling.lab.spec.name, style="bold")
        states.append(Text.assemble(name, f" ({', '.join(traits)}): ", source, f", link {sample.state}{trip}"))
        table.add_row(Text(point, style="bold"))
        for inlet, outlet in zip_longest(POINTS[point].setpoints, POINTS[point].outlets):
            table.add_row(*_cells(coupling, inlet), *_cells(coupling, outlet))
    return [Text(f"{bus.time:,.0f} s  {mode}  ({timing})"), *states, table]


def _cells(coupling: Coupling, signal: str | None) -> list[str]:
    """Beside an inlet stands what the plant asks, and beside an outlet the lab's model. An old value is not shown."""
    if signal is None:
        return [""] * 4
    unit, convert = for_display(signal, POINTS[coupling.lab.point].unit(signal))
    modelled = coupling.model.outlets.get(signal) if coupling.supervisor.source != Source.FALLBACK else None
    values = coupling.measured.get(signal) if signal in coupling.fresh else None, coupling.asked.get(signal, modelled)
    shown = ("–" if value is None else f"{convert(value):.{3 if unit == 'kg/s' else 1}f}" for value in values)
    return [" " + signal.replace("_temperature", "").replace("_", " "), *shown, unit]
