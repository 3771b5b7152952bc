"""Classifies the sky by the mean and the variability of the clear-sky index."""

from enum import StrEnum
from math import exp, inf, sqrt

from .light import LOWEST_JUDGED_SUN_DEG, Light

SUNSHINE_W_M2 = 120
"""The direct normal irradiance above which the WMO counts sunshine."""
_SUNSHINE_BAND_W_M2 = 15  # This hysteresis prevents rapid switching.

# The time constant of the moving mean and variance of the clear-sky index.
_TIME_CONSTANT_S = 900
# Limits on that mean and on its standard deviation.
_CLEAR_INDEX = 0.88
_OVERCAST_INDEX = 0.5
_BROKEN_STD = 0.14
# The index is clamped, so that one spike cannot dominate the variance.
_MAX_INDEX = 1.3
# A new condition is kept for this long, to prevent rapid switching.
_SHORTEST_CONDITION_S = 300


class Condition(StrEnum):
    """The condition of the sky over about the last 15 minutes."""

    CLEAR = "clear"
    THIN_CLOUD = "thin_cloud"
    BROKEN_CLOUD = "broken_cloud"
    OVERCAST = "overcast"


class Threshold:
    """A comparison with hysteresis. The first value is compared without it."""

    def __init__(self, level: float, band: float) -> None:
        self._level, self._band = level, band
        self.is_above: bool | None = None

    def update(self, value: float | None) -> bool | None:
        """Take a value, or None if there is none, and return `is_above`."""
        shift = {None: 0, True: -self._band, False: self._band}[self.is_above]
        self.is_above = None if value is None else value > self._level + shift
        return self.is_above


class SkyWatcher:
    """Tracks the condition of the sky, and whether the sun shines."""

    def __init__(self) -> None:
        self.condition: Condition | None = None
        self.sunny = Threshold(SUNSHINE_W_M2, _SUNSHINE_BAND_W_M2)
        self._time_s = self._changed_s = -inf
        self._index: float | None = None
        self._weight = self._sum = self._square_sum = 0.0

    def update(self, time_s: float, light: Light | None) -> None:
        """Set the light that applies from this time on, or None if it is unknown."""
        self.sunny.update(None if light is None else light.parts.dni)
        if self._index is not None and (elapsed_s := time_s - self._time_s) > 0:
            decay = exp(-elapsed_s / _TIME_CONSTANT_S)
            self._weight = decay * self._weight + (1 - decay)
            self._sum = decay * self._sum + (1 - decay) * self._index
            self._square_sum = decay * self._square_sum + (1 - decay) * self._index**2
        self._time_s = time_s
        if light is None or light.sky.sun.elevation_deg < LOWEST_JUDGED_SUN_DEG:
            self.condition = self._index = None
            self._weight = self._sum = self._square_sum = 0.0
            return

        self._index = min(light.parts.ghi / light.sky.clear.ghi, _MAX_INDEX)
        if not self._weight:
            self.condition, self._changed_s = _classify(self._index, 0), -inf
        elif abs(time_s - self._changed_s) >= _SHORTEST_CONDITION_S:
            mean = self._sum / self._weight
            variance = max(0.0, self._square_sum / self._weight - mean**2)
            if (condition := _classify(mean, sqrt(variance))) is not self.condition:
                self.condition, self._changed_s = condition, time_s


def _classify(mean: float, std: float) -> Condition:
    if std > _BROKEN_STD:
        return Condition.BROKEN_CLOUD
    if mean > _CLEAR_INDEX:
        return Condition.CLEAR
    return Condition.THIN_CLOUD if mean > _OVERCAST_INDEX else Condition.OVERCAST
