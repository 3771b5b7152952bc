"""Describes a rig's last two weeks to the networks.

The envelope is the brightest that the rig has been at each time of day. It shows tilt,
shade and the daily wind alike. An "index" is the light on the rig over that of a clear
sky; see `yardstick`. Any change here needs a new run of `scripts/train`.
"""

from dataclasses import replace
from math import asinh, log, log1p

import numpy as np

from ..physics.absorber import Absorber
from ..physics.elementwise import ON_ARRAYS, Elementwise, Numbers
from ..physics.sun import HOUR_S
from .arrays import Flags, Floats, quantiles
from .calibration import Calibration, Envelope
from .known_constants import KnownConstants
from .summary import RECENT_DAYS
from .summary_columns import SummaryColumns

FAINT_W_M2 = 20.0
"""Added to both sides of an index, so that it stays finite at dawn."""

_SLOTS = 48
# What is shown of each time of day: a statistic, and how many slots later it is taken.
_HIGH, _SUNNY, _MEDIAN, _LOW, _SEEN = range(5)
_VIEWS = (
    *((_HIGH, shift) for shift in (-4, -2, -1, 0, 1, 2, 4)),
    *((_SUNNY, shift) for shift in (-2, -1, 0, 1, 2)),
    *((statistic, 0) for statistic in (_MEDIAN, _LOW, _SEEN)),
)
_LANDMARK_SLOTS = [15, 18, 21, 24, 27, 30, 33]
_TRAITS = 50

UNSEEN = Envelope(0.0, np.zeros(_TRAITS), np.zeros((_SLOTS + 1, len(_VIEWS))))
"""The envelope of a rig that has seen no daylight, or whose constants were replaced."""


def yardstick(clear_exposure: Numbers, clear_ghi: Numbers, ops: Elementwise) -> Numbers:
    """Return the W/m² that an index is relative to.

    With the sun behind the rig, a clear sky is its darkest, and no measure of the rest.
    """
    light: Numbers = ops.maximum(clear_exposure, clear_ghi / 2) + FAINT_W_M2
    return light


def sunny_index(envelope: Envelope, time_of_day: float) -> float:
    """Return the lowest index of sunny days within half an hour of a solar time."""
    row = envelope.by_time[int(time_of_day * _SLOTS)]
    return float(min(row[_VIEWS.index((_SUNNY, shift))] for shift in (-1, 0, 1)))


def rig_inputs(calibration: Calibration, known: KnownConstants) -> Floats:
    """Return all that has been learned of a rig, as a network's inputs."""
    envelope = calibration.envelope or UNSEEN
    constants = [
        known.is_light,
        known.absorber is Absorber.ROUND,
        known.plane is not None,
        calibration.gain_is_known,
        log(calibration.gain_w_m2k),
        log(calibration.gain_w_m2k / known.likely_gain_w_m2k),
        log(calibration.gain_doubt + 0.03),
        log(calibration.scatter),
        calibration.gain_w_m2k * calibration.cooling_k_m2_w,
        log1p((calibration.time_constant_s or known.likely_time_constant_s) / 30),
        calibration.time_constant_s is None,
        calibration.offset_k is None,
        calibration.wind_share,
        calibration.tilt_deg / 90,
        calibration.dimming,
        calibration.ceiling is not None,
        log1p(len(calibration.clear_days)),
        log1p(calibration.lamp_w_m2 / FAINT_W_M2),
        log1p(envelope.daylight_s / HOUR_S),
    ]
    return np.concatenate([envelope.traits, constants])


def with_envelope(
    calibration: Calibration, columns: SummaryColumns, known: KnownConstants
) -> Calibration:
    """Return the calibration with the envelope that it gives to a summary."""
    is_recent = columns.day > columns.day.max(initial=-(10**9)) - RECENT_DAYS
    if not (is_day := is_recent & (columns.elevation_deg > 2)).any():
        return replace(calibration, envelope=None)
    columns = columns.scaled(1 / (calibration.unit or 1))
    day = columns.where(is_day)
    clear = day.clear_exposure(calibration, known.absorber)
    light = day.exposure(calibration, clear) + FAINT_W_M2
    index = np.clip(light / yardstick(clear, day.clear_ghi, ON_ARRAYS), -0.5, 3)
    is_high = (clear >= 0.4 * clear.max()) & ~day.hidden(calibration)
    if not is_high.any():
        is_high = clear >= 0.4 * clear.max()
    days = _days(day, index, is_high, calibration)
    by_slot = _by_slot(day, index, days[:, 0])
    traits = [
        *_of_days(days[~np.isnan(days[:, 0])]),
        *quantiles(index[is_high], (0.05, 0.25, 0.5, 0.75, 0.9, 0.99)),
        *by_slot[_HIGH, _LANDMARK_SLOTS],
        *_of_entries(day.where(is_high), index[is_high], calibration),
        *_of_nights(columns.where(is_recent & ~is_day), calibration),
        clear.max() / 1000,
    ]
    slots = np.arange(_SLOTS + 1)
    views = [by_slot[statistic, (slots + by) % _SLOTS] for statistic, by in _VIEWS]
    envelope = Envelope(
        float(day.duration_s.sum()), np.array(traits), np.array(views).T
    )
    return replace(calibration, envelope=envelope)


