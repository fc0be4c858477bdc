"""The labs of a running test, for the terminal."""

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
    table = Table(box=None, pad_edge=False, header_style="dim")
    table.add_column(no_wrap=True, min_width=30)
    for heading in ("measured", "simulated", ""):
        table.add_column(heading, justify="right" if heading else "left")
    for point, coupling in prepared.session.couplings.items():
        source = coupling.supervisor.source
        name = Text(coupling.lab.spec.name + " (emulated)" * prepared.session.is_emulated(point), style="bold")
        link = f"link {coupling.sample.state}, {1000 * coupling.sample.round_trip:.0f} ms"
        table.add_row(name, Text(source.name.lower(), style=_COLOURS[source]), coupling.kind, link)
        for signal in (*POINTS[point].setpoints, *POINTS[point].outlets):
            table.add_row(f"  {signal.replace('_', ' ')}", *_pair(coupling, signal))
    return [Text(f"{bus.time:,.0f} s  {mode}  ({timing})"), table]


def _pair(coupling: Coupling, signal: str) -> list[str]:
    """Beside an inlet stands what the plant asks, and beside an outlet the lab's model."""
    unit, convert = for_display(signal, POINTS[coupling.lab.point].unit(signal))
    values = coupling.measured.get(signal), coupling.asked.get(signal, coupling.model.outlets.get(signal))
    digits = 3 if unit == "kg/s" else 1
    return [*("–" if value is None else f"{convert(value):.{digits}f}" for value in values), unit]
