"""The distribution of the clear-sky index under each kind of sky.

The distributions are matrices over a grid of gains. A row is the gain that an entry
implies if the sky is assumed to be clear. A column is the true gain. The true gain
divided by the implied gain is the clear-sky index, and "log index" is its logarithm.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...physics.sun import HOUR_S
from ..arrays import Floats, quantile, quantiles
from ..calibration import Calibration
from ..summary_columns import SummaryColumns

# The grid of log gains. Steps of 2.5 %, reaching far beyond real rigs.
STEP = 0.025
_LOWEST_GAIN_W_M2K = 5
_HIGHEST_GAIN_W_M2K = 800
LOG_GAINS = np.arange(np.log(_LOWEST_GAIN_W_M2K), np.log(_HIGHEST_GAIN_W_M2K), STEP)
SIZE = len(LOG_GAINS)
_LOG_INDEX = STEP * np.arange(1 - SIZE, SIZE, dtype=float)
# Smaller values lead to subnormal numbers, which processors multiply very slowly.
_LEAST_LOG_DENSITY = -60.0
_LEAST_SIGMOID = 1e-12  # Keeps a soft step above zero.
_SQRT_TWO_PI = 2.5066

# The log odds that a day had sunshine: a prior, plus three terms that are interpolated
# between these points.
_PRIOR_SUN_LOG_ODDS = 1.0
_AIR_RANGES_K, _AIR_RANGE_LOG_ODDS = (1, 3.5, 6), (-2, 0, 1.2)
_HUMIDITIES_PERCENT, _HUMIDITY_LOG_ODDS = (55, 70, 85), (1.5, 0, -1)
_LARGE_STEPS, _LARGE_STEP_LOG_ODDS = (0.4, 0.7), (0, 3)
_SHORTEST_RANGE_S = 4 * HOUR_S  # The air's range counts only over a longer time.
_DRIEST_QUANTILE = 0.1

# A step is the change of the log index from one entry to the next.
_STEP_INTERVAL_S = 300  # Steps over a longer interval are scaled to this one,
_STEP_EXPONENT = 0.3  # by this power of the ratio of the intervals.
_TOO_FEW_STEPS = 5
_LARGE_STEP_QUANTILE = 0.95
_EDGE_STEP = 0.55  # A day has cloud edges if its large steps exceed this.
_SMALL_STEP_QUANTILE = 0.3
_STEADY_STEP = 0.025  # A day had steady light if its small steps are below this.

# The shapes of the distributions, in units of the log index. An edge is the place and
# the width of a soft step.
_OUTLIER_DENSITY = 1e-4  # Added everywhere, so that no entry rules a gain out.
_CORE_SHARE, _TAIL_SHARE = 0.9, 0.1  # The two parts of `heavy_tailed`.
_TAIL_WIDTH = 2.5  # Relative to the core's.
_BETWEEN_CLOUDS_MEAN = 0.01
_BETWEEN_CLOUDS_SIGMA = 0.09
_CLOUD_EDGE, _CLOUD_EDGE_WIDTH = -0.05, 0.03  # An entry under cloud lies below this.
_CLOUD_SIGMA = 0.55
_DARK_CLOUD_DENSITY = 0.03  # A flat part of the density, for very dark clouds,
_DARKEST_CLOUD = -3.5  # which reaches down to here.
_OVERCAST_DENSITY = 0.55  # The flat density of an overcast spell's level.
_OVERCAST_UPPER_EDGE, _OVERCAST_UPPER_WIDTH = -0.65, 0.1
_OVERCAST_LOWER_EDGE, _OVERCAST_LOWER_WIDTH = -2.4, 0.25
_HAZE_SIGMA = 0.02  # Of a sunny day's level,
_HAZE_PER_SCATTER = 0.6  # plus this share of the rig's scatter.

# A plateau lasts this long in all, above a share of a high quantile of the day's index,
# and changes by less than a step from entry to entry.
_PLATEAU_S, _PLATEAU_SHARE, _PLATEAU_QUANTILE, _PLATEAU_STEP = 2400, 0.8, 0.9, 0.05


class _Sunny(NamedTuple):
    """A kind of spell with sunshine."""

    frequency: float
    clear: float
    """The share of the time under a cloudless sky."""
    between_clouds: float
    """The share in sunshine between bright clouds. The rest is under cloud."""
    cloud: float
    """The most common log index under cloud."""


class _Overcast(NamedTuple):
    """A kind of spell without sunshine."""

    frequency: float
    scatter: float
    """The standard deviation of the log index around the spell's level."""


