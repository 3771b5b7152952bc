"""Detects a rig that is placed or built so that it cannot measure."""

import numpy as np

from ...physics.sun import HOUR_S
from ..calibration import Calibration, Defect
from ..known_constants import KnownConstants
from ..summary_columns import SummaryColumns
from .shape import HIGHEST_SCATTER

# Which entries count.
_BRIGHT_W_M2 = 250  # The lowest clear-sky GHI.
_DRIZZLE_PERCENT = 90  # Above this humidity, the absorber may be wet.
MELTING_K = 1.5
"""An absorber this close to 0 °C may carry melting snow."""
_SNOWLESS_C = 4  # In colder air, snow may cover the absorber.

_NIGHT_QUANTILE = 0.9  # This gives the highest likely offset, if there was a night.
LARGEST_OFFSET_K = 2.0
"""That of a sound pair: twice the ±1 K of a BME280's datasheet."""

# An absorber that does not warm: the difference stays below that offset plus
# `_COLD_K`. For a rig that has worked before, bad weather is the likelier cause.
_COLD_K = 0.5
_NEW_RIG_COLD_S = 16 * HOUR_S
_PROVEN_RIG_COLD_S = 40 * HOUR_S
_LEAST_COVERAGE = 0.9  # The share of that time for which there must be entries.
_WARMEST_QUANTILE = 0.99

# Full sun warms such a rig by 5 K, so the drift of two thermometers is a tenth of it.
_HIGHEST_USEFUL_GAIN_W_M2K = 200


def find_defect(columns: SummaryColumns, *, has_worked: bool) -> Defect | None:
    """Return the defect that the latest hours of high sun show, if there is one."""
    night_k = columns.difference_k[columns.elevation_deg < 0]
    # Rain and melting snow also keep a working absorber colder than the air.
    melting = np.abs(columns.air_c + columns.difference_k) < MELTING_K
    wet = melting | (columns.humidity_percent > _DRIZZLE_PERCENT)
    day = columns.where((columns.clear_ghi > _BRIGHT_W_M2) & ~wet)
    high_k = np.quantile(night_k, _NIGHT_QUANTILE) if len(night_k) else LARGEST_OFFSET_K
    cold_s = _PROVEN_RIG_COLD_S if has_worked else _NEW_RIG_COLD_S
    snowless = day.air_c > _SNOWLESS_C
    recent = np.cumsum((snowless * day.duration_s)[::-1])[::-1] <= cold_s
    if (
        day.duration_s[recent & snowless].sum() > _LEAST_COVERAGE * cold_s
        and np.quantile(day.difference_k[recent], _WARMEST_QUANTILE) < high_k + _COLD_K
    ):
        return Defect.ABSORBER_NOT_WARMING
    return None


def is_poor(fitted: Calibration, known: KnownConstants) -> bool:
    """Tell if the sunny hours scatter too much, or warm the absorber too little."""
    return fitted.scatter >= HIGHEST_SCATTER or (
        known.gain_w_m2k is None
        and fitted.gain_is_known
        and fitted.gain_w_m2k > _HIGHEST_USEFUL_GAIN_W_M2K
    )
