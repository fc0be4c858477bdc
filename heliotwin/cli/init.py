"""`heliotwin init`."""

from pathlib import Path
from typing import Annotated

import typer

from heliotwin.cli.copying import write_copy
from heliotwin.twin.errors import InputError, suggest


def init(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A built-in scenario (see 'list').")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The file to write. Default: NAME.yaml.")] = None,
) -> None:
    """Copy a built-in scenario to a file to edit, with every key explained."""
    from heliotwin.sim.scenario.built_ins import built_in_scenarios
    from heliotwin.sim.scenario.loading import load_scenario
    from heliotwin.sim.scenario.reference import scenario_template

    scenarios = built_in_scenarios()
    if name not in scenarios:
        raise InputError(f"'{name}' is not a built-in scenario.{suggest(name, scenarios)} --out names the copy.")
    write_copy(out or Path(f"{name}.yaml"), scenario_template(load_scenario(scenarios[name])), "run")
