"""Finds the sensors that have stopped reporting while their node is still running.

A node says nothing when a chip dies. It sends every reading of a living one, repeats
included, unless a filter holds some back. So each sensor is judged by its own longest
gap between two readings.
"""

from collections import defaultdict, deque
from math import inf
from statistics import median

from ...engine import Channel
from ...engine.physics.sun import DAY_S

# A sensor is overdue after this many gaps and this margin. It may miss one
# reading, and Wi-Fi may stall for as long as a connection survives.
_GAPS, _MARGIN_S = 2, 60
# Until a sensor has shown a gap, it is taken to be as slow as the slowest other one,
# and no faster than ESPHome's default update interval.
_DEFAULT_GAP_S = 60
_UNKNOWN_GAP_S = 300  # If no sensor has shown one. A common slow interval.
# A step is ordinary if it is at most this many times the median of the recent ones.
# The steps that pass a `delta` filter are all about its threshold.
_ORDINARY_STEPS, _RECENT_STEPS = 2, 15


class _Gaps:
    """The gaps between the readings of one sensor."""

    def __init__(self) -> None:
        self.latest: tuple[float, float] | None = None
        """The time and value of the last reading, or None while the sensor is out."""
        self.is_overdue = False
        self._steps: deque[float] = deque(maxlen=_RECENT_STEPS)
        self._last_gap_s = 0.0
        # A filter holds back most at night, so a gap is remembered for over a day.
        self._today_s = self._yesterday_s = 0.0
        self._day_began_s = -inf

    @property
    def longest_s(self) -> float:
        """Return the longest gap that was not a failure, or 0 if there was none."""
        return max(self._today_s, self._yesterday_s)

    def add(self, now_s: float, value: float) -> None:
        """Take a reading."""
        if self.latest is not None:
            self._learn(now_s, now_s - self.latest[0], abs(value - self.latest[1]))
        self.latest, self.is_overdue = (now_s, value), False

    def _learn(self, now_s: float, gap_s: float, step: float) -> None:
        if now_s - self._day_began_s > DAY_S:
            self._yesterday_s, self._today_s = self._today_s, 0.0
            self._day_began_s = now_s
        # A filter ends its silence as soon as the value has moved. After a failure,
        # the value has jumped, and such a gap counts only if it happens twice in a row.
        if gap_s > self._today_s:
            steps = self._steps
            has_jumped = bool(steps) and step > _ORDINARY_STEPS * median(steps)
            shown_s = min(gap_s, self._last_gap_s) if has_jumped else gap_s
            self._today_s = max(self._today_s, shown_s)
        self._steps.append(step)
        self._last_gap_s = gap_s


class Watchdog:
    """Watches the sensors of one pair. Times are monotonic."""

    def __init__(self) -> None:
        self._sensors: defaultdict[Channel, _Gaps] = defaultdict(_Gaps)

    def feed(self, channel: Channel, now_s: float, value: float | None) -> None:
        """Take a reading, or None for a sensor that is known to be out."""
        if value is None:
            self._sensors[channel].latest = None
        else:
            self._sensors[channel].add(now_s, value)

    def is_overdue(self, channel: Channel) -> bool:
        """Tell if a sensor was found overdue, and has given no reading since."""
        return self._sensors[channel].is_overdue

    def newly_overdue(self, now_s: float) -> list[Channel]:
        """Return the sensors that have become overdue since the last call."""
        slowest_s = max((gaps.longest_s for gaps in self._sensors.values()), default=0)
        assumed_s = max(slowest_s, _DEFAULT_GAP_S) if slowest_s else _UNKNOWN_GAP_S
        overdue = []
        for channel, gaps in self._sensors.items():
            if gaps.latest is None or gaps.is_overdue:
                continue
            limit_s = _GAPS * (gaps.longest_s or assumed_s) + _MARGIN_S
            if now_s - gaps.latest[0] > limit_s:
                gaps.is_overdue = True
                overdue.append(channel)
        return overdue
