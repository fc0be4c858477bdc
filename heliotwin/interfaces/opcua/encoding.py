"""Between SI values and what a PLC's variables can hold."""

import math

import numpy as np

from heliotwin.interfaces.opcua.spec import Tag

Raw = float | int | bool
INTEGER_RANGES = {
    "Int16": (-(2**15), 2**15 - 1),
    "UInt16": (0, 2**16 - 1),
    "Int32": (-(2**31), 2**31 - 1),
    "UInt32": (0, 2**32 - 1),
}
_LARGEST_FLOAT = float(np.finfo(np.float32).max)
_CONVERSION_ERROR = 1e-13  # relative; a limit of 20 degC must not miss the raw value 200 by the last bit


def is_positive(value: float) -> bool:
    """A zero keeps its direction in its sign, so that a flow can stop without its valves turning."""
    return math.copysign(1, value) > 0


def decode(tag: Tag, raw: Raw, direction: Raw = True) -> float:
    value = tag.factor * raw + tag.offset
    return value if direction else -value


def encode(tag: Tag, value: float) -> Raw:
    """The nearest raw number. It saturates, as a PLC's analogue input does."""
    raw = (value - tag.offset) / tag.factor
    if tag.data_type in INTEGER_RANGES:
        least, most = INTEGER_RANGES[tag.data_type]
        return round(min(max(raw, least), most))
    if tag.data_type == "Float":
        return float(np.float32(min(max(raw, -_LARGEST_FLOAT), _LARGEST_FLOAT)))
    return raw


class Grid:
    """The SI values that a tag can hold. With `mirrored` it holds a magnitude, and the sign is elsewhere."""

    def __init__(self, tag: Tag, mirrored: bool) -> None:
        self._tag, self._mirrored = tag, mirrored

    def nearest(self, value: float) -> float:
        if self._mirrored:
            return math.copysign(decode(self._tag, encode(self._tag, abs(value))), value)
        return decode(self._tag, encode(self._tag, value))

    def at_most(self, value: float) -> float:
        nearest = self.nearest(value)
        return nearest if nearest <= value + self.slack(value) else self.neighbour(nearest, up=False)

    def at_least(self, value: float) -> float:
        nearest = self.nearest(value)
        return nearest if nearest >= value - self.slack(value) else self.neighbour(nearest, up=True)

    def neighbour(self, value: float, up: bool) -> float:
        if self._mirrored and (value < 0 or (value == 0 and not up)):
            return -self.neighbour(-value, not up)
        raw, towards = encode(self._tag, value), math.inf if up else -math.inf
        if self._tag.data_type in INTEGER_RANGES:
            return decode(self._tag, raw + (1 if up else -1))
        if self._tag.data_type == "Float":
            return decode(self._tag, float(np.nextafter(np.float32(raw), np.float32(towards))))
        return math.nextafter(value, towards)

    def slack(self, value: float) -> float:
        return _CONVERSION_ERROR * (abs(value) + abs(self._tag.offset))
