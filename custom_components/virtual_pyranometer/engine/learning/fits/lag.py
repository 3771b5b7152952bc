"""Fits the absorber's time constant to how it settles after a cloud's edge."""

from collections.abc import Sequence

import numpy as np

from ..arrays import weighted_quantile
from ..summary import Decay

_FEWEST_DECAYS = 15
_SHORTEST_S, _LONGEST_S = 3.0, 1800.0  # The limits of the result.
_LONGEST_INTERVAL_S = 660  # Steps over a longer time show the diurnal cycle instead.
_CLOUD_CORRELATION_S = 900  # The time over which the light stays correlated.
_REVERSED_SHARE = 0.3  # How much of a step the next one reverses, after a long time.
_WIDEST_INTERVAL_RATIO = 2.5  # A wider 90 % interval makes the median unreliable.

_HALF_WIDTH_90_SIGMAS = 1.645  # Of a normal distribution's central 90 %.
_RATIO_MARGIN = 1e-9  # Keeps the logarithm of a ratio finite and negative.


def fit_time_constant(decays: Sequence[Decay], likely_s: float) -> float | None:
    """Return the time constant in seconds, or None if too few clouds have passed.

    In steady light, each step is exp(−Δt/τ) times the one before. The light is steady
    more than half of the time, so the median ratio gives the absorber's τ.
    """
    decays = [decay for decay in decays if decay.interval_s <= _LONGEST_INTERVAL_S]
    if len(decays) < _FEWEST_DECAYS:
        return None
    interval_s, step_k, next_step_k = np.array(decays, dtype=float).T
    # The longer the interval, the more likely the next step reverses this one.
    reversal = -_REVERSED_SHARE * np.expm1(-interval_s / _CLOUD_CORRELATION_S)
    ratio = np.clip(next_step_k / step_k + reversal, _RATIO_MARGIN, 1 - _RATIO_MARGIN)
    lags_s, weights = -interval_s / np.log(ratio), np.abs(step_k)
    # The rank of a median has a standard deviation of 0.5 / √(effective sample size).
    half_width = (
        _HALF_WIDTH_90_SIGMAS * 0.5 * float(np.linalg.norm(weights) / weights.sum())
    )
    least_s, lag_s, most_s = (
        weighted_quantile(lags_s, weights, 0.5 + side * half_width)
        for side in (-1, 0, 1)
    )
    if most_s > _WIDEST_INTERVAL_RATIO * least_s:
        # A sensor that reports rarely shows little of the decay. Use the value in the
        # median's 90 % interval that is nearest to the prior.
        lag_s = min(most_s, max(least_s, likely_s))
    return min(_LONGEST_S, max(_SHORTEST_S, lag_s))
