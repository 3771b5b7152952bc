"""Fits the thermometers' offset, and the absorber's cooling under a clear sky.

In the dark, the temperature difference is the offset minus the long-wave cooling. The
two can be separated because clouds, humidity and wind change only the cooling.
"""

from typing import NamedTuple

import numpy as np

from ...physics.sun import DAY_S, HOUR_S
from ..arrays import Floats
from ..calibration import OVERCAST_CLEARNESS, TYPICAL_GAIN_W_M2K, Calibration
from ..summary_columns import SummaryColumns

# Which entries count, and how much.
_DARK_DEG = -1.0
_FEWEST_DARK_S = 1800
_DRY_DIVISOR = 5  # Fouled entries are left out if over a fifth of the night is dry.
_INDEPENDENT_S = 3 * HOUR_S  # This much time counts as one independent observation.
_FORGETTING_DAYS = 10  # An entry's weight falls by a factor e in this time.

# Five levels of clearness from overcast to clear, and the prior probability of each
# next to sunny daylight. Next to dull daylight, the order is reversed.
_CLEARNESS = np.linspace(OVERCAST_CLEARNESS, 1, 5)
_CLEARNESS_PRIOR = np.array([0.08, 0.1, 0.12, 0.25, 0.45])
# The absorber's effective emissivity, which is cooling × gain: its prior and its grid.
_TYPICAL_EMISSIVITY = 0.5
_EMISSIVITY_SIGMA = 0.3
_EMISSIVITIES = np.linspace(0, 1.2, 13)

# The residuals follow Student's t distribution. Its scale has three parts.
_NOISE_K = 0.06
_CLEAR_COOLING_ERROR = 0.08  # A share of the cooling under a clear sky.
_COOLING_ERROR = 0.1  # A share of the cooling at the level of clearness.
_T_DEGREES_OF_FREEDOM = 5
_ROUNDS = 5

# The offset under the midnight sun.
_LOW_SUN_QUANTILE = 0.4  # Only this share of the entries, with the lowest sun, is used.
_DULLEST_INDEX = 0.12  # The clear-sky index under the thickest cloud.
_FLOOR_QUANTILE = 0.1
_HIGHEST_FLOOR_K = 2.0


class Dark(NamedTuple):
    """What the rig reads without sunlight."""

    offset_k: float | None
    cooling_k_m2_w: float


def fit_dark(
    columns: SummaryColumns,
    calibration: Calibration,
    sunniness: Floats,
    offset_k: float | None,
) -> Dark:
    """Return the offset, unless it is given, and the cooling.

    `sunniness` holds, for each row, how clear the daylight next to it was, 0 to 1.
    """
    dark = columns.elevation_deg < _DARK_DEG
    dry = dark & (columns.fouled < 0.5)
    if columns.duration_s[dry].sum() > columns.duration_s[dark].sum() / _DRY_DIVISOR:
        dark = dry
    if columns.duration_s[dark].sum() < _FEWEST_DARK_S:
        return Dark(
            _offset_by_day(columns, calibration) if offset_k is None else offset_k, 0.0
        )
    return _separate(columns.where(dark), calibration, sunniness[dark, None], offset_k)


def _separate(
    night: SummaryColumns,
    calibration: Calibration,
    sunniness: Floats,
    given_k: float | None,
) -> Dark:
    """Fit difference = offset − cooling × loss × clearness, with unknown clearness."""
    loss = night.loss(calibration)
    reading_k = (
        night.difference_k + (calibration.time_constant_s or 0) * night.slope_k_s / loss
    )
    cooling_k = (
        (night.sky_loss_w_m2 / loss)[:, None] * _CLEARNESS / calibration.gain_w_m2k
    )
    age_days = night.solar_days[-1] - night.solar_days
    weight = night.duration_s / _INDEPENDENT_S * np.exp(-age_days / _FORGETTING_DAYS)
    prior = sunniness * _CLEARNESS_PRIOR + (1 - sunniness) * _CLEARNESS_PRIOR[::-1]

    # The axes are the emissivity, the level of clearness and the entry.
    cooling_k, prior = _EMISSIVITIES[:, None, None] * cooling_k.T.copy(), prior.T.copy()
    levels_k = reading_k + cooling_k
    precision = 1 / (
        _NOISE_K**2
        + (_CLEAR_COOLING_ERROR * cooling_k[:, -1:]) ** 2
        + (_COOLING_ERROR * cooling_k) ** 2
    )
    share, density = prior, prior * np.sqrt(precision)
    for _ in range(_ROUNDS):  # The expectation-maximisation algorithm.
        if given_k is None:
            weights = weight * share * precision
            offsets_k = np.einsum("ijk,ijk->i", levels_k, weights) / weights.sum((1, 2))
        else:
            offsets_k = np.full(len(_EMISSIVITIES), given_k)
        squares = (levels_k - offsets_k[:, None, None]) ** 2 * precision
        t_weight = _T_DEGREES_OF_FREEDOM / (_T_DEGREES_OF_FREEDOM + squares)
        posterior = density * t_weight * t_weight * t_weight  # (5 + 1) / 2 factors.
        share = t_weight * posterior / posterior.sum(axis=1, keepdims=True)
    z_scores = (_EMISSIVITIES - _TYPICAL_EMISSIVITY) / _EMISSIVITY_SIGMA
    log_posterior = np.log(posterior.sum(axis=1)) @ weight - z_scores**2 / 2
    posterior = np.exp(log_posterior - log_posterior.max())
    return Dark(
        float(np.average(offsets_k, weights=posterior)) if given_k is None else given_k,
        float(np.average(_EMISSIVITIES, weights=posterior)) / calibration.gain_w_m2k,
    )


def _offset_by_day(columns: SummaryColumns, calibration: Calibration) -> float | None:
    """Return the offset from the dullest hours, for a summary that has no night."""
    if columns.duration_s.sum() < DAY_S:
        return None
    low = columns.where(
        columns.clear_ghi <= np.quantile(columns.clear_ghi, _LOW_SUN_QUANTILE)
    )
    dull_k = (
        _DULLEST_INDEX * low.clear_ghi / max(calibration.gain_w_m2k, TYPICAL_GAIN_W_M2K)
    )
    floor_k = float(np.quantile(low.difference_k - dull_k, _FLOOR_QUANTILE))
    # A higher value is caused by sunshine: no cloud has passed yet.
    return floor_k if floor_k < _HIGHEST_FLOOR_K else None
