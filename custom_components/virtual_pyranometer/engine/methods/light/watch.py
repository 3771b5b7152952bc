"""Notices when a light sensor's readings are too still or too dark to be the sky's.

An "index" is the light on the sensor as a share of a clear sky's. All constants are
choices, checked against the pyranometers of five sites.
"""

from collections import deque
from math import exp, inf
from statistics import median_low

from ...physics.sun import HOUR_S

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
_LOAD_SHARE, _LOAD_S = 0.15, 1.5 * HOUR_S
# Under a thin cover, sunshine keeps the index steadier than any cloud does.
_VEILED_SHARE, _VEILED_S, _VEILED_INDEX = 0.03, HOUR_S / 2, 0.5
# And only a beam is halved at once by a cloud, so a dim sky has no such edges.
_EDGE_S, _EDGE_SHARE, _EDGELESS_INDEX = 120, 0.5, 0.35
_SUSPICION_S = 12 * HOUR_S  # Each suspicion fades in this much daylight.

# The darkest clouds pass 2 % of the light, and seldom keep it below 10 % for hours.
_COVERED_INDEX, _DARK_INDEX, _DARK_S = 0.015, 0.1, 4 * HOUR_S
# A storm can put an inverter to sleep for so long, but not under a higher sun.
_STORM_S, _HIGH_SUN_W_M2 = 2 * HOUR_S, 500


class _Grain:
    """Learns how finely a sensor resolves the light, in value and in time.

    One may round to 0.1 kW, or repeat a value until its cloud service has a new one.
    """

    def __init__(self) -> None:
        self.usual_pause_s = 0.0
        self._reading = self.pause_s = 0.0
        self._step = inf
        self._pauses_s: deque[float] = deque(maxlen=_PAUSES_KEPT)

    @property
    def step_share(self) -> float:
        """Return the smallest change so far, as a share of the latest reading."""
        return self._step / self._reading if self._reading else inf

    def advance(self, reading: float, elapsed_s: float) -> None:
        self.pause_s += elapsed_s
        if reading != self._reading:
            self._step = min(self._step, abs(reading - self._reading))
            self._pauses_s.append(self.pause_s)
            self.usual_pause_s = median_low(self._pauses_s)
            self._reading, self.pause_s = reading, 0.0


class _Stillness:
    """Times how long a value has stayed within a share of where it began."""

    def __init__(self, share: float, long_s: float) -> None:
        self._share, self._long_s = share, long_s
        self._first = self._lasted_s = 0.0
        self._readings = 0

    def advance(self, value: float, elapsed_s: float) -> bool:
        """Take a value, and tell if it has stayed."""
        if stays := self._is_near(value):
            self._lasted_s += elapsed_s
            self._readings += 1
        else:
            self._first, self._lasted_s, self._readings = value, 0.0, 1
        return stays

    def is_long(self, value: float, grain: _Grain) -> bool:
        return (
            self._lasted_s >= max(self._long_s, grain.usual_pause_s * _FEWEST_READINGS)
            and grain.step_share < self._share
            and self._readings >= _FEWEST_READINGS
            and self._is_near(value)
        )

    def _is_near(self, value: float) -> bool:
        return abs(value - self._first) < self._share * value


class LightWatch:
    """Follows the readings, the index, and the clear sky's light on the sensor."""

    def __init__(self) -> None:
        self._grain = _Grain()
        self._held = _Stillness(_HELD_SHARE, _HELD_S)
        self._load = _Stillness(_LOAD_SHARE, _LOAD_S)
        self._veiled = _Stillness(_VEILED_SHARE, _VEILED_S)
        self._held_clear_w_m2 = self._dark_s = self._suspicion = 0.0
        self._recent_index = 0.0

    def dimmed(self, index: float) -> float:
        """Return how likely something other than clouds keeps the readings low."""
        if index < _COVERED_INDEX:
            return 1.0
        return max(self._suspicion, min(1.0, self._dark_s / _DARK_S))

    def advance(
        self, reading: float, clear_w_m2: float, index: float | None, elapsed_s: float
    ) -> None:
        """Take a reading. Its index is None if it says nothing about the sunshine."""
        self._grain.advance(reading, elapsed_s)
        if not self._held.advance(reading if clear_w_m2 else 0.0, elapsed_s):
            self._held_clear_w_m2 = clear_w_m2
        if index is None or clear_w_m2 < BRIGHT_W_M2:
            self._load.advance(0.0, elapsed_s)
            self._veiled.advance(0.0, elapsed_s)
            return
        self._load.advance(reading, elapsed_s)
        self._veiled.advance(index, elapsed_s)
        self._dark_s = self._dark_s + elapsed_s if index < _DARK_INDEX else 0.0
        self._suspicion *= exp(-elapsed_s / _SUSPICION_S)
        recent, weight = self._recent_index, 1 - exp(-elapsed_s / _EDGE_S)
        self._recent_index += weight * (index - recent)
        is_edge = elapsed_s < 3 * _EDGE_S and index < _EDGE_SHARE * recent
        if index > _CLOUDY_INDEX:
            self._suspicion = 0.0
        elif (is_edge and recent < _EDGELESS_INDEX) or (
            index < _VEILED_INDEX
            and (
                self._veiled.is_long(index, self._grain)
                or self._load.is_long(reading, self._grain)
            )
        ):
            self._suspicion = 1.0

    def is_held(self, reading: float, clear_w_m2: float, index: float) -> bool:
        """Tell if the reading has been stiller than the sky can have been."""
        return self._held.is_long(reading, self._grain) and (
            abs(clear_w_m2 - self._held_clear_w_m2) > _SUN_MOVED_SHARE * clear_w_m2
            or index < _CLOUDY_INDEX
        )

    def repeats_s(self) -> tuple[float, float]:
        """Return the time for which the reading may be an old one, and its limit."""
        usual_s = self._grain.usual_pause_s
        return min(self._grain.pause_s, usual_s), usual_s

    def is_covered(self, clear_w_m2: float, index: float) -> bool:
        """Tell if it is darker than under any cloud."""
        is_long = self._dark_s > _STORM_S
        return index < _COVERED_INDEX and clear_w_m2 > (
            BRIGHT_W_M2 if is_long else _HIGH_SUN_W_M2
        )
