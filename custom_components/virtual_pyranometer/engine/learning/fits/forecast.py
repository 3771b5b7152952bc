"""Learns how far a weather service's cloud cover can be trusted.

The test needs no gain. If the reports describe this sky, the rig is darker in the hours
for which they give more cloud. Dividing by the light that they imply then makes the
hours more alike, and otherwise it makes them less alike. They also agree with what the
air says about the sunshine of each day.
"""

import numpy as np
from numpy.typing import NDArray

from ...physics.absorber import Absorber
from ...physics.clouds import kasten_czeplak
from ...physics.sun import HOUR_S
from ..arrays import Floats
from ..calibration import PRIOR_FORECAST_TRUST, Calibration, clearness
from ..summary_columns import SummaryColumns
from .index_distributions import PRIOR_SUN_LOG_ODDS, sun_probability

_PERCENTS = np.linspace(0, 100, 51)
_INDICES = np.array([kasten_czeplak(each / 100) for each in _PERCENTS])

# All choices.
_PERIOD_S = 3 * HOUR_S  # A service does not know the single clouds in this time.
_PERIODS_PER_OBSERVATION = 2  # Its errors last for longer than a period.
# Two unrelated covers differ by 33 % on average. Real ones last for several hours.
_FASTEST_PERCENT_H = 25
_SKILL = 0.6  # The share of a reported change of the light that comes true.
_LEAST_VARIANCE = 0.2**2  # Of the log light; the clear sky's model leaves this much.
_LEAST_WARMING_K = 0.1  # Keeps the logarithm finite.
_FULL_WEIGHT_W_M2 = 300  # A period with a dimmer clear sky says less.
_RELIED_ON = (0.8, 0.98)  # See `reliance`.
_LARGEST_LOG_ODDS = 30  # Prevents an overflow.

# How much likelier a report is in a spell with sunshine than in one without, as a
# logarithm. A service counts thin high cloud in full, so even 100 % allows sunshine.
_CLOUDS_PERCENT, _SUN_LOG_ODDS = (30, 80, 100), (2.5, 0, -1.5)


def forecast_index(cloud_percent: Floats) -> Floats:
    """Return Kasten and Czeplak's clear-sky index, or NaN where there is no report."""
    index: Floats = np.interp(cloud_percent, _PERCENTS, _INDICES)
    return index


def fit_forecast_trust(daylight: SummaryColumns, calibration: Calibration) -> float:
    """Return the probability that the reported cloud cover describes the rig's sky."""
    reported = daylight.where(~np.isnan(daylight.cloud_percent))
    if reported.duration_s.sum() < _PERIOD_S:
        return PRIOR_FORECAST_TRUST
    if np.ptp(reported.cloud_percent) == 0:
        return 0.0  # It may be stuck, and a true report of no change adds little.
    hours = reported.duration_s.sum() / HOUR_S
    if np.abs(np.diff(reported.cloud_percent)).sum() > _FASTEST_PERCENT_H * hours + 100:
        return 0.0
    _, period = np.unique(reported.time_s // _PERIOD_S, return_inverse=True)
    clear = reported.clear_ghi * reported.duration_s
    total = np.bincount(period, clear)
    warming_k = np.maximum(reported.excess_k(calibration), _LEAST_WARMING_K)
    seen = np.log(np.bincount(period, warming_k * reported.duration_s) / total)
    told = np.log(
        np.bincount(period, clear * forecast_index(reported.cloud_percent)) / total
    )
    weight = np.minimum(1, total / _PERIOD_S / _FULL_WEIGHT_W_M2)

    def variance(values: Floats) -> float:
        mean = np.average(values, weights=weight)
        return float(np.average((values - mean) ** 2, weights=weight)) + _LEAST_VARIANCE

    # The Bayes factor of two normal models with an unknown mean and variance.
    log_odds = np.log(PRIOR_FORECAST_TRUST / (1 - PRIOR_FORECAST_TRUST)) + (
        weight.sum() / _PERIODS_PER_OBSERVATION / 2
    ) * np.log(variance(seen) / variance(seen - _SKILL * told))
    for number in np.unique(reported.day):
        log_odds += _agreement(reported.on_day(number), calibration)
    return round(1 / (1 + float(np.exp(min(-log_odds, _LARGEST_LOG_ODDS)))), 2)


def _agreement(day: SummaryColumns, calibration: Calibration) -> float:
    """Return the log Bayes factor that two opinions on a day's sunshine are related."""
    told = np.interp(day.cloud_percent, _CLOUDS_PERCENT, _SUN_LOG_ODDS)
    odds = np.exp(np.average(told, weights=day.clear_ghi))
    usual = 1 / (1 + np.exp(-PRIOR_SUN_LOG_ODDS))
    seen = sun_probability(day, calibration)
    ratio = (seen * odds + 1 - seen) / (usual * odds + 1 - usual)
    return min(1.0, float(day.duration_s.sum()) / _PERIOD_S) * float(np.log(ratio))


def reliance(calibration: Calibration) -> float:
    """Return how far the reports may move the gain, from 0 to 1.

    Wrong reports of sun in a dark week would double it, so they must earn this first.
    """
    return float(np.interp(calibration.forecast_trust, _RELIED_ON, (0, 1)))


def forecast_gain(
    daylight: SummaryColumns, calibration: Calibration, absorber: Absorber
) -> float | None:
    """Return the gain with which the rig sees as much light as the reports imply."""
    reported = daylight.where(~np.isnan(daylight.cloud_percent))
    if reported.duration_s.sum() < _PERIOD_S:
        return None
    clear = 1 - reported.cloud_percent / 100
    beam, diffuse = reported.response(calibration, absorber)
    ghi = forecast_index(reported.cloud_percent) * reported.clear_ghi
    direct = clear * (reported.clear_ghi - reported.clear_dhi)
    exposure = beam * direct + diffuse * (ghi - direct)
    cooling_k = calibration.cooling_k_m2_w * reported.sky_loss_w_m2 * clearness(clear)
    warming_k = np.average(
        reported.excess_k(calibration) + cooling_k, weights=reported.duration_s
    )
    light_w_m2 = np.average(exposure, weights=reported.duration_s)
    return float(light_w_m2) / max(float(warming_k), _LEAST_WARMING_K)


def sun_log_odds(
    daylight: SummaryColumns, spell: NDArray[np.intp], weight: Floats, trust: float
) -> Floats:
    """Return the reports' evidence for sunshine in each spell, given each row's."""
    odds = np.exp(np.interp(daylight.cloud_percent, _CLOUDS_PERCENT, _SUN_LOG_ODDS))
    log_odds = np.nan_to_num(np.log(1 + trust * (odds - 1)))
    total = np.maximum(1, np.bincount(spell, weight))
    mean: Floats = np.bincount(spell, weight * log_odds) / total
    return mean
