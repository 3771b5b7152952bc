"""Learns how often a sensor reports, to tell a pause from a failure."""

from collections import deque
from math import inf
from statistics import median_low

from ..physics.sun import HOUR_S
from .channels import SAME_INSTANT_S

# A sensor may miss one report, and then has time to reconnect.
_GAPS_UNTIL_OVERDUE = 2
_RECONNECT_S = 120
_JITTER_S = 30
# A sensor that reports less often than this cannot follow the sun.
_LONGEST_GAP_S = 3 * HOUR_S
# With this many values, one outage does not move the median.
_GAPS_KEPT = 5
_SLEEPS_KEPT = 3


class Rhythm:
    """Keeps the latest gaps between one sensor's readings.

    A sleep is a gap in which the sensor said that it had no value, and that is too
    long for its rate of reporting. A battery node may send several readings each time
    it is awake, so sleeps are kept apart from the other gaps.
    """

    def __init__(self) -> None:
        self._gaps_s: deque[float] = deque(maxlen=_GAPS_KEPT)
        self._sleeps_s: deque[float] = deque(maxlen=_SLEEPS_KEPT)
        self._median_s: float | None = 0.0
        self._woke_s = self._last_s = -inf
        self._awake_until_s = -inf
        """A sensor that is still awake after this time has stopped sleeping."""

    def add(self, time_s: float, *, after_pause: bool = False) -> None:
        """Note a reading. `after_pause` says that there was no value before it."""
        last_s, gap_s = self._last_s, time_s - self._last_s
        if not after_pause and 0 <= gap_s <= _LONGEST_GAP_S:
            if gap_s > SAME_INSTANT_S:
                self._gaps_s.append(gap_s)
                if gap_s != self._median_s:  # An equal gap cannot move the median.
                    self._median_s = None
        elif not self._gaps_s or not 0 <= gap_s <= _allowance_s(self._awake_gap_s):
            if 0 < time_s - self._woke_s <= _LONGEST_GAP_S:
                self._sleeps_s.append(gap_s)
                self._awake_until_s = time_s + _allowance_s(last_s - self._woke_s)
            self._woke_s = time_s
        self._last_s = time_s

    @property
    def gap_s(self) -> float:
        """Return the usual time between readings, or 0 if it is not known yet."""
        if self._last_s <= self._awake_until_s and self._sleeps_s:
            return max(self._awake_gap_s, median_low(self._sleeps_s))
        return self._awake_gap_s

    def overdue_s(self, missing_since_s: float) -> float:
        """Return the Unix time from which a sensor without a value counts as failed."""
        if not (gap_s := self.gap_s):
            return -inf
        # A sensor that skips repeated values may have been silent for long, so it
        # always gets the time for one more report.
        return max(
            self._last_s + _allowance_s(gap_s), missing_since_s + gap_s + _JITTER_S
        )

    @property
    def longest_silence_s(self) -> float:
        """Return the silence that a well-known rhythm explains, or else 0."""
        if len(self._gaps_s) < _GAPS_KEPT and not self._sleeps_s:
            return 0.0
        return _allowance_s(self.gap_s)

    @property
    def _awake_gap_s(self) -> float:
        if self._median_s is None:
            self._median_s = median_low(self._gaps_s)
        return self._median_s


def _allowance_s(gap_s: float) -> float:
    return _GAPS_UNTIL_OVERDUE * gap_s + _RECONNECT_S
