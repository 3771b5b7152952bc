"""Learns how far a weather service's cloud cover can be trusted.

The test needs no gain. If the reports describe this sky, the rig is darker in the hours
for which they give more cloud. Dividing by the light that they imply then makes the
hours more alike, and otherwise it makes them less alike.
"""

import numpy as np

from ...physics.clouds import kasten_czeplak
from ...physics.sun import HOUR_S
from ..arrays import Floats
from ..calibration import PRIOR_FORECAST_TRUST, Calibration
from ..summary_columns import SummaryColumns

_PERCENTS = np.linspace(0, 100, 51)
_INDICES = np.array([kasten_czeplak(each / 100) for each in _PERCENTS])

# All choices.
_PERIOD_S = 3 * HOUR_S  # A service does not know the single clouds in this time.
_PERIODS_PER_OBSERVATION = 2  # Its errors last for longer than a period.
_SKILL = 0.6  # The share of a reported change of the light that comes true.
_LEAST_VARIANCE = 0.2**2  # Of the log light; the clear sky's model leaves this much.
_LEAST_WARMING_K = 0.1  # Keeps the logarithm finite.
_FULL_WEIGHT_W_M2 = 300  # A period with a dimmer clear sky says less.
_LARGEST_LOG_ODDS = 30  # Prevents an overflow.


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
    return round(1 / (1 + float(np.exp(min(-log_odds, _LARGEST_LOG_ODDS)))), 2)
