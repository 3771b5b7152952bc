"""Names the sky, from the level and the variability of the clear-sky index."""

from enum import StrEnum
from math import exp, inf, sqrt

from .light import LOWEST_JUDGED_SUN_DEG, Light

SUNSHINE_W_M2 = 120
"""The beam from which the WMO counts sunshine."""
_SUNSHINE_BAND_W_M2 = 15

_MEMORY_S = 900
_CLEAR_INDEX, _OVERCAST_INDEX = 0.88, 0.5
_BROKEN_DEVIATION = 0.14
_SHORTEST_CONDITION_S = 300


class Condition(StrEnum):
    """The sky of the last quarter of an hour or so."""

    CLEAR = "clear"
    THIN_CLOUD = "thin_cloud"
    BROKEN_CLOUD = "broken_cloud"
    OVERCAST = "overcast"


class Threshold:
    """A comparison with hysteresis. Its first answer has none."""

    def __init__(self, level: float, band: float) -> None:
        self._level, self._band = level, band
        self.is_above: bool | None = None

    def update(self, value: float | None) -> bool | None:
        """Take a value, or None if there is none, and return `is_above`."""
        shift = {None: 0, True: -self._band, False: self._band}[self.is_above]
        self.is_above = None if value is None else value > self._level + shift
        return self.is_above


class SkyWatcher:
    """Follows the sky's condition, and whether the sun shines."""

    def __init__(self) -> None:
        self.condition: Condition | None = None
        self.sunny = Threshold(SUNSHINE_W_M2, _SUNSHINE_BAND_W_M2)
        self._time_s = self._named_s = -inf
        self._index: float | None = None
        self._weight = self._sum = self._square_sum = 0.0

    def update(self, time_s: float, light: Light | None) -> None:
        """Take the light from this time on; None if it is not known."""
        self.sunny.update(None if light is None else light.parts.dni)
        if self._index is not None and (elapsed_s := time_s - self._time_s) > 0:
            kept = exp(-elapsed_s / _MEMORY_S)
            self._weight = kept * self._weight + (1 - kept)
            self._sum = kept * self._sum + (1 - kept) * self._index
            self._square_sum = kept * self._square_sum + (1 - kept) * self._index**2
        self._time_s = time_s
        if light is None or light.sky.sun.elevation_deg < LOWEST_JUDGED_SUN_DEG:
            self.condition = self._index = None
            self._weight = self._sum = self._square_sum = 0.0
            return

        self._index = min(light.parts.ghi / light.sky.clear.ghi, 1.3)
        if not self._weight:
            self.condition, self._named_s = _name(self._index, 0), -inf
        elif abs(time_s - self._named_s) >= _SHORTEST_CONDITION_S:
            mean = self._sum / self._weight
            variance = max(0.0, self._square_sum / self._weight - mean**2)
            if (condition := _name(mean, sqrt(variance))) is not self.condition:
                self.condition, self._named_s = condition, time_s


def _name(mean: float, deviation: float) -> Condition:
    if deviation > _BROKEN_DEVIATION:
        return Condition.BROKEN_CLOUD
    if mean > _CLEAR_INDEX:
        return Condition.CLEAR
    return Condition.THIN_CLOUD if mean > _OVERCAST_INDEX else Condition.OVERCAST
