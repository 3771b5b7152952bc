"""How wrong a witness expects to be, by its own interval over its last two weeks.

The intervals that it gave are not stored, and they belonged to earlier constants. So
the fusion is asked again, with the summary for readings and the constants of today.
"""

from math import isnan, log, sqrt

import numpy as np

from ..intake.clear_sky_model import ClearSky
from ..intake.frames import Air, Frame
from ..learning.calibration import Calibration
from ..learning.fits.assessment import assess
from ..learning.known_constants import KnownConstants
from ..learning.state import LearnedState
from ..learning.summary import DAY_ENTRY_S, RECENT_DAYS, HistorySummary, SummaryEntry
from ..learning.summary_columns import SummaryColumns
from ..methods.exposure_model import Exposure
from ..methods.inputs import Hindrance, Told
from ..methods.learned_fusion import LearnedFusion, Question
from ..physics.clear_sky import Irradiance, physical_limit
from ..physics.heat_loss import breeze
from ..physics.sun import HOUR_S, SOLAR_CONSTANT_W_M2, SunPosition
from ..reference.certificate import Certificate
from ..reference.pairing import LOWEST_SUN_DEG

# Half the 90 % interval over the mean absolute error, if the errors follow Laplace.
_WIDTH_PER_ERROR = log(10)
_LEAST_S = 3 * HOUR_S  # With less daylight, it is taken for a typical rig.
_ASKED_EVERY = 3  # The network takes most of the time, and neighbours are alike.
_COVERED_INDEX = 0.1  # A fouled entry that is darker than this was under snow.
_USUAL_GAP_S = 60
_USUAL_WATER_CM = 2.0  # The summary lacks it, and the interval hardly depends on it.
_WINDS_M_S = np.arange(31.0)
_BREEZES = np.array([breeze(each) for each in _WINDS_M_S])


def reading_gap_s(summary: HistorySummary) -> float:
    """Return the usual time between two readings, as far as the summary shows it."""
    times_s = [entry.time_s for entry in summary.entries if entry.elevation_deg > 0]
    if len(times_s) > 1 and (step_s := np.median(np.diff(times_s))) > 1.5 * DAY_ENTRY_S:
        return float(step_s)
    return float(np.median([x.interval_s for x in summary.decays] or _USUAL_GAP_S))


def expected_error(
    state: LearnedState,
    known: KnownConstants,
    calibration: Calibration,
    certificate: Certificate | None,
) -> float:
    """Return the mean absolute error, as a share of the mean GHI."""
    error = _by_the_interval(state.summary, known, calibration, certificate)
    if certificate is None or not state.calibration.gain_is_known:
        return error
    # A certificate has been measured to beat self-calibration. Its interval can still
    # be the wider one, since that is stretched to hold the rare large errors.
    return min(error, _by_the_interval(state.summary, known, state.calibration, None))


def _by_the_interval(
    summary: HistorySummary,
    known: KnownConstants,
    calibration: Calibration,
    certificate: Certificate | None,
) -> float:
    entries = [entry for entry in summary.entries if entry.elevation_deg > 0]
    day = SummaryColumns.of(entries, known.longitude)
    day = day.scaled(1 / (calibration.unit or 1))
    clear = day.clear_exposure(calibration, known.absorber)
    light = day.exposure(calibration, clear)
    index = light / (clear + 1)
    is_used = np.isin(day.day, np.unique(day.day)[-RECENT_DAYS:])
    is_used &= (day.fouled < 0.5) | (index > _COVERED_INDEX)
    if day.duration_s[is_used & (day.elevation_deg > LOWEST_SUN_DEG)].sum() < _LEAST_S:
        return assess(calibration, known).error

    # Readings that are closer together than the entries differ less, as a random walk.
    gap_s = reading_gap_s(summary)
    share = sqrt(min(1.0, gap_s / DAY_ENTRY_S)) * (not known.is_light)
    swing = share * np.diff(light, prepend=light[:1])
    lead = share * calibration.gain_w_m2k * day.slope_k_s
    lead *= calibration.time_constant_s or 0

    clear_index = certificate.clear_index if certificate and certificate.rig else None
    is_given = bool(known.gain_w_m2k or summary.confirmed or clear_index)
    fusion = LearnedFusion(known, calibration, Told(is_given, clear_index=clear_index))
    total_ghi = total_width = 0.0
    for count, at in enumerate(np.flatnonzero(is_used).tolist()):
        entry, value = entries[at], float(light[at])
        exposure = Exposure(entry.time_s, value, value, gap_s, lead[at], swing[at])
        frame, sky = _frame(entry, known, gap_s), _sky(entry, day, at)
        clear_fraction = 0.0 if known.is_light else min(1.0, max(0.0, index[at])) ** 2
        fusion.advance(exposure, frame, sky, clear_fraction)
        if entry.elevation_deg > LOWEST_SUN_DEG and not count % _ASKED_EVERY:
            hindrance = _hindrance(entry, known, calibration)
            ghi, width = fusion.fuse(
                Question(exposure, frame, sky, clear_fraction, hindrance)
            )
            total_ghi += ghi
            total_width += width
    scale = certificate.error_scale if certificate else 1
    return float(scale * total_width / max(1.0, total_ghi) / _WIDTH_PER_ERROR)


def _frame(entry: SummaryEntry, known: KnownConstants, gap_s: float) -> Frame:
    humidity, wind_m_s, clouds = (
        None if isnan(value) else value
        for value in (
            entry.humidity_percent,
            float(np.interp(entry.breeze, _BREEZES, _WINDS_M_S)),
            entry.cloud_percent,
        )
    )
    air = None if known.is_light else Air(entry.air_c, None, 0.0, None)
    return Frame(entry.time_s, None, air, humidity, wind_m_s, False, 0.0, gap_s, clouds)


def _sky(entry: SummaryEntry, day: SummaryColumns, at: int) -> ClearSky:
    sun = SunPosition(entry.elevation_deg, entry.azimuth_deg, SOLAR_CONSTANT_W_M2)
    cos_zenith, ghi, dhi = float(day.cos_zenith[at]), entry.clear_ghi, entry.clear_dhi
    return ClearSky(
        sun,
        cos_zenith,
        Irradiance(ghi, (ghi - dhi) / cos_zenith, dhi),
        physical_limit(sun),
        entry.sky_loss_w_m2,
        float(day.eastness[at]),
        float(day.daily_breeze[at]),
        altitude_m=0.0,
        water_cm=_USUAL_WATER_CM,
        is_night=False,
    )


def _hindrance(
    entry: SummaryEntry, known: KnownConstants, calibration: Calibration
) -> Hindrance:
    is_fouled = entry.fouled >= 0.5
    if not known.is_light:
        return Hindrance(wet=float(is_fouled))
    ceiling = calibration.ceiling
    is_clipped = ceiling is not None and entry.signal >= ceiling
    return Hindrance(limited=float(is_fouled or is_clipped))
