"""What `inspect` says of any table."""

from typing import Any

import numpy as np

from heliotwin.interfaces.tables.numbers import is_missing, is_number
from heliotwin.interfaces.tables.stamps import looks_like_time, read_stamps
from heliotwin.interfaces.tables.table import Table
from heliotwin.twin.errors import InputError


def column_summary(values: np.ndarray, unit: str | None) -> dict[str, Any]:
    known = values[~np.isnan(values)]
    mean = float((known / len(known)).sum()) if len(known) else None
    return {"unit": unit, "mean": mean, "missing": len(values) - len(known)}


def describe_table(table: Table, time_format: str | None = None) -> dict[str, Any]:
    """Rows, time step and columns, in the file's own units."""
    data = table.data
    columns: dict[str, dict[str, Any]] = {}
    notes = []
    for column in range(table.width):
        name = table.name(column)
        name = f"{name} (column {column + 1})" if name in columns else name
        filled = [cell for cell in data.texts(column) if not is_missing(cell)]
        columns[name] = {"unit": table.unit(column), "mean": None, "missing": len(data.rows) - len(filled)}
        if 2 * sum(map(is_number, filled[:100])) > len(filled[:100]):
            try:
                columns[name] = column_summary(data.numbers(column), table.unit(column))
            except InputError as error:
                notes.append(str(error))
    try:
        step = _step(table, time_format)
    except InputError as error:
        step = None
        notes.append(str(error))
    return {"kind": "table", "rows": len(data.rows), "step_s": step, "columns": columns, "notes": notes}


def _step(table: Table, time_format: str | None) -> float | None:
    times = [column for column, cell in enumerate(table.data.rows[0]) if looks_like_time(cell) and not is_number(cell)]
    if not times:
        return None
    first = table.data.cell(0, times[0])
    columns = times[:1] if ":" in first else times[:2]
    if len(first) <= 8 and ":" in first:
        return None  # a clock without a date
    stamps = read_stamps(table.data, columns, time_format, "weather.time_format")
    steps = np.diff(np.unique(stamps.clock(2000 if stamps.year is None else None)))
    return round(float(np.median(steps)), 6) if len(steps) else None
