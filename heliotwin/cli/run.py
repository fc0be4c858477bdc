"""`heliotwin run`."""

from pathlib import Path
from typing import Annotated

import typer

from heliotwin.cli import options


def run(
    scenario: options.Source,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A new or empty folder. Default: a new one under runs/.")
    ] = None,
    weather: options.Weather = None,
    start: options.Start = None,
    duration: options.Duration = None,
    step: options.Step = None,
    keys: options.Set = None,
) -> None:
    """Simulate a scenario, and write its series, KPIs and report."""
    from heliotwin.cli.terminal import TerminalProgress, print_results
    from heliotwin.sim import runner

    loaded = options.scenario_from(scenario, weather, start, duration, step, keys)
    with TerminalProgress() as progress:
        result = runner.run(loaded, out, progress=progress)
    print_results(result)
