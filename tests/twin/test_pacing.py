import numpy as np
import pytest

from heliotwin.twin import pacing


class SlowClock:
    """Oversleeps by a millisecond."""

    now = 100.0

    def perf_counter(self):
        return self.now

    time = perf_counter

    def sleep(self, seconds):
        self.now += seconds + 0.001


def test_lateness_never_adds_up_and_an_overrun_is_a_miss(monkeypatch):
    monkeypatch.setattr(pacing, "clock", clock := SlowClock())
    pacer, rows = pacing.Pacer(speed=10), []
    for tick in range(1000):
        rows.append(pacer.step(float(tick), 1.0, np.empty(0)))
        clock.now += 0.25 if tick == 500 else 0.02
    jitter, missed, busy, wall = np.array(rows).T
    assert wall[-1] - wall[0] == pytest.approx(99.9 + 0.001)
    assert np.flatnonzero(missed).tolist() == [501, 502]
    assert jitter[[499, 501, 502, 503]] == pytest.approx([0.001, 0.151, 0.071, 0.001])
    assert busy[501] == pytest.approx(0.25)


def test_a_long_standstill_is_not_raced_through(monkeypatch):
    monkeypatch.setattr(pacing, "clock", clock := SlowClock())
    pacer, rows = pacing.Pacer(speed=1), []
    for tick in range(5):
        rows.append(pacer.step(0.1 * tick, 0.1, np.empty(0)))
        clock.now += 7 * (tick == 1)
    _, missed, _, wall = np.array(rows).T
    assert np.diff(wall) == pytest.approx([0.1, 7, 0.1, 0.1], abs=0.002)
    assert missed.tolist() == [0, 0, 1, 0, 0]
