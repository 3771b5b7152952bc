"""What a rig has learned, as a verdict and as advice for its owner."""

from enum import StrEnum
from math import log2
from typing import NamedTuple

import numpy as np

from ..intake.status import Status
from ..learning.calibration import Calibration, Defect
from ..learning.fits.self_calibration import LOWEST_SUN_DEG
from ..learning.known_constants import KnownConstants
from ..learning.state import LearnedState
from ..learning.summary import HistorySummary
from ..learning.summary_columns import SummaryColumns
from ..physics.absorber import Absorber
from ..physics.sun import HOUR_S
from ..reference.certificate import Certificate
from .hindsight import expected_error, reading_gap_s

# What counts as sunshine in one half of the day.
_SUNNY_INDEX, _SUNNY_S = 0.85, HOUR_S
_SUNNY_DAYS = 3  # Shade and tilt are found from this many.
_PATIENCE_DAYS = 7  # What has not been seen by then may never be, with this rig.

# Roughly what each weakness adds to the error. These only choose the advice.
_PER_BLIND_SHARE = 0.5  # Of the clear sky's light that comes while the beam is unseen.
_BLIND_BEAM_SHARE = 0.55
_QUICK_S, _PER_DOUBLING = 45, 0.025  # Of the lag, or of the time between readings.
_PER_SHIELD_LEAK = 0.2  # Of the quick warming that the shaded sensor shares.
_PER_CLIPPED_SHARE = 0.15
_BARE_EMISSIVITY = 0.45  # An absorber that the night sky cools more has no cover.

_GOOD_ERROR, _FAIR_ERROR = 0.12, 0.2
_WORTHWHILE_ERROR = 0.05  # A smaller part is not worth a change.


class Need(StrEnum):
    """What learning is waiting for, in the order in which it matters."""

    SUNSHINE = "sunshine"
    NIGHT = "night"
    CLEAR_MORNING = "clear_morning"
    CLEAR_AFTERNOON = "clear_afternoon"
    PASSING_CLOUDS = "passing_clouds"
    SUNNY_DAYS = "sunny_days"


_PROGRESS = dict.fromkeys(Need, 1) | {Need.SUNSHINE: 5}  # The gain is half of it all.


class Verdict(StrEnum):
    """How good a rig is."""

    LEARNING = "learning"
    GOOD = "good"
    FAIR = "fair"
    POOR = "poor"
    FAULTY = "faulty"


class Advice(StrEnum):
    """A change to a rig. For a faulty rig, its status is the advice."""

    WIND_COVER = "wind_cover"
    WIND_SENSOR = "wind_sensor"
    BETTER_SHIELD = "better_shield"
    FASTER_SENSOR = "faster_sensor"
    MORNING_SHADE = "morning_shade"
    AFTERNOON_SHADE = "afternoon_shade"
    LEVEL = "level"
    WIDER_RANGE = "wider_range"


class Report(NamedTuple):
    """The state of one pair, or of a light sensor."""

    progress: float
    """0 to 1."""
    waiting_for: Need | None
    verdict: Verdict
    expected_error: float | None
    """The mean absolute error, as a share of the mean irradiance."""
    advice: Advice | Defect | Status | None
    """The one change that would help most."""


