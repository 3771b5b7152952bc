"""Calibrates a light sensor or an inverter, with the fits of an absorber.

Its readings have no known scale. They are divided by a unit that makes them look like
the warming of a typical absorber. What no absorber has is found first: a ceiling that
the readings do not pass, and a lamp that shines at night.
"""

from dataclasses import replace

import numpy as np

from ...physics.sun import HOUR_S
from ..arrays import Flags, runs
from ..calibration import (
    TYPICAL_GAIN_W_M2K,
    TYPICAL_LOG_GAIN_SIGMA,
    Calibration,
    Defect,
)
from ..known_constants import KnownConstants
from ..summary import HistorySummary
from ..summary_columns import SummaryColumns
from .index_distributions import describe
from .mounting import fit_mounting
from .self_calibration import LOWEST_SUN_DEG, calibrate, with_known

# Near a free peak, the time within a share of the top grows with that share's root. So
# the readings spend 0.22 times as long in the first band as in the second, and twice
# that just after noon of the first day. More than the ratio is a ceiling.
_TOP_BAND, _NEXT_BAND, _CEILING_TIME_RATIO = 0.004, 0.12, 0.6
_RIPPLE = 0.03  # An inverter's limit moves with the grid's voltage.
_SHORTEST_CEILING_S, _FEWEST_CEILING_ENTRIES = HOUR_S / 2, 4
_TOP_QUANTILE = 0.99  # One wrong reading must not count as the top.
# The ceiling is first reached in sunshine. This allows for a stray reading.
_REACH_QUANTILE = 0.01

# The unit makes this quantile of the clear-sky index 1. It is only the prior.
_BRIGHT_QUANTILE = 0.9
_DIM_W_M2 = 50  # Added to the clear sky, so a low sun gives no large index.
_LEAST_UNIT = 1e-9  # The least that is stored.

# Sunshine's index lies this close to a line from one five minutes to the next.
_SMOOTH_BEND, _SMOOTH_INTERVAL_S, _FEWEST_SMOOTH_ENTRIES = 0.015, 300, 5
_SUNNY_INDEX, _FEWEST_DAYS_OF_EDGES = 0.8, 3

_DARK_DEG = -6  # The end of civil twilight.
_LAMP_QUANTILE = 0.9  # A lamp that is on for a tenth of the night counts.
# A lamp of 100 lx is 1 W/m² outdoors. Only indoors is it a match for the daylight.
_BRIGHTEST_LAMP_W_M2 = 100
# A sensor that never sees the beam is too bright at both ends of the day, when most
# light is diffuse.
_DIFFUSE_ONLY_RATIO, _FEWEST_DAYS = 1.5, 4
_BRIGHTEST_INDEX = 1.15
_LOWEST_RATED_GAIN_W_M2K = 6  # Just within the filter's grid.


def calibrate_light(
    summary: HistorySummary,
    known: KnownConstants,
    before: Calibration,
    *,
    searches_shape: bool = True,
    w_m2_per_unit: float | None = None,
) -> Calibration:
    """Return the constants of a light sensor.

    See `calibrate` and `LightSettings` for the arguments.
    """
    columns = SummaryColumns.of(summary.entries, known.longitude)
    is_lit = (columns.elevation_deg > LOWEST_SUN_DEG) & (columns.signal > 0)
    if not is_lit.any():
        return before
    lit = columns.where(is_lit)
    ceiling = _ceiling(lit, before.ceiling)
    is_clipped = lit.signal >= (ceiling or np.inf)
    lit = replace(lit, fouled=np.maximum(lit.fouled, is_clipped))
    mounted = with_known(before, known)
    if searches_shape:
        unit = _unit(lit, mounted, known)
        mounted = fit_mounting(
            lit.scaled(1 / unit),
            replace(mounted, gain_w_m2k=TYPICAL_GAIN_W_M2K),
            known,
        )

    exposure = lit.clear_exposure(mounted, known.absorber)
    is_free = lit.fouled < 0.5
    unit, highest_gain_w_m2k = _unit(lit, mounted, known), np.inf
    if ceiling is not None and is_clipped.any():
        # Where sunshine reaches the ceiling, only the clouds are left to be seen.
        first_w_m2 = float(np.quantile(exposure[is_clipped], _REACH_QUANTILE))
        reach_w_m2 = max(first_w_m2, _DIM_W_M2)
        is_free &= exposure < reach_w_m2
        highest_gain_w_m2k = TYPICAL_GAIN_W_M2K
        unit = max(_LEAST_UNIT, TYPICAL_GAIN_W_M2K * ceiling / reach_w_m2)
    if w_m2_per_unit is not None:
        # The brightest moments may have been dim, but not brighter than sunshine.
        rated = max(_LOWEST_RATED_GAIN_W_M2K, unit * w_m2_per_unit)
        highest_gain_w_m2k = min(rated, _BRIGHTEST_INDEX * TYPICAL_GAIN_W_M2K)
        known = known._replace(likely_gain_w_m2k=highest_gain_w_m2k)
    rows = [summary.entries[row] for row in np.flatnonzero(is_lit)[is_free]]
    fitted = calibrate(
        HistorySummary(tuple(row._replace(signal=row.signal / unit) for row in rows)),
        known._replace(tilt_deg=mounted.tilt_deg, azimuth_deg=mounted.azimuth_deg),
        _in_unit(before, unit),
        is_certified=False,
        searches_shape=searches_shape,
    )
    free = lit.where(is_free).scaled(1 / unit)
    if before.calibrated_s is None and not _has_seen_sun(free, fitted, known):
        doubt = max(fitted.gain_doubt, TYPICAL_LOG_GAIN_SIGMA)
        fitted = replace(
            fitted, gain_doubt=doubt, calibrated_s=None, clearest_gain_w_m2k=None
        )
    gain_w_m2k = fitted.gain_w_m2k
    if not fitted.gain_is_known:
        gain_w_m2k = min(gain_w_m2k, highest_gain_w_m2k)
    night = columns.signal[columns.elevation_deg < _DARK_DEG]
    lamp = float(np.quantile(night, _LAMP_QUANTILE)) if len(night) else 0.0
    fitted = replace(
        fitted,
        gain_w_m2k=gain_w_m2k,
        unit=unit,
        ceiling=ceiling,
        lamp_w_m2=gain_w_m2k * lamp / unit,
    )
    is_poor = (
        fitted.defect is not None
        or fitted.lamp_w_m2 > _BRIGHTEST_LAMP_W_M2
        or _misses_the_beam(lit.scaled(1 / unit), fitted, known)
    )
    return replace(fitted, defect=Defect.POOR_LIGHT if is_poor else None)