# Sunny skies from clear to cloudy, and overcast skies from variable to even.
SUNNY = (
    _Sunny(0.15, 0.90, 0.05, -0.3),
    _Sunny(0.30, 0.40, 0.20, -0.35),
    _Sunny(0.25, 0.05, 0.30, -0.35),
    _Sunny(0.20, 0.05, 0.20, -0.8),
)
OVERCAST = (_Overcast(0.55, 0.35), _Overcast(0.4, 0.2), _Overcast(0.05, 0.08))


class DayKind(NamedTuple):
    """What can be said of a day without the gain."""

    sun_probability: float
    has_cloud_edges: bool
    """The light changed as fast as it does when a cloud cuts off the beam."""
    is_unsteady: bool
    """It was never as steady as a clear sky's."""
    has_plateau: bool
    """It held still at its brightest, as it does in sunshine."""


def describe(day: SummaryColumns, calibration: Calibration) -> DayKind:
    """Return the kind of one day."""
    excess_k = day.excess_k(calibration)
    small_step, large_step = _steps(day, excess_k)
    return DayKind(
        _sun_probability(day, large_step),
        large_step > _EDGE_STEP,
        not 0 < small_step < _STEADY_STEP,
        _has_plateau(day, excess_k / day.clear_ghi),
    )


def _sun_probability(day: SummaryColumns, large_step: float) -> float:
    """Return the probability that a day had sunshine, without using the gain.

    Sunshine lowers the relative humidity. It also widens the daily range of the air
    temperature, which Hargreaves and Samani use to estimate radiation; their formula
    is not used here. And the light halves within minutes only if a cloud cuts off
    the beam.

    References
    ----------
    G. H. Hargreaves and Z. A. Samani (1982), "Estimating potential
    evapotranspiration", Journal of the Irrigation and Drainage Division 108(3),
    225-230.

    """
    log_odds = _PRIOR_SUN_LOG_ODDS
    range_k = np.ptp(day.air_c)  # It is 0 for a rig that does not measure the air.
    if range_k and day.duration_s.sum() > _SHORTEST_RANGE_S:
        log_odds += float(np.interp(range_k, _AIR_RANGES_K, _AIR_RANGE_LOG_ODDS))
    humidity = day.humidity_percent[day.humidity_percent < 100]
    if len(humidity):
        driest = quantile(humidity, _DRIEST_QUANTILE)
        log_odds += float(np.interp(driest, _HUMIDITIES_PERCENT, _HUMIDITY_LOG_ODDS))
    log_odds += float(np.interp(large_step, _LARGE_STEPS, _LARGE_STEP_LOG_ODDS))
    return 1 / (1 + float(np.exp(-log_odds)))


def _has_plateau(day: SummaryColumns, index: Floats) -> bool:
    is_bright = index > _PLATEAU_SHARE * quantile(index, _PLATEAU_QUANTILE)
    holds = (
        is_bright[1:]
        & is_bright[:-1]
        & (np.abs(np.diff(index)) < _PLATEAU_STEP * index[1:])
    )
    return bool(day.duration_s[1:][holds].sum() >= _PLATEAU_S)


def _steps(day: SummaryColumns, excess_k: Floats) -> list[float]:
    """Return a small and a large change of the log index in five minutes."""
    if (warm := np.minimum(excess_k[1:], excess_k[:-1]) > 1).sum() <= _TOO_FEW_STEPS:
        return [0.0, 0.0]
    steps = np.abs(np.diff(np.log(np.maximum(excess_k, 1) / day.clear_ghi)))
    steps *= (
        _STEP_INTERVAL_S / np.maximum(np.diff(day.time_s), _STEP_INTERVAL_S)
    ) ** _STEP_EXPONENT
    return quantiles(steps[warm], (_SMALL_STEP_QUANTILE, _LARGE_STEP_QUANTILE))


