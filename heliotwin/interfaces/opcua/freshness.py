"""How old a lab's data is, although its clock may be wrong and its values may stand still. Times are monotonic."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

_REMEMBERED_BEATS = 10_000


class Freshness:
    """Any change between two reads, of a source timestamp or a value, shows that the PLC lived between them."""

    def __init__(self) -> None:
        self.taken = -math.inf  # when the lab last took values
        self.offset: float | None = None  # its timestamps less our clock
        self.seen_alive = False  # in this connection
        self._last: tuple[Sequence[object], Sequence[float | None], float] | None = None

    def reconnected(self) -> None:
        """A change across an outage says nothing about the present."""
        self._last, self.offset, self.seen_alive = None, None, False

    def observe(self, values: Sequence[object], stamps: Sequence[float | None], sent: float, received: float) -> None:
        """Take one read. A value or stamp that is not to be believed is None."""
        last, self._last = self._last, (values, stamps, sent)
        if last is None:
            if math.isinf(self.taken):
                self.taken = sent
            return
        last_values, last_stamps, last_sent = last
        new_stamps = [new for new, old in zip(stamps, last_stamps, strict=True) if new and old and new != old]
        if new_stamps:
            # The stamp was made between the two reads. That bounds the offset, and so follows a drift or a step.
            stamp = max(new_stamps)
            least, most = stamp - received, stamp - last_sent
            self.offset = least if self.offset is None else min(max(self.offset, least), most)
            self._alive(stamp - self.offset)
        elif any(None not in pair and pair[0] != pair[1] for pair in zip(values, last_values, strict=True)):
            self._alive((last_sent + received) / 2)

    def _alive(self, time: float) -> None:
        self.taken, self.seen_alive = max(self.taken, time), True


class Beat(NamedTuple):
    number: int
    tick: int | None
    sent: float


class Echoes:
    """Matches the echo to the heartbeats. A server can stamp every read anew while its PLC stands; the echo cannot."""

    def __init__(self) -> None:
        self.answered: Beat | None = None
        self._waiting: deque[Beat] = deque()

    def sent(self, beat: Beat) -> None:
        if len(self._waiting) >= _REMEMBERED_BEATS:
            del self._waiting[1]  # the oldest tells for how long the lab has been silent
        self._waiting.append(beat)

    def heard(self, echo: object) -> None:
        if self.answered and self.answered.number == echo:
            return
        self.answered = next((beat for beat in reversed(self._waiting) if beat.number == echo), None)
        while self.answered and self._waiting.popleft() is not self.answered:
            pass

    @property
    def unanswered_since(self) -> float:
        return self._waiting[0].sent if self._waiting else math.inf