def _ceiling(lit: SummaryColumns, before: float | None) -> float | None:
    """Return the lower edge of a band at the top in which the readings pile up."""
    top = float(np.quantile(lit.signal, _TOP_QUANTILE, method="higher"))
    edge = (1 - _RIPPLE) * top
    distance = np.abs(lit.signal / top - 1)
    at_top: Flags = distance < _TOP_BAND
    below = ~at_top & (distance < _NEXT_BAND)
    if at_top.sum() >= _FEWEST_CEILING_ENTRIES and lit.duration_s[at_top].sum() > max(
        _SHORTEST_CEILING_S, _CEILING_TIME_RATIO * lit.duration_s[below].sum()
    ):
        return edge
    # A dull season does not reach the ceiling, but it is still there.
    return before if before is not None and edge < before * (1 + _RIPPLE) else None


def _unit(lit: SummaryColumns, mounted: Calibration, known: KnownConstants) -> float:
    """Return the unit that gives a typical gain if the brightest moments were clear."""
    exposure = lit.clear_exposure(mounted, known.absorber)
    per_w_m2 = lit.signal / (exposure + _DIM_W_M2)
    bright = np.quantile(per_w_m2[exposure >= np.median(exposure)], _BRIGHT_QUANTILE)
    return max(_LEAST_UNIT, TYPICAL_GAIN_W_M2K * float(bright))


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


def _has_seen_sun(
    free: SummaryColumns, calibration: Calibration, known: KnownConstants
) -> bool:
    """Tell if the sun has surely shone. No usual gain rules out an even overcast.

    Only sunshine is smooth for long, and only a beam is cut off at once by a cloud.
    """
    days = (describe(free.on_day(x), calibration) for x in calibration.clear_days)
    if sum(day.has_cloud_edges for day in days) >= _FEWEST_DAYS_OF_EDGES:
        return True
    index = free.clear_sky_index(calibration, known.absorber)
    gaps = np.maximum(1, free.duration_s[1:-1] / _SMOOTH_INTERVAL_S)
    is_smooth = (np.abs(np.diff(index, 2)) < _SMOOTH_BEND * gaps) & (
        index[1:-1] > _SUNNY_INDEX
    )
    return any(end - start >= _FEWEST_SMOOTH_ENTRIES for start, end in runs(is_smooth))


def _misses_the_beam(
    lit: SummaryColumns, calibration: Calibration, known: KnownConstants
) -> bool:
    """Tell if days of readings have the course of diffuse light."""
    is_low = lit.clear_ghi < np.quantile(lit.clear_ghi, 1 / 3)
    parts = is_low & (lit.eastness > 0), is_low & (lit.eastness < 0), ~is_low
    if (
        calibration.gain_is_known
        or len(set(lit.day)) < _FEWEST_DAYS
        or not all(map(any, parts))
    ):
        return False
    index = lit.clear_sky_index(calibration, known.absorber)
    morning, evening, midday = (np.median(index[part]) for part in parts)
    return bool(min(morning, evening) > _DIFFUSE_ONLY_RATIO * midday)
