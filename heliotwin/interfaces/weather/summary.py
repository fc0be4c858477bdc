"""What `inspect` says of a file: as weather if it is that, else as a table."""

from pathlib import Path
from typing import Any

import numpy as np

from heliotwin.interfaces.tables.summary import column_summary, describe_table
from heliotwin.interfaces.tables.text import read_bytes
from heliotwin.interfaces.weather.formats import find_layout
from heliotwin.interfaces.weather.hints import Hints
from heliotwin.interfaces.weather.quantities import si_values
from heliotwin.interfaces.weather.reading import to_weather
from heliotwin.interfaces.weather.record import SI_UNITS, NotWeatherError, Record, mapping_hint, to_record
from heliotwin.interfaces.weather.timeline import lay_out
from heliotwin.twin.errors import InputError


def describe_file(path: Path, hints: Hints) -> dict[str, Any]:
    """Raises InputError if the values cannot be read. What only stops a run is given as `problem`."""
    layout = find_layout(read_bytes(path), path)
    saved = {"format": layout.format, "saved_as": layout.table.data.layout}
    try:
        record = to_record(layout, hints)
    except NotWeatherError:
        if hints.columns or layout.format != "table":
            raise
        return {**describe_table(layout.table, hints.time_format), **saved, "hint": mapping_hint(layout.table)}
    return {"kind": "weather", **saved, **_describe_weather(record, hints)}


def _describe_weather(record: Record, hints: Hints) -> dict[str, Any]:
    """The figures are those of the file itself, before any gap is filled."""
    timeline = lay_out(record, hints.time_zone)
    values, notes = si_values(record, timeline.step)
    values = {name: timeline.lay(series) for name, series in values.items()}
    place = hints.place.over(record.layout.place)
    summary = {
        "rows": len(record.rows.rows),
        "step_s": timeline.step,
        "columns": {
            name: {**column_summary(series, SI_UNITS[name]), "source": record.columns[name].name}
            for name, series in values.items()
        },
        "site": place.name,
        "latitude": place.latitude,
        "longitude": place.longitude,
        "elevation": place.elevation,
        "dni_kwh_m2": round(float(np.nansum(values["dni"])) * timeline.step / 3.6e6, 6) if "dni" in values else None,
    }
    try:
        reading = to_weather(record, hints)
    except InputError as error:
        notes = [*record.layout.notes, *timeline.notes, *notes]
        unknown = dict.fromkeys(("utc_offset", "start", "whole_year", "time_labels"))
        return {**summary, **unknown, "notes": notes, "problem": str(error)}
    weather = reading.weather
    return {
        **summary,
        "utc_offset": weather.site.utc_offset,
        "start": f"{np.datetime64(round(weather.edges[0]), 's')}Z",
        "whole_year": weather.year is not None,
        "time_labels": reading.time_labels,
        "notes": list(weather.notes),
        "problem": None,
    }