@lru_cache(maxsize=6)
def sunny_logs(scatter: float, contrast: float) -> Floats:
    """Return an entry's log density under each sunny sky.

    `contrast` scales the log index of clouds to the one that the rig sees.
    """
    clear = heavy_tailed(_LOG_INDEX, scatter)
    between_clouds = _normal(
        _LOG_INDEX - _BETWEEN_CLOUDS_MEAN,
        float(np.hypot(scatter, _BETWEEN_CLOUDS_SIGMA)),
    )
    below_clear = _below(_CLOUD_EDGE, _CLOUD_EDGE_WIDTH + scatter / 2)
    very_dark = _DARK_CLOUD_DENSITY * (_LOG_INDEX > _DARKEST_CLOUD)
    logs = []
    for sky in SUNNY:
        cloud = below_clear * (
            _normal(_LOG_INDEX / contrast - sky.cloud, _CLOUD_SIGMA) + very_dark
        )
        cloud *= (1 - sky.clear - sky.between_clouds) / (STEP * cloud.sum())
        density = sky.clear * clear + sky.between_clouds * between_clouds + cloud
        logs.append(_by_gains(np.log(density + _OUTLIER_DENSITY)))
    return np.array(logs)


@lru_cache(maxsize=1)
def overcast_logs() -> Floats:
    """Return an entry's log density around the level of each overcast sky."""
    density = (
        heavy_tailed(_LOG_INDEX, sky.scatter) + _OUTLIER_DENSITY for sky in OVERCAST
    )
    return np.array([_by_gains(np.log(each)) for each in density])


@lru_cache(maxsize=1)
def cloud_depth() -> Floats:
    """Return the probability of each level of an overcast spell.

    It is flat for clear-sky indices from 0.09 to 0.5. With a peak, a dull season
    would shift the gain a little every day.
    """
    return _by_gains(
        STEP
        * _OVERCAST_DENSITY
        * _below(_OVERCAST_UPPER_EDGE, _OVERCAST_UPPER_WIDTH)
        * (1 - _below(_OVERCAST_LOWER_EDGE, _OVERCAST_LOWER_WIDTH))
    )


@lru_cache(maxsize=4)
def haze(scatter: float) -> Floats:
    """Return the probability of each level of a sunny day.

    The level varies with haze, and with wind that is not measured.
    """
    return _by_gains(
        STEP * heavy_tailed(_LOG_INDEX, _HAZE_SIGMA + _HAZE_PER_SCATTER * scatter)
    )


@lru_cache(maxsize=4)
def change(deviation: float) -> Floats:
    """Return the transition matrix for a normally distributed step in log gain."""
    density = _by_gains(_normal(_LOG_INDEX, deviation))
    density /= density.sum(axis=0)
    return density


def heavy_tailed(distance: Floats, deviation: float) -> Floats:
    """Return a mix of two normal densities, of which the wider allows for outliers."""
    return _CORE_SHARE * _normal(distance, deviation) + _TAIL_SHARE * _normal(
        distance, _TAIL_WIDTH * deviation
    )


def floored_exp(logs: Floats) -> Floats:
    """Return the exponential, with a lower limit above zero."""
    density: Floats = np.exp(np.maximum(logs, _LEAST_LOG_DENSITY))
    return density


def _normal(distance: Floats, deviation: float) -> Floats:
    return floored_exp(-0.5 * (distance / deviation) ** 2) / (_SQRT_TWO_PI * deviation)


def _below(log_index: float, softness: float) -> Floats:
    above: Floats = np.tanh((_LOG_INDEX - log_index) / softness / 2)
    return (1 - above) / 2 + _LEAST_SIGMOID


def _by_gains(by_index: Floats) -> Floats:
    return sliding_window_view(by_index, SIZE)[::-1].copy()
