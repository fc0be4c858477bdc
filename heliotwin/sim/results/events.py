"""The lines of events.jsonl."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from heliotwin.fmus.models.modes import Mode

_LABELS = {int(mode): mode.label for mode in Mode}


def mode_events(times: np.ndarray, modes: np.ndarray, previous: float | None) -> Iterator[dict[str, Any]]:
    """One event for each change, and for the first mode of a run. Times are UTC milliseconds."""
    before = np.r_[previous or 0, modes][:-1].astype(int)
    changes = np.flatnonzero(modes != before)
    changed = zip(_iso(times[changes]), before[changes].tolist(), modes[changes].astype(int).tolist(), strict=True)
    for time, old, new in changed:
        yield {"time": time, "kind": "mode", "message": _LABELS[new], "from": old or None, "to": new}


def fault_event(time: np.ndarray, message: str, **details: str) -> dict[str, Any]:
    return {"time": _iso(time)[0], "kind": "fault", "message": message, **details}


def _iso(times: np.ndarray) -> list[str]:
    return np.datetime_as_string(times.astype("datetime64[ms]"), timezone="UTC").tolist()
