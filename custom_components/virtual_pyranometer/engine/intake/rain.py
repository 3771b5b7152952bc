"""Detects rain from the sudden rise in humidity that comes with it."""

from math import exp, inf

from ..physics.sun import HOUR_S

_WET_PERCENT = 95  # From the FiaPhy paper, section 9.1.
_DRY_PERCENT = 90  # Below this, the rain has ended.
_RISE_PERCENT = 5  # The least rise above the moving average.
_AVERAGING_S = 300  # The time constant of that average.
_LONGEST_RISE_S = 3 * _AVERAGING_S  # Over a longer interval, the rise must be larger.
_DRYING_S = HOUR_S  # How long the absorber counts as wet after a rise.


class RainDetector:
    """Detects a fast rise of the humidity above 95 %. Dew and fog raise it slowly."""

    def __init__(self) -> None:
        self._time_s = -inf
        self._latest_percent: float | None = None
        self._mean_percent = 0.0
        self._rise_s = -inf

    def update(self, time_s: float, humidity_percent: float) -> None:
        """Take a valid reading."""
        elapsed_s = abs(time_s - self._time_s)
        if self._latest_percent is None or elapsed_s > _DRYING_S:
            self._mean_percent = humidity_percent
        else:
            weight = 1 - exp(-elapsed_s / _AVERAGING_S)
            self._mean_percent += weight * (self._latest_percent - self._mean_percent)
        self._time_s, self._latest_percent = time_s, humidity_percent

        rise_percent = _RISE_PERCENT * max(1.0, elapsed_s / _LONGEST_RISE_S)
        if humidity_percent < _DRY_PERCENT:
            self._rise_s = -inf
        elif humidity_percent > max(_WET_PERCENT, self._mean_percent + rise_percent):
            self._rise_s = time_s

    def is_raining(self, now_s: float) -> bool:
        """Tell if the absorber is likely to be wet from rain."""
        return 0 <= now_s - self._rise_s < _DRYING_S
