"""Notices when a light sensor's readings are too still or too dark to be the sky's.

An "index" is the light on the sensor as a share of a clear sky's.
"""

from collections import deque
from math import inf
from statistics import median_low

from ..physics.sun import HOUR_S

BRIGHT_W_M2 = 120
"""With a dimmer clear sky on its panels, an inverter may be asleep."""

_PAUSES_KEPT = 9
_FEWEST_READINGS = 4  # Fewer can agree by chance.
# A limit holds a reading within 1 % for a quarter of an hour. A clear sky does so only
# while the sun's own light changes as little, and clouds hardly ever do.
_HELD_SHARE, _HELD_S = 0.01, 900
_SUN_MOVED_SHARE = 0.08
_CLOUDY_INDEX = 0.7
# An inverter that may not export follows the house's load, which is less still.
_LOAD_SHARE = 0.15
# The darkest clouds pass 2 % of the light, and seldom keep it below 10 % for hours.
_COVERED_INDEX, _DARK_INDEX = 0.015, 0.1
# A storm can put an inverter to sleep for so long, but not under a higher sun.
_STORM_S, _HIGH_SUN_W_M2 = 2 * HOUR_S, 500


class _Stillness:
    """Times how long a value has stayed within a share of where it began."""

    def __init__(self, share: float) -> None:
        self._share = share
        self._first = self.lasted_s = 0.0
        self.readings = 0

    def advance(self, value: float, elapsed_s: float) -> bool:
        """Take a value, and tell if it has stayed."""
        if stays := self.is_near(value):
            self.lasted_s += elapsed_s
            self.readings += 1
        else:
            self._first, self.lasted_s, self.readings = value, 0.0, 1
        return stays

    def is_near(self, value: float) -> bool:
        return abs(value - self._first) < self._share * value


class LightWatch:
    """Follows the readings, the index, and the clear sky's light on the sensor.

    A sensor may round to 0.1 kW, or repeat a value until its cloud service has a new
    one. So its smallest step and its usual pause between changes are learned.
    """

    def __init__(self) -> None:
        self.usual_pause_s = 0.0
        self._pauses_s: deque[float] = deque(maxlen=_PAUSES_KEPT)
        self._reading = self._pause_s = self._held_clear_w_m2 = self._dark_s = 0.0
        self._step = inf
        self._held, self._load = _Stillness(_HELD_SHARE), _Stillness(_LOAD_SHARE)

    @property
    def still_s(self) -> float:
        """Return how long the reading has stayed about the same."""
        return 0.0 if self._is_coarse else self._load.lasted_s

    @property
    def repeated_s(self) -> float:
        """Return for how long the reading may have been an old one."""
        return 0.0 if self._is_coarse else min(self._pause_s, self.usual_pause_s)

    @property
    def _is_coarse(self) -> bool:
        return self._step >= _HELD_SHARE * self._reading

    def advance(
        self, reading: float, clear_w_m2: float, index: float | None, elapsed_s: float
    ) -> None:
        """Take a reading. Its index is None if it says nothing about the sunshine."""
        self._pause_s += elapsed_s
        if reading != self._reading:
            self._step = min(self._step, abs(reading - self._reading))
            self._pauses_s.append(self._pause_s)
            self.usual_pause_s = median_low(self._pauses_s)
            self._reading, self._pause_s = reading, 0.0
        self._load.advance(by_day := reading if clear_w_m2 else 0.0, elapsed_s)
        if not self._held.advance(by_day, elapsed_s):
            self._held_clear_w_m2 = clear_w_m2
        if index is not None and clear_w_m2 >= BRIGHT_W_M2:
            self._dark_s = self._dark_s + elapsed_s if index < _DARK_INDEX else 0.0

    def is_held(self, reading: float, clear_w_m2: float, index: float) -> bool:
        """Tell if the reading has been stiller than the sky can have been."""
        held = self._held
        return (
            held.lasted_s >= max(_HELD_S, self.usual_pause_s * _FEWEST_READINGS)
            and held.readings >= _FEWEST_READINGS
            and not self._is_coarse
            and held.is_near(reading)
            and (
                abs(clear_w_m2 - self._held_clear_w_m2) > _SUN_MOVED_SHARE * clear_w_m2
                or index < _CLOUDY_INDEX
            )
        )

    def is_covered(self, clear_w_m2: float, index: float) -> bool:
        """Tell if it is darker than under any cloud."""
        is_long = self._dark_s > _STORM_S
        return index < _COVERED_INDEX and clear_w_m2 > (
            BRIGHT_W_M2 if is_long else _HIGH_SUN_W_M2
        )
