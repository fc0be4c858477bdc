"""`heliotwin list`."""


def list_scenarios() -> None:
    """Show the built-in scenarios."""
    from heliotwin.sim.scenario.built_ins import built_in_scenarios
    from heliotwin.sim.scenario.loading import load_scenario

    scenarios = built_in_scenarios()
    width = max(map(len, scenarios))
    for name, path in scenarios.items():
        print(f"{name:{width}}  {load_scenario(path).description}")
