"""Calibrates a rig from its own readings, without a pyranometer."""

from dataclasses import replace

import numpy as np

from ...physics.sun import HOUR_S
from ..arrays import Flags, Floats
from ..calibration import (
    TYPICAL_GAIN_W_M2K,
    TYPICAL_LOG_GAIN_SIGMA,
    Calibration,
    Defect,
)
from ..confirmation import without_disproved
from ..known_constants import KnownConstants
from ..summary import HistorySummary
from ..summary_columns import SummaryColumns
from .baseline import fit_baseline
from .defects import find_defect, is_poor
from .drift import follow_dimming
from .forecast import fit_forecast_trust
from .gain import GainFilter
from .horizon import fit_horizon
from .lag import fit_time_constant
from .mounting import fit_mounting
from .offset import fit_dark
from .shape import fit_shape, with_typical_shape

# The gain is fitted once the absorber has been this warm for this long, by day.
LOWEST_SUN_DEG = 6
_LEAST_WARMING_K = 0.3
_FEWEST_SUNLIT_S = 2400
_LEAST_BEAM_SHARE = 0.5  # With less of the beam, a cloud hardly darkens the absorber.

_GIVEN_LOG_GAIN_SIGMA = 0.08  # For a gain that the user has set.
_SUNSHINE_INDEX = 0.85  # From this clear-sky index on, an entry counts as sunshine.

# Sunniness is 0 at the dull clear-sky index, and rises to 1 over the span above it.
_DULL_INDEX = 0.3
_SUNNINESS_INDEX_SPAN = 0.6
_SUNNINESS_PERIOD_S = 4 * HOUR_S  # It is averaged over periods of this length.


def calibrate(
    summary: HistorySummary,
    known: KnownConstants,
    before: Calibration,
    *,
    is_certified: bool,
    searches_shape: bool = True,
) -> Calibration:
    """Return the rig's constants.

    `before` gives the horizon from other seasons, and the starting values of the fit.
    `is_certified` says that a pyranometer has shown the rig to work. Without
    `searches_shape`, a rig that has been calibrated keeps the shape that it has.
    """
    summary, before = without_disproved(summary, before, known)
    columns = SummaryColumns.of(summary.entries, known.longitude)
    daylight = (columns.elevation_deg > LOWEST_SUN_DEG) & (columns.fouled < 0.5)
    calibration = _starting_point(summary, columns, daylight, before, known)
    has_worked = is_certified or before.calibrated_s is not None
    calibration = replace(
        calibration, defect=find_defect(columns, has_worked=has_worked)
    )
    if keeps_shape := not searches_shape and before.calibrated_s is not None:
        calibration = replace(
            calibration, offset_k=before.offset_k, cooling_k_m2_w=before.cooling_k_m2_w
        )
    else:
        calibration = _with_dark(
            columns, calibration, known, np.full(len(columns), 0.5)
        )

    if searches_shape and known.gain_w_m2k is None:
        calibration = fit_mounting(columns.where(daylight), calibration, known)
    in_front = columns.beam_share(calibration, known.absorber) > _LEAST_BEAM_SHARE
    daylight &= in_front
    hidden = columns.hidden(calibration)
    open_sky = daylight & ~hidden
    # Fouled entries count here, since a wrong report of rain is what may foul them.
    is_up = (columns.elevation_deg > LOWEST_SUN_DEG) & in_front
    trust = fit_forecast_trust(columns.where(is_up & ~hidden), calibration)
    calibration = replace(calibration, forecast_trust=trust)
    warm = open_sky & (
        columns.difference_k > (calibration.offset_k or 0) + _LEAST_WARMING_K
    )
    confirmed = [] if summary.confirmed is None else [summary.confirmed]
    if not confirmed and columns.duration_s[warm].sum() < _FEWEST_SUNLIT_S:
        return calibration
    sunlit = SummaryColumns.of(
        sorted([*(summary.entries[i] for i in np.flatnonzero(open_sky)), *confirmed]),
        known.longitude,
    )
    gains = GainFilter(
        sunlit, known, SummaryColumns.of(confirmed, known.longitude), calibration
    )
    calibration = with_typical_shape(calibration, known)
    if not keeps_shape:
        calibration = _with_gain(gains, calibration, known)
    calibration = _with_dark(
        columns, calibration, known, _sunniness(columns, sunlit, calibration, known)
    )
    if not keeps_shape:
        has_wind = not np.isnan(columns.breeze[daylight]).all()
        calibration = fit_shape(gains, calibration, known, has_wind=has_wind)
    calibration = _with_gain(gains, calibration, known)

    if calibration.gain_is_known and known.gain_w_m2k is None:
        calibration = replace(
            calibration, calibrated_s=_last_sunshine(sunlit, calibration, known)
        )
    if not confirmed:  # The user's word that the sky is clear rules out haze.
        calibration = follow_dimming(calibration, before)
    if calibration.defect is None and not is_certified and is_poor(calibration, known):
        calibration = replace(calibration, defect=Defect.POOR_ABSORBER)
    return _with_site(columns.where(daylight), sunlit, calibration, known)