def _days(
    day: SummaryColumns, index: Floats, is_high: Flags, calibration: Calibration
) -> Floats:
    """Return a row for each day, which is NaN if the sun was never high.

    It has the mean index, its peak, spread, roughness and share of steady entries, and
    the air's range, the humidity and the reported clouds.
    """
    number = day.day - day.day[0]
    weight = is_high * day.duration_s
    total = np.bincount(number, weight)
    total = np.where(total > 0, total, np.nan)

    def mean(values: Floats) -> Floats:
        return np.bincount(number, weight * values) / total

    def highest(values: Floats) -> Floats:
        result = np.full(len(total), -np.inf)
        np.maximum.at(result, number, values)
        return result

    level = mean(index)
    size = (np.abs(level) + 0.1)[number]
    bend = np.abs(np.diff(index, 2, prepend=index[0], append=index[-1])) / size
    clouds = np.nan_to_num(day.cloud_percent / 50 - 1) * calibration.trusts_forecast
    return np.array(
        [
            level,
            highest(index * is_high),
            mean(np.abs(index - level[number]) / size),
            mean(np.minimum(bend, 1)),
            mean(1 / (1 + (bend / 0.02) ** 2)),
            (highest(day.air_c) + highest(-day.air_c)) / 10,
            mean(np.nan_to_num(day.humidity_percent / 100)),
            mean(clouds),
        ]
    ).T


def _of_days(days: Floats) -> list[float]:
    """Describe the brightest day, the three brightest, all, and the latest."""
    ranked = days[np.argsort(-days[:, 0])]
    return [
        *ranked[0],
        *ranked[:3].mean(axis=0),
        *ranked.mean(axis=0),
        *days[-1, :2],
        *days[-3:, :2].max(axis=0),
    ]


def _by_slot(day: SummaryColumns, index: Floats, brightness: Floats) -> Floats:
    """Return each statistic of the index over the days, by the time of day."""
    cell = (day.day - day.day[0]) * _SLOTS + (day.solar_days % 1 * _SLOTS).astype(int)
    count, total = (
        np.bincount(cell, each, len(brightness) * _SLOTS).reshape(-1, _SLOTS)
        for each in (None, index)
    )
    slots = np.flatnonzero(count.any(axis=0))
    count, total = count[:, slots], total[:, slots]
    means, seen = total / np.maximum(count, 1), (count > 0).sum(axis=0)
    ordered = np.sort(np.where(count > 0, means, np.inf), axis=0)
    high, median, low = (
        ordered[(share * (seen - 1)).round().astype(int), np.arange(len(slots))]
        for share in (0.9, 0.5, 0.15)
    )
    sunniness = np.clip(np.nan_to_num(brightness), 0.05, None)[:, None] ** 6 * (
        count > 0
    )
    sunny = (sunniness * means).sum(axis=0) / sunniness.sum(axis=0)
    statistics = (high, sunny, median, low, np.log1p(seen))
    return np.array([np.interp(np.arange(_SLOTS), slots, x) for x in statistics])


def _of_entries(
    high: SummaryColumns, index: Floats, calibration: Calibration
) -> list[float]:
    """Describe what else the brighter half of the entries follows, and their kind."""
    is_bright = index >= np.median(index)
    breeze = np.nan_to_num(high.breeze / calibration.usual_breeze - 1)[is_bright]
    return [
        _slope(breeze, index[is_bright], 1),
        _slope(high.clear_ghi[is_bright] / 500, index[is_bright], 1),
        high.shield_leak(),
        float(high.fouled.mean()),
        log(float(high.duration_s.mean()) / 300 + 1),
    ]


def _of_nights(night: SummaryColumns, calibration: Calibration) -> list[float]:
    """Return the lowest, the usual and the highest light that the nights imply."""
    if not len(night):
        return [0.0] * 3
    light_w_m2 = calibration.gain_w_m2k * night.excess_k(calibration)
    return [asinh(each / 50) for each in quantiles(light_w_m2, (0.1, 0.5, 0.9))]


def _slope(cause: Floats, effect: Floats, ridge: float) -> float:
    cause = cause - cause.mean()
    return float(cause @ effect) / (float(cause @ cause) + ridge)
