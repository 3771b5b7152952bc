"""Fits the bias of the humidity baseline at one site, against the absorber."""

from math import isnan

import numpy as np

from ...physics.absorber import Absorber
from ...physics.clouds import blended_index
from ...physics.sun import HOUR_S
from ..calibration import UNBIASED, Baseline, Calibration
from ..summary_columns import SummaryColumns

_INDEPENDENT_S = 4 * HOUR_S  # This much time counts as one independent observation.
_FULL_WEIGHT_W_M2 = 400  # Entries with a lower clear-sky GHI get less weight.
_HIGHEST_INDEX = 1.2
_PRIOR_WEIGHT = 0.5  # Of each of the two prior points, in observations.
_HIGHEST_SIGMA = 0.45

_OVERCAST_INDEX = 0.25  # Kasten and Czeplak's index for full cloud cover.


def fit_baseline(
    columns: SummaryColumns, calibration: Calibration, absorber: Absorber
) -> Baseline:
    """Return the regression line of the daylight entries, with no bias as its prior."""
    guess = np.array(
        [
            blended_index(
                None if isnan(humidity) else humidity,
                None if isnan(cloud) else cloud,
                calibration.forecast_trust,
            )
            for humidity, cloud in zip(
                columns.humidity_percent.tolist(),
                columns.cloud_percent.tolist(),
                strict=True,
            )
        ],
        dtype=float,
    )
    columns, guess = columns.where(~np.isnan(guess)), guess[~np.isnan(guess)]
    index = np.clip(columns.clear_sky_index(calibration, absorber), 0, _HIGHEST_INDEX)
    weight = (
        columns.duration_s
        / _INDEPENDENT_S
        * np.minimum(1, columns.clear_ghi / _FULL_WEIGHT_W_M2)
    )

    # Two prior points on the unbiased line keep the fit stable in uniform weather.
    ends = np.array([_OVERCAST_INDEX, 1.0])
    guess, index = np.append(guess, ends), np.append(index, ends)
    weight = np.append(weight, [_PRIOR_WEIGHT, _PRIOR_WEIGHT])
    slope, intercept = np.polyfit(guess, index, 1, w=np.sqrt(weight))
    squares = (index - intercept - slope * guess) ** 2
    squares[-2:] = 2 * UNBIASED.error**2
    error = np.sqrt(np.average(squares, weights=weight))
    return Baseline(float(intercept), float(slope), min(float(error), _HIGHEST_SIGMA))
