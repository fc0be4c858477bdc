"""`heliotwin check`."""

from heliotwin.cli import options


def check(
    scenario: options.Source,
    weather: options.Weather = None,
    start: options.Start = None,
    duration: options.Duration = None,
    step: options.Step = None,
    keys: options.Set = None,
) -> None:
    """Verify a scenario without running it: keys, weather, sizes and wiring."""
    from heliotwin.cli.terminal import TerminalProgress, print_rows
    from heliotwin.sim.preparation import prepare
    from heliotwin.sim.results.provenance import design_record, run_info
    from heliotwin.sim.results.summary import design_rows, setup_rows

    loaded = options.scenario_from(scenario, weather, start, duration, step, keys)
    with TerminalProgress() as progress:
        prepared = prepare(loaded, progress.stage)
        progress.prepared(prepared)
        with prepared.bus:
            info = run_info(prepared)
    print_rows(setup_rows(info), design_rows(design_record(prepared)))
    print("The scenario is ready to run.")
