"""Limits how often states are written, to keep the recorder's database small."""

from math import inf
from typing import NamedTuple

HEARTBEAT_S = 600
"""After this time, an entity is written even if it has not changed enough."""

_BURST = 8  # The number of quick writes before the deadband widens.
_WIDENING = 1.5  # The deadband grows by this factor with each write beyond the burst.
_MAX_EXCESS = 30  # The most writes beyond the burst that are counted.


class _LeakyBucket:
    """A rate limit that allows a burst of writes, and then one in each period."""

    def __init__(self, period_s: float) -> None:
        self._period_s = period_s
        self._used, self._time_s = 0.0, -inf

    def excess(self, time_s: float) -> float:
        """Return how far one more write would exceed the burst. Can be negative."""
        return self._level(time_s) + 1 - _BURST

    def use(self, time_s: float) -> None:
        """Count one write."""
        self._used = min(self._level(time_s) + 1, _BURST + _MAX_EXCESS)
        self._time_s = time_s

    def _level(self, time_s: float) -> float:
        return max(0.0, self._used - abs(time_s - self._time_s) / self._period_s)


class Pace(NamedTuple):
    """How often a sensor's state is written. Changes are in the sensor's unit."""

    period_s: float
    """The mean time between writes while the value keeps changing."""
    min_change: float
    """The smallest change that is written before `HEARTBEAT_S` has passed."""
    urgent_change: float
    """A change this large is written at once, regardless of the rate limit."""


class Deadband:
    """Suppresses small changes. The threshold rises while writes are too frequent."""

    def __init__(self, pace: Pace) -> None:
        self._pace, self._bucket = pace, _LeakyBucket(pace.period_s)

    def passes(self, time_s: float, change: float) -> bool:
        """Tell if a change is to be written, and count it if so."""
        _, min_change, urgent_change = self._pace
        if change < min_change:
            return False
        if change < min_change * _WIDENING ** self._bucket.excess(time_s):
            # Urgent writes are not counted. Otherwise the deadband would stay wide
            # long after the clouds have passed.
            return change >= urgent_change
        self._bucket.use(time_s)
        return True