def _with_site(
    daylight: SummaryColumns,
    sunlit: SummaryColumns,
    calibration: Calibration,
    known: KnownConstants,
) -> Calibration:
    """Add the baseline's bias and the horizon, if the rig can be trusted for them."""
    if not calibration.gain_is_known or calibration.defect or not len(daylight):
        return calibration
    baseline = fit_baseline(sunlit, calibration, known.absorber)
    calibration = replace(calibration, baseline=baseline)
    return fit_horizon(daylight, calibration, known.absorber)


def with_known(calibration: Calibration, known: KnownConstants) -> Calibration:
    """Return the calibration with the constants that the user has set put in."""
    if (
        calibration.gain_doubt == TYPICAL_LOG_GAIN_SIGMA
        and calibration.gain_w_m2k == TYPICAL_GAIN_W_M2K
    ):
        calibration = replace(calibration, gain_w_m2k=known.likely_gain_w_m2k)
    if known.gain_w_m2k is not None:
        is_same = known.gain_w_m2k == calibration.gain_w_m2k
        calibration = replace(
            calibration,
            gain_w_m2k=known.gain_w_m2k,
            gain_doubt=_GIVEN_LOG_GAIN_SIGMA,
            daily_share=0.0,
            growth_per_k=0.0,
            cover_loss=0.0,
            lean=0.0,
            tilt_deg=0.0,
            calibrated_s=None,
            envelope=calibration.envelope if is_same else None,
        )
    if (plane := known.plane) is not None:
        calibration = replace(calibration, tilt_deg=plane[0], azimuth_deg=plane[1])
    if known.time_constant_s is not None:
        calibration = replace(
            calibration, time_constant_s=known.time_constant_s, decays_seen=False
        )
    if known.offset_k is not None:
        calibration = replace(calibration, offset_k=known.offset_k)
    return calibration


def _starting_point(
    summary: HistorySummary,
    columns: SummaryColumns,
    daylight: Flags,
    before: Calibration,
    known: KnownConstants,
) -> Calibration:
    """Return the constants that need no gain, and what is kept from the last fit."""
    breezes = columns.breeze[daylight & ~np.isnan(columns.breeze)]
    time_constant_s = fit_time_constant(summary.decays, known.likely_time_constant_s)
    calibration = Calibration(
        time_constant_s=time_constant_s,
        decays_seen=time_constant_s is not None,
        scatter=before.scatter,
        horizon_deg=before.horizon_deg,
        tilt_deg=before.tilt_deg,
        azimuth_deg=before.azimuth_deg,
    )
    if len(breezes):
        calibration = replace(calibration, usual_breeze=float(breezes.mean()))
    if before.calibrated_s is not None:
        calibration = replace(
            calibration, gain_w_m2k=before.gain_w_m2k, wind_share=before.wind_share
        )
    return with_known(calibration, known)


def _with_dark(
    columns: SummaryColumns,
    calibration: Calibration,
    known: KnownConstants,
    sunniness: Floats,
) -> Calibration:
    offset_k, cooling = fit_dark(columns, calibration, sunniness, known.offset_k)
    return replace(calibration, offset_k=offset_k, cooling_k_m2_w=cooling)


def _with_gain(
    gains: GainFilter, calibration: Calibration, known: KnownConstants
) -> Calibration:
    result = gains.run(calibration)
    calibration = replace(calibration, clear_days=result.clear_days)
    if known.gain_w_m2k is not None:
        return calibration
    return replace(calibration, gain_w_m2k=result.gain_w_m2k, gain_doubt=result.sigma)


def _sunniness(
    columns: SummaryColumns,
    sunlit: SummaryColumns,
    calibration: Calibration,
    known: KnownConstants,
) -> Floats:
    """Return how clear the nearest hours of daylight were, for each row."""
    clear = np.clip(
        (sunlit.clear_sky_index(calibration, known.absorber) - _DULL_INDEX)
        / _SUNNINESS_INDEX_SPAN,
        0,
        1,
    )
    _, spell = np.unique(sunlit.time_s // _SUNNINESS_PERIOD_S, return_inverse=True)
    weight = np.bincount(spell, sunlit.clear_ghi)
    sunniness: Floats = np.interp(
        columns.time_s,
        np.bincount(spell, sunlit.clear_ghi * sunlit.time_s) / weight,
        np.bincount(spell, sunlit.clear_ghi * clear) / weight,
    )
    return sunniness


def _last_sunshine(
    sunlit: SummaryColumns, calibration: Calibration, known: KnownConstants
) -> float:
    day = sunlit.on_day(calibration.clear_days[-1])
    index = day.clear_sky_index(calibration, known.absorber)
    return float(day.time_s[index >= min(_SUNSHINE_INDEX, index.max())][-1])
