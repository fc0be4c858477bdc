"""The `run` keys."""

import datetime
import re

from pydantic import field_validator

from heliotwin.sim.scenario.settings import ASSUMED, Section, file_path, option, quantity

_START = re.compile(r"(?:(\d{4})-)?(\d{1,2})-(\d{1,2})(?:[ T](\d{1,2}):(\d{2})(?::(\d{2}))?)?")


def parse_start(text: str) -> tuple[int | None, datetime.datetime]:
    """The year, if one is written, and the date and time in the leap year 2000. Raises ValueError."""
    match = _START.fullmatch(text.strip())
    if not match:
        raise ValueError(f"'{text}' is not a start such as 06-21, '06-21 05:30' or 2017-05-03 (month before day)")
    month, day, hour, minute, second = (int(part or 0) for part in match.groups()[1:])
    try:
        return int(match[1]) if match[1] else None, datetime.datetime(2000, month, day, hour, minute, second)
    except ValueError as error:
        raise ValueError(f"'{text}' is not a date and time, with the month before the day: {error}") from None


class RunSettings(Section):
    """The stretch of time to simulate."""

    start: str | None = option(
        None, "Month and day, as 06-21 or '06-21 05:30', in local standard time; if unset, the weather's start", ""
    )
    duration: float | None = quantity(
        None, "s", ("1 s", "36600 d"), "Time to simulate; if unset, a year, or all that is left of shorter weather", ""
    )
    step: float = quantity(
        "5 min",
        "s",
        ("0.01 s", "3600 s"),
        "Time step; above 5 min, the models step shorter and means are kept",
        ASSUMED,
    )
    out: str | None = file_path("Folder for the results; if unset, a new one under runs/")

    @field_validator("start")
    @classmethod
    def _is_a_start(cls, text: str | None) -> str | None:
        if text is not None:
            parse_start(text)
        return text
