"""The arguments that name and change a scenario."""

from typing import TYPE_CHECKING, Annotated

import typer

from heliotwin.twin.errors import InputError

if TYPE_CHECKING:
    from heliotwin.sim.scenario.schema import Scenario

Source = Annotated[str, typer.Argument(metavar="SCENARIO", help="A built-in name (see 'list') or a YAML file.")]
Weather = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="A weather file, or 'pvgis' to download one. Without it the year is synthetic."),
]
Start = Annotated[str | None, typer.Option(metavar="MM-DD", help="Start, as 06-21 or '06-21 05:30', in local time.")]
Duration = Annotated[
    str | None, typer.Option(metavar="TIME", help="Time to simulate, as 7d or 12h. Default: a year, or the campaign.")
]
Step = Annotated[str | None, typer.Option(metavar="TIME", help="Time step, as 60s. Default: 5min, or 1s with labs.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a scenario key, as storage.hours=12. May be repeated."),
]


def live_keys(live: list[str] | None, emulate: bool, speed: float | None) -> dict[str, object]:
    """The scenario keys that --live, --emulate and --speed stand for."""
    keys: dict[str, object] = {}
    points = []
    for text in live or ():
        point, _, where = text.partition("=")
        points.append(point)
        if where:
            if point == "all":
                raise InputError("--live all takes no address. Give each lab its own: --live hex=URL.")
            key = f"labs.{'endpoint' if '://' in where else 'config'}.{point}"
            if keys.setdefault(key, where) != where:
                raise InputError(f"--live gives {key} twice. Keep one.")
    flags = {"live.points": ",".join(points) or None, "live.emulate": emulate or None, "live.speed": speed}
    return keys | {key: value for key, value in flags.items() if value is not None}


def scenario_from(
    source: str,
    weather: str | None,
    start: str | None,
    duration: str | None,
    step: str | None,
    keys: list[str] | None,
    more: dict[str, object] | None = None,
) -> "Scenario":
    from heliotwin.sim.scenario.loading import load_scenario, parse_overrides

    flags = {"weather.file": weather, "run.start": start, "run.duration": duration, "run.step": step}
    given = {key: value for key, value in flags.items() if value is not None}
    return load_scenario(source, parse_overrides(keys or ()) | given | (more or {}))