def report(
    state: LearnedState,
    calibration: Calibration,
    fault: Defect | Status | None,
    certificate: Certificate | None = None,
    *,
    waits_for_sun: bool = False,
) -> Report:
    """Return the report on a rig, given the constants that it uses."""
    summary, known = state.summary, state.known or KnownConstants(Absorber.FLAT, 0)
    columns = SummaryColumns.of(summary.entries, known.longitude)
    day = columns.where(columns.elevation_deg > LOWEST_SUN_DEG)
    if calibration.unit is not None:
        day = day.scaled(1 / calibration.unit)
    is_known = calibration.gain_is_known and not waits_for_sun
    met = _milestones(day, known, calibration, is_known=is_known)
    if certificate is not None and certificate.rig is not None:
        met = dict.fromkeys(met, True)  # The pyranometer has left nothing to wait for.
    progress = sum(_PROGRESS[need] for need in met if met[need]) / sum(
        _PROGRESS[need] for need in met
    )
    waiting_for = next((need for need in met if not met[need]), None)
    if fault is not None:
        return Report(progress, None, Verdict.FAULTY, None, fault)
    parts = _shade_errors(day, known, calibration)
    if not is_known:
        # With the sun mostly behind the rig, no amount of sunshine will do.
        advice = Advice.LEVEL if parts[Advice.LEVEL] > _WORTHWHILE_ERROR else None
        return Report(progress, waiting_for, Verdict.LEARNING, None, advice)

    parts |= (
        _light_errors(day, calibration)
        if known.is_light
        else _absorber_errors(summary, day, calibration)
    )
    error = expected_error(state, known, calibration, certificate)
    verdict = Verdict.FAIR if error < _FAIR_ERROR else Verdict.POOR
    largest = max(parts, key=lambda advice: parts[advice])
    return Report(
        progress,
        waiting_for,
        Verdict.GOOD if error < _GOOD_ERROR else verdict,
        error,
        largest if parts[largest] > _WORTHWHILE_ERROR else None,
    )


def _milestones(
    day: SummaryColumns,
    known: KnownConstants,
    calibration: Calibration,
    *,
    is_known: bool,
) -> dict[Need, bool]:
    clear_days = len(calibration.clear_days)
    is_sunny = day.clear_sky_index(calibration, known.absorber) > _SUNNY_INDEX
    morning_s, afternoon_s = (
        float(day.duration_s[is_sunny & half].sum())
        for half in (day.eastness > 0, day.eastness < 0)
    )
    had_time = is_known and clear_days >= _PATIENCE_DAYS
    met = {
        Need.SUNSHINE: is_known,
        Need.NIGHT: calibration.offset_k is not None,
        Need.CLEAR_MORNING: had_time or (is_known and morning_s >= _SUNNY_S),
        Need.CLEAR_AFTERNOON: had_time or (is_known and afternoon_s >= _SUNNY_S),
        Need.PASSING_CLOUDS: had_time or calibration.time_constant_s is not None,
        Need.SUNNY_DAYS: is_known and clear_days >= _SUNNY_DAYS,
    }
    if known.is_light:
        del met[Need.NIGHT], met[Need.PASSING_CLOUDS]
    return met


def _shade_errors(
    day: SummaryColumns, known: KnownConstants, calibration: Calibration
) -> dict[Advice, float]:
    light = day.clear_ghi * day.duration_s
    error = _PER_BLIND_SHARE * light / max(1.0, light.sum())
    hidden = day.hidden(calibration)
    behind = day.beam_share(calibration, known.absorber) < _BLIND_BEAM_SHARE
    morning = float(error[hidden & (day.eastness > 0)].sum())
    shade = float(error[hidden].sum())
    return {
        Advice.MORNING_SHADE if 2 * morning > shade else Advice.AFTERNOON_SHADE: shade,
        Advice.LEVEL: float(error[behind & ~hidden].sum()),
    }


def _light_errors(day: SummaryColumns, calibration: Calibration) -> dict[Advice, float]:
    if calibration.ceiling is None or calibration.unit is None:
        return {}
    light = day.clear_ghi * day.duration_s
    clipped = light[day.signal >= calibration.ceiling / calibration.unit].sum()
    return {Advice.WIDER_RANGE: _PER_CLIPPED_SHARE * clipped / max(1.0, light.sum())}


def _absorber_errors(
    summary: HistorySummary, day: SummaryColumns, calibration: Calibration
) -> dict[Advice, float]:
    is_bare = calibration.gain_w_m2k * calibration.cooling_k_m2_w > _BARE_EMISSIVITY
    has_wind = not np.isnan(day.breeze).all()
    against_wind = Advice.WIND_COVER if is_bare or has_wind else Advice.WIND_SENSOR
    slowness_s = max(_QUICK_S, calibration.time_constant_s or 0, reading_gap_s(summary))
    return {
        against_wind: calibration.scatter,
        Advice.FASTER_SENSOR: _PER_DOUBLING * log2(slowness_s / _QUICK_S),
        Advice.BETTER_SHIELD: _PER_SHIELD_LEAK * max(0.0, day.shield_leak()),
    }
