"""Fill the holes in a series, or refuse them."""

import numpy as np

from heliotwin.twin.units import DAY, HOUR

SHORT_GAP = 2 * HOUR
MAX_MISSING = 0.2  # share of the intervals that matter


class GapError(ValueError):
    """Too much is missing. The message reads on from the quantity's name."""


def fill_gaps(
    values: np.ndarray, edges: np.ndarray, max_gap: float, clear_sky: np.ndarray | None = None
) -> tuple[np.ndarray, str | None]:
    """Return the whole series and what was done. Irradiance comes with the shape of a clear sky, zero at night.

    A short gap is bridged by a line, in clearness for irradiance; a long one takes the nearest day's values.
    """
    shape = np.ones(len(values)) if clear_sky is None else clear_sky
    missing, matters = np.isnan(values), shape > 0
    holes = missing & matters
    filled = np.where(missing & ~matters, 0.0, values)
    if not holes.any():
        return filled, None
    step = float(np.median(np.diff(edges)))
    starts, ends = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2).T
    lengths = (ends - starts) * step * np.logical_or.reduceat(holes, starts)
    worst = int(np.argmax(lengths))
    longest = f"{_span(lengths[worst])} from {np.datetime64(int(edges[starts[worst]]), 's').item():%d %b %H:%M} UTC"
    if lengths[worst] > max_gap + 1:
        raise GapError(f"is missing for {longest}, over the {_span(max_gap)} of weather.max_gap")
    if holes.sum() > MAX_MISSING * matters.sum():
        raise GapError(f"is missing {holes.sum() / matters.sum():.0%} of the time, over the limit of {MAX_MISSING:.0%}")

    long = np.zeros(len(values), dtype=bool)
    long[missing] = np.repeat(lengths > SHORT_GAP + 1, ends - starts)
    long &= holes
    for days in range(1, int(lengths[worst] // DAY) + 8):
        for shift in (-round(days * DAY / step), round(days * DAY / step)):
            wanted = np.flatnonzero(long & np.isnan(filled))
            wanted = wanted[(wanted + shift >= 0) & (wanted + shift < len(values))]
            filled[wanted] = values[wanted + shift]
    # At a very low sun, clearness says little about the next hour.
    known = np.flatnonzero(~missing & (shape > 0.2 * shape[~missing].max()))
    rest = np.flatnonzero(np.isnan(filled))
    filled[rest] = shape[rest] * np.interp(rest, known, values[known] / shape[known])

    how = "from the nearest day" if long.any() else "by interpolation"
    if long.any() and (holes & ~long).any():
        how = f"by interpolation up to {_span(SHORT_GAP)}, else from the nearest day"
    added = "" if clear_sky is None else f", which adds {filled[holes].sum() * step / 3.6e6:.3g} kWh/m²"
    count = np.count_nonzero(lengths)
    gaps = f"a gap of {longest}" if count == 1 else f"{count:,} gaps, the longest {longest}"
    return filled, f"has {gaps}; filled {how}{added}"


def _span(seconds: float) -> str:
    size, unit = next(
        ((size, unit) for size, unit in ((DAY, "d"), (HOUR, "h"), (60, "min")) if seconds >= size), (1, "s")
    )
    return f"{seconds / size:.3g} {unit}"
