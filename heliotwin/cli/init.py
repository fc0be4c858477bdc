"""`heliotwin init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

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
    path, text = out or Path(f"{name}.yaml"), scenario_template(load_scenario(scenarios[name]))
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"{path} was not written: {error.strerror}. Choose another name with --out.") from None
    print(f"Wrote {path}. Edit it, then: heliotwin run {shlex.quote(str(path))}")
