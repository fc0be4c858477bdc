"""Putting the page together."""

import importlib.util
import json
from pathlib import Path

import jinja2

from heliotwin.fmus.models.modes import Mode
from heliotwin.interfaces import runs
from heliotwin.interfaces.runs.reader import Run
from heliotwin.interfaces.runs.writer import whole_file
from heliotwin.sim.report import carpet, energy, field, weeks
from heliotwin.sim.report.plotting import Figure
from heliotwin.sim.results import summary
from heliotwin.sim.results.kpis import KPIS, mode_key
from heliotwin.sim.results.totals import Totals


def write_report(run: Run, totals: Totals) -> None:
    windows = weeks.windows(run, totals.duration)
    kpis = run.kpis
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters.update(megawatts=summary.megawatts, celsius=summary.celsius)
    page = environment.get_template("run.html").render(
        info=run.info,
        design=run.design,
        setup=summary.setup_rows(run.info),
        headline=summary.kpi_rows(kpis, headline=True),
        sizes=summary.design_rows(run.design),
        every_kpi=[(key, kpi.label, kpi.format(kpis[key]), kpi.meaning) for key, kpi in KPIS.items()],
        modes=[(mode.label, carpet.MODE_COLOURS[mode], hours) for mode in Mode if (hours := kpis[mode_key(mode)])],
        windows=[window.title for window in windows],
        figures=_figures(run, totals, windows),
        scenario=json.dumps(run.info["scenario"], indent=2, ensure_ascii=False),
        plotly_js=_plotly_js(),
    )
    with whole_file(run.folder / runs.REPORT) as file:
        file.write(page.encode("utf-8", "replace"))


def _figures(run: Run, totals: Totals, windows: list[weeks.Window]) -> dict[str, Figure]:
    heliostats = run.design["field"]
    figures = {
        "sankey": energy.sankey(totals),
        **{f"week{number}": weeks.operation(window) for number, window in enumerate(windows, 1)},
        "carpet": carpet.mode_carpet(run, totals),
        "thermocline": weeks.thermocline(windows[0]),
        "profiles": weeks.thermocline_profiles(windows[0]),
        "map": field.efficiency_map(heliostats, run.info["site"]["latitude"]),
    }
    if len(totals.monthly) > 2:
        figures["months"] = energy.months(totals)
    if heliostats["positions"]:
        figures["layout"] = field.layout(heliostats)
    return figures


def _plotly_js() -> str:
    spec = importlib.util.find_spec("plotly")
    assert spec is not None
    assert spec.origin is not None
    return (Path(spec.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
