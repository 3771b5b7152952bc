"""Inertial noise reduction (INR): corrects a temperature for its sensor's lag.

The result is the projection: the temperature at which the sensor would settle. Like
FiaPhy's filter, this one has three stages: a derivative, a bounded lag correction (the
lead), and a moving average that becomes short as soon as the signal really changes.
Here, each stage is scaled by the actual interval between readings.

References
----------
"FiaPhy: Differential Temporal Derivative Soft-Sensing for Solar Radiation
Reconstruction", section 4.

"""

from dataclasses import dataclass
from math import copysign, exp, expm1

from .channels import SAME_INSTANT_S

# The filter restarts after a gap that exceeds both limits.
_LONG_GAP_S = 900
_LONG_GAP_INTERVALS = 4
# A report counts as skipped halfway between its due time and that of the next one.
_OVERDUE_INTERVALS = 1.5
# After this many time constants, less than 1e-13 of a step is left.
_SETTLED_TIME_CONSTANTS = 30

# Common thermometers report in steps between these two.
_FINEST_RESOLUTION_K = 0.01
_COARSEST_RESOLUTION_K = 1.0
_ROUNDING_ERROR_K = 1e-6  # A smaller step is no change.
# The estimates of the resolution and the noise move by this factor per reading.
_ADAPTATION = 1.05
# At longer intervals, second differences come from clouds and not from noise.
_LONGEST_NOISE_INTERVAL_S = 10
# The median absolute second difference of white noise, in standard deviations.
_MEDIAN_BEND_SIGMAS = 1.65  # 0.6745 × √6
_STEP_NOISE_SIGMAS = 1.4  # √2, for the difference of two readings.

_STEADY_NOISE_K = 0.2  # The noise that averaging may leave in the projection.
# A residual of this many standard deviations halves the averaging time. The exponent
# sets how fast a larger one shortens it further.
_CHANGE_SIGMAS = 4
_CHANGE_EXPONENT = 4


# One is made per reading. A frozen class or a named tuple takes three times as long.
@dataclass(slots=True)
class Trend:
    """The state of the filter after one reading."""

    time_s: float
    reading_c: float
    interval_s: float = 0.0
    """The time since the previous reading, or 0 for the first of a series."""
    level_c: float = 0.0
    """The averaged reading."""
    slope_k_s: float = 0.0
    lead_k: float = 0.0
    """The lag correction. The level plus the lead is the projection."""
    projected_slope_k_s: float = 0.0
    """The rate of change of the projection."""
    averaging_s: float = 0.0
    """The time constant of the moving average."""
    resolution_k: float = _FINEST_RESOLUTION_K
    noise_k: float = _FINEST_RESOLUTION_K
    raw_slope_k_s: float = 0.0
    second_difference_k: float = 0.0
    """The second difference of the readings, after averaging."""

    def is_overdue(self, now_s: float) -> bool:
        """Tell if the sensor skipped a report, which means its value is unchanged."""
        return now_s - self.time_s > _OVERDUE_INTERVALS * self.interval_s + 1


class InrFilter:
    """Corrects one temperature for its sensor's lag."""

    def __init__(self, time_constant_s: float, largest_lead_k: float) -> None:
        self.time_constant_s = time_constant_s
        self.largest_lead_k = largest_lead_k
        self.trend: Trend | None = None
        self._before: Trend | None = None

    def reset(self) -> None:
        """Start a new series."""
        self.trend = self._before = None

    def update(self, time_s: float, reading_c: float) -> Trend:
        """Take a reading. A second one in the same instant replaces the first."""
        last = self.trend
        if last is not None and -SAME_INSTANT_S < time_s - last.time_s < SAME_INSTANT_S:
            time_s, last = last.time_s, self._before
        self._before = last
        if last is None or (gap_s := time_s - last.time_s) < 0:
            self.trend = Trend(time_s, reading_c, level_c=reading_c)
        elif gap_s > _LONG_GAP_S and gap_s > _LONG_GAP_INTERVALS * last.interval_s:
            self.trend = Trend(
                time_s, reading_c, gap_s, reading_c, resolution_k=last.resolution_k
            )
        else:
            self.trend = self._advance(last, time_s, reading_c)
        return self.trend

    def _advance(self, last: Trend, time_s: float, reading_c: float) -> Trend:
        interval_s, step_k = time_s - last.time_s, reading_c - last.reading_c
        level_c, mean_slope_k_s, mean_lead_k = last.level_c, last.slope_k_s, last.lead_k
        resolution_k, noise_k = last.resolution_k, last.noise_k
        slope_k_s = step_k / interval_s
        lag_s = self.time_constant_s
        lead_factor = lead_per_step(interval_s, lag_s)
        lead_k = lead_factor * step_k
        if abs(lead_k) > self.largest_lead_k:
            lead_k = copysign(self.largest_lead_k, lead_k)

        sigma_k = noise_k if 2 * noise_k > resolution_k else resolution_k / 2
        error_k = reading_c + lead_k - level_c - mean_lead_k
        change = error_k / (
            _CHANGE_SIGMAS * sigma_k * (1 + _STEP_NOISE_SIGMAS * lead_factor)
        )
        steady_s = (
            lag_s * (sigma_k / _STEADY_NOISE_K) if sigma_k < _STEADY_NOISE_K else lag_s
        )
        if (averaging_s := last.averaging_s + interval_s) > steady_s:
            averaging_s = steady_s
        averaging_s /= 1 + change**_CHANGE_EXPONENT
        weight = 1 - exp(-interval_s / averaging_s) if averaging_s > 0 else 1.0

        slope_change_k_s = weight * (slope_k_s - mean_slope_k_s)
        second_difference_k = abs(slope_k_s - last.raw_slope_k_s) * interval_s
        return Trend(
            time_s,
            reading_c,
            interval_s,
            level_c + weight * (reading_c - level_c),
            mean_slope_k_s + slope_change_k_s,
            mean_lead_k + weight * (lead_k - mean_lead_k),
            weight * error_k / interval_s,
            averaging_s,
            _track_resolution(resolution_k, abs(step_k)),
            _track_noise(noise_k, second_difference_k, interval_s),
            slope_k_s,
            slope_change_k_s * interval_s,
        )


def lead_per_step(interval_s: float, time_constant_s: float) -> float:
    """Return the lead of a first-order sensor, per kelvin of its last step.

    This is 1 / (exp(Δt/τ) − 1), for the interval Δt and the time constant τ. It is
    exact if the light is constant between readings. It tends to τ/Δt for fast
    sampling, and to 0 for slow sampling.
    """
    if not 0 < interval_s < _SETTLED_TIME_CONSTANTS * time_constant_s:
        return 0.0
    return 1 / expm1(interval_s / time_constant_s)


def _track_resolution(resolution_k: float, step_k: float) -> float:
    """Update the estimate of the resolution: the smallest step between readings."""
    if step_k < _ROUNDING_ERROR_K:
        return resolution_k
    if step_k <= _FINEST_RESOLUTION_K:
        return _FINEST_RESOLUTION_K
    return min(resolution_k * _ADAPTATION, _COARSEST_RESOLUTION_K, step_k)


def _track_noise(
    noise_k: float, second_difference_k: float, interval_s: float
) -> float:
    """Update the noise's standard deviation from the median second difference."""
    if interval_s > _LONGEST_NOISE_INTERVAL_S:
        return _FINEST_RESOLUTION_K
    if second_difference_k > _MEDIAN_BEND_SIGMAS * noise_k:
        return noise_k * _ADAPTATION
    return max(_FINEST_RESOLUTION_K, noise_k / _ADAPTATION)
