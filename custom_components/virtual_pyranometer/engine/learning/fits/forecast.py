"""Learns how far a weather service's cloud cover can be trusted.

The test needs no gain. If the reports describe this sky, the rig is darker in the hours
for which they give more cloud.
"""

from math import atanh, log, tanh

import numpy as np

from ...physics.sun import HOUR_S
from ..calibration import PRIOR_FORECAST_TRUST, Calibration
from ..summary_columns import SummaryColumns

_PERIOD_S = 3 * HOUR_S  # A service does not know the single clouds in this time.
_PERIODS_PER_OBSERVATION = 2  # Its errors last for longer than a period.
# Two unrelated covers differ by 33 % on average. Real ones last for several hours.
_FASTEST_PERCENT_H = 25
_SKILL = atanh(0.5)  # The correlation of a useful report, after Fisher's transform.
_LEAST_VARIANCE = 0.15**2  # Of the log light; the clear sky's model leaves this much.


def fit_forecast_trust(daylight: SummaryColumns, calibration: Calibration) -> float:
    """Return the probability that the reported cloud cover describes the rig's sky."""
    reported = daylight.where(~np.isnan(daylight.cloud_percent))
    if (hours := reported.duration_s.sum() / HOUR_S) < _PERIOD_S / HOUR_S:
        return PRIOR_FORECAST_TRUST
    change = np.abs(np.diff(reported.cloud_percent)).sum()
    if not 0 < change < _FASTEST_PERCENT_H * hours + 100:
        return 0.0  # It may be stuck, and a true report of no change adds little.
    _, period = np.unique(reported.time_s // _PERIOD_S, return_inverse=True)
    clear = reported.clear_ghi * reported.duration_s
    weight = np.bincount(period, clear)
    warming_k = np.maximum(reported.excess_k(calibration), 0.1) * reported.duration_s
    seen = np.log(np.bincount(period, warming_k) / weight)
    told = np.bincount(period, clear * reported.cloud_percent / 100) / weight
    (of_seen, shared), (_, of_told) = np.cov(seen, told, aweights=weight, ddof=0)
    # Where neither varies, nothing speaks for the reports or against them.
    told_apart = of_told / (of_told + _LEAST_VARIANCE)
    correlation = -shared / np.sqrt((of_seen + _LEAST_VARIANCE) * (of_told + 1e-6))
    observations = told_apart * len(weight) / _PERIODS_PER_OBSERVATION
    log_odds = log(PRIOR_FORECAST_TRUST / (1 - PRIOR_FORECAST_TRUST))
    log_odds += observations * _SKILL * (atanh(correlation) - _SKILL / 2)
    return round((1 + tanh(log_odds / 2)) / 2, 2)
