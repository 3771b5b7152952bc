"""The error that comes from using one reading until the next arrives."""

from math import expm1, sqrt

from ..intake.clear_sky_model import ClearSky
from ..physics.sun import HOUR_S

# A reading of a sensor that reports once a minute is used for at most this long. The
# other parts of the uncertainty were tuned on such sensors, and include it.
_FRESH_S = 90
# A choice: readings that are further apart are taken for hourly means, as loggers and
# Home Assistant's statistics give them. A mean already describes its whole period.
_LONGEST_INSTANT_GAP_S = 2700

# Passing clouds change the clear-sky index by a variance that grows with the root of
# the time, up to a limit. That variance is measured between readings. A change of the
# weather adds more. Tuned on the simulator and on one measured and one simulated
# record, each thinned to a reading every 5, 10 and 30 minutes.
_LONGEST_CLOUD_S = 1800
_FIRST_CLOUD_VARIANCE = 0.3**2  # Of the change in that time.
_HEAVY_TAILS = 2  # A change is either small or a whole cloud, unlike a normal one.
_WEATHER_S = 2 * HOUR_S
_WEATHER_VARIANCE = 0.3**2
_AVERAGING_S = HOUR_S
_LEAST_READINGS_AVERAGED = 4
_DIM_W_M2 = 50  # Added to the clear sky, so that a low sun gives no large index.

# How fast a clear sky changes with the sun due east or west: 1000 W/m² times the
# earth's 7.3e-5 rad/s, times the cosine of a middle latitude.
_SUN_RATE_W_M2_S = 0.05


class Persistence:
    """Measures how much the light varies, and so how fast a reading goes stale."""

    def __init__(self) -> None:
        self._index: float | None = None
        self._cloud_variance = _FIRST_CLOUD_VARIANCE

    def advance(self, light_w_m2: float, sky: ClearSky, elapsed_s: float) -> None:
        """Take a rough irradiance."""
        if sky.is_night:
            self._index, self._cloud_variance = None, _FIRST_CLOUD_VARIANCE
            return
        index = light_w_m2 / (sky.clear.ghi + _DIM_W_M2)
        if self._index is not None:
            variance = (index - self._index) ** 2 / _cloud_share(elapsed_s)
            averaging_s = max(_AVERAGING_S, _LEAST_READINGS_AVERAGED * elapsed_s)
            weight = -expm1(-elapsed_s / averaging_s)
            self._cloud_variance += weight * (variance - self._cloud_variance)
        self._index = index

    def error_w_m2(
        self, silence_s: float, gap_s: float, sky: ClearSky, ghi: float
    ) -> float:
        """Return the standard deviation of the GHI's change since the last reading.

        Even a new reading will be used for half a gap on average, so that is added to
        its age.
        """
        gap_s = gap_s if gap_s < _LONGEST_INSTANT_GAP_S else 0.0
        if (age_s := silence_s + gap_s / 2 - _FRESH_S) <= 0:
            return 0.0
        clouds = _HEAVY_TAILS * self._cloud_variance * _cloud_share(age_s)
        weather = -_WEATHER_VARIANCE * expm1(-age_s / _WEATHER_S)
        index = ghi / (sky.clear.ghi + _DIM_W_M2)
        sun_w_m2 = index * _SUN_RATE_W_M2_S * sky.eastness * age_s
        return sqrt((clouds + weather) * sky.clear.ghi**2 + sun_w_m2**2)


def _cloud_share(time_s: float) -> float:
    """Return the share of the clouds' full variance that builds up in a time."""
    return sqrt(min(1.0, time_s / _LONGEST_CLOUD_S))
