"""Calibrates a light sensor or an inverter, with the fits of an absorber.

Its readings have no known scale. They are divided by a unit that makes them look like
the warming of a typical absorber. What no absorber has is found first: a ceiling that
the readings do not pass, and a lamp that shines at night.
"""

from dataclasses import replace

import numpy as np

from ...physics.sun import HOUR_S
from ..arrays import Flags, Floats
from ..calibration import TYPICAL_GAIN_W_M2K, Calibration, Defect
from ..known_constants import KnownConstants
from ..summary import HistorySummary
from ..summary_columns import SummaryColumns
from .self_calibration import calibrate

# Near a free peak, the time within a share of the top grows with that share's root. So
# the readings spend at most as long in the first band as in the second.
_TOP_BAND, _NEXT_BAND = 0.03, 0.12
_CEILING_TIME_RATIO = 1.5  # A choice: clearly more than that.
_SHORTEST_CEILING_S, _FEWEST_CEILING_ENTRIES = HOUR_S / 2, 4  # Choices.
_TOP_QUANTILE = 0.99  # A choice: one wrong reading must not count as the top.
# The ceiling is first reached in sunshine that bright clouds add to. Choices.
_REACH_QUANTILE, _ENHANCEMENT = 0.01, 1.1

# The unit makes this quantile of the clear-sky index 1. A choice; it is only the prior.
_BRIGHT_QUANTILE = 0.9
_DIM_W_M2 = 50  # A choice: added to the clear sky, so a low sun gives no large index.
_LEAST_UNIT = 1e-9  # The least that is stored.

_DARK_DEG = -6  # The end of civil twilight.
_LAMP_QUANTILE = 0.9  # A choice: a lamp that is on for a tenth of the night counts.
# A lamp of 100 lx is 1 W/m² outdoors. Only indoors is it a match for the daylight.
_BRIGHTEST_LAMP_W_M2 = 100
# Bright clouds add up to 40 % to a clear sky for minutes, but not for hours. A sensor
# that sees no beam has its brightest light under such clouds. Choices.
_HIGHEST_INDEX, _MOST_TIME_ABOVE = 1.4, 0.1


def calibrate_light(
    summary: HistorySummary,
    known: KnownConstants,
    before: Calibration,
    *,
    searches_shape: bool = True,
) -> Calibration:
    """Return the constants of a light sensor. See `calibrate` for the arguments."""
    columns = SummaryColumns.of(summary.entries, known.longitude)
    reading = columns.difference_k
    is_lit = (columns.clear_ghi > 0) & (reading > 0)
    if not is_lit.any():
        return before
    ceiling = _ceiling(columns.where(is_lit), before.ceiling)
    exposure = columns.clear_exposure(before, known.absorber)
    is_free = is_lit & (columns.fouled < 0.5)
    per_w_m2 = _bright_reading(reading[is_lit], exposure[is_lit])
    highest_gain_w_m2k = np.inf
    if ceiling is not None and (reading >= ceiling).any():
        # Where sunshine reaches the ceiling, only the clouds are left to be seen.
        first_w_m2 = np.quantile(exposure[reading >= ceiling], _REACH_QUANTILE)
        reach_w_m2 = _ENHANCEMENT * float(first_w_m2)
        is_free &= (reading < ceiling) & (exposure < reach_w_m2)
        per_w_m2, highest_gain_w_m2k = ceiling / reach_w_m2, TYPICAL_GAIN_W_M2K
    unit = max(_LEAST_UNIT, TYPICAL_GAIN_W_M2K * per_w_m2)
    before = _in_unit(before, unit)
    entries = tuple(
        entry._replace(difference_k=entry.difference_k / unit)
        for entry, is_kept in zip(summary.entries, is_free, strict=True)
        if is_kept
    )
    fitted = calibrate(
        HistorySummary(entries),
        known,
        before,
        is_certified=False,
        searches_shape=searches_shape,
    )
    if not fitted.gain_is_known:
        gain_w_m2k = min(fitted.gain_w_m2k, highest_gain_w_m2k)
        fitted = replace(fitted, gain_w_m2k=gain_w_m2k)
    night = reading[columns.elevation_deg < _DARK_DEG]
    lamp = float(np.quantile(night, _LAMP_QUANTILE)) if len(night) else 0.0
    fitted = replace(
        fitted, unit=unit, ceiling=ceiling, lamp_w_m2=fitted.gain_w_m2k * lamp / unit
    )
    is_poor = fitted.defect is not None or (
        fitted.gain_is_known
        and (
            fitted.lamp_w_m2 > _BRIGHTEST_LAMP_W_M2
            or _is_too_bright(
                SummaryColumns.of(entries, known.longitude), fitted, known
            )
        )
    )
    return replace(fitted, defect=Defect.POOR_LIGHT if is_poor else None)


def _ceiling(lit: SummaryColumns, before: float | None) -> float | None:
    """Return the lower edge of a band at the top in which the readings pile up."""
    top = float(np.quantile(lit.difference_k, _TOP_QUANTILE, method="higher"))
    edge = (1 - _TOP_BAND) * top
    at_top: Flags = lit.difference_k >= edge
    below = ~at_top & (lit.difference_k >= (1 - _NEXT_BAND) * top)
    if at_top.sum() >= _FEWEST_CEILING_ENTRIES and lit.duration_s[at_top].sum() > max(
        _SHORTEST_CEILING_S, _CEILING_TIME_RATIO * lit.duration_s[below].sum()
    ):
        return edge
    # A dull season does not reach the ceiling, but it is still there.
    return before if before is not None and edge < before * (1 + _TOP_BAND) else None


def _bright_reading(reading: Floats, clear_w_m2: Floats) -> float:
    """Return the reading per W/m², if the brightest moments had a clear sky."""
    return float(np.quantile(reading / (clear_w_m2 + _DIM_W_M2), _BRIGHT_QUANTILE))


def _in_unit(calibration: Calibration, unit: float) -> Calibration:
    """Return the same calibration for another unit."""
    if calibration.unit is None or calibration.calibrated_s is None:
        return calibration
    factor, clearest = unit / calibration.unit, calibration.clearest_gain_w_m2k
    return replace(
        calibration,
        gain_w_m2k=factor * calibration.gain_w_m2k,
        clearest_gain_w_m2k=None if clearest is None else factor * clearest,
    )


def _is_too_bright(
    free: SummaryColumns, calibration: Calibration, known: KnownConstants
) -> bool:
    weight = free.duration_s * free.clear_exposure(calibration, known.absorber)
    is_above = free.clear_sky_index(calibration, known.absorber) > _HIGHEST_INDEX
    return bool(weight[is_above].sum() > _MOST_TIME_ABOVE * weight.sum())
