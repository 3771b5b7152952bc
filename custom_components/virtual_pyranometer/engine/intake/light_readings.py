"""Checks the readings of a light sensor or an inverter, which have no fixed range."""

from math import inf, isfinite

from .channels import SAME_INSTANT_S
from .clock import LATEST_READING_S
from .rhythm import Rhythm

_HIGHEST_READING = 1e12  # Beyond any light sensor or inverter, in any unit.
_LARGEST_RISE = 12  # Sunshine over a dark overcast.
_READINGS_THAT_CONFIRM = 3  # A glitch comes alone, or repeats one value.

# Some lux sensors give −1 or nothing above their range. Nothing is taken for that once
# a pause has begun and ended just below the highest reading, while the sun rose.
_OVERFLOW, _LEAST_RANGE = -1, 1000
_NEAR_TOP, _FAR_FROM_TOP, _SUN_RISE = 0.9, 0.1, 1.12


class LightReadings:
    """Keeps the last good reading."""

    def __init__(self) -> None:
        self.rhythm = Rhythm()
        self.reading: float | None = None
        self.time_s = -inf
        self.top = 0.0
        """The highest good reading."""
        self._overdue_s = inf
        self._suspects: list[float] = []
        self._pauses_at_top = self._top_repeats = self._says_so = False

    def checked(
        self, time_s: float, value: float | None, highest: float
    ) -> float | None:
        """Return a value as a reading, or None if it is none.

        No sky gives more than `highest` now, if what has been learned is right.
        """
        if -LATEST_READING_S < time_s - self.time_s < -SAME_INSTANT_S:
            return None  # A newer reading has already arrived.
        if value == _OVERFLOW and self._may_overflow(highest):
            return self.top
        # Meters count production as negative, and an idle inverter draws a little.
        if value is not None and isfinite(value) and self._is_real(abs(value), highest):
            return abs(value)
        self._says_so |= value is None or not isfinite(value)
        if self._overdue_s == inf:
            self._overdue_s = self.rhythm.overdue_s(time_s)
        return None

    def _is_real(self, reading: float, highest: float) -> bool:
        if reading > _HIGHEST_READING:
            return False
        if self.reading is None and not self.top:
            return True
        if reading <= min(highest, _LARGEST_RISE * self.top):
            self._suspects = []
            return True
        if reading not in self._suspects:
            self._suspects = [*self._suspects[-_READINGS_THAT_CONFIRM:], reading]
        return len(self._suspects) >= _READINGS_THAT_CONFIRM

    def take(self, time_s: float, reading: float) -> None:
        """Keep a reading that `checked` has returned."""
        was_missing = self._overdue_s < inf
        self.rhythm.add(time_s, after_pause=was_missing and not self._pauses_at_top)
        self.reading, self.time_s, self._overdue_s = reading, time_s, inf
        if reading >= self.top:
            self.top, self._top_repeats = reading, reading == self.top

    def review_pause(self, reading: float, sun_rise: float) -> None:
        """Take the reading after a pause, and how much a clear sky rose in it."""
        ends = (self.reading or 0.0, reading)
        self._pauses_at_top |= (
            sun_rise > _SUN_RISE
            and not (self._top_repeats or ends[0] == ends[1])  # That is a ceiling.
            and _NEAR_TOP * max(self.top, reading) < min(ends)
        )

    def overflows(self, now_s: float, highest: float) -> bool:
        """Tell if the sensor has paused because the light is above its range."""
        return (
            self._pauses_at_top
            and self.is_paused(now_s)
            and self._may_overflow(highest)
        )

    def at(self, now_s: float, highest: float) -> float | None:
        """Return the reading that holds at a Unix time."""
        if self.overflows(now_s, highest):
            return self.top
        return None if now_s > self._overdue_s else self.reading

    def is_paused(self, now_s: float) -> bool:
        """Tell if the sensor has no value. If it never says so, a due report counts."""
        if self._says_so:
            return self._overdue_s < inf
        return now_s - self.time_s + SAME_INSTANT_S > self.rhythm.gap_s > 0

    def _may_overflow(self, highest: float) -> bool:
        return (
            _LEAST_RANGE < self.top < highest / 2
            and (self.reading or 0) > _FAR_FROM_TOP * self.top
        )
