"""Judges from past readings whether two thermometers were chosen the right way round.

It needs no fit, so that a form can wait for it, and it answers from a few hours.
"""

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from math import inf, nan
from statistics import median, quantiles

from ..engine import Calibration, Channel, Site
from ..engine.intake.clear_sky_model import ClearSky, ClearSkyModel
from ..engine.intake.validation import is_in_range
from ..engine.learning.fits.defects import LARGEST_OFFSET_K
from ..engine.learning.summary import HistorySummary, SummaryEntry
from ..engine.methods.warming import WarmingWatch
from ..engine.physics.sun import HOUR_S

_STEP_S = 300
_LONGEST_HOLD_S = 3 * HOUR_S  # Many sensors do not repeat a value.
_LOWEST_SUN_DEG = 5
_QUANTILES = 50  # The outermost 2 % of the day may be glitches.
_LEAST_NIGHT_S = _LEAST_DAY_S = HOUR_S
_LEAST_ALIKE_DAY_S = 4 * HOUR_S
_ALIKE_K = 0.8  # Two thermometers in the same shade differ by less.
_MILD_C = 15  # The air of a differential signal, which has no thermometer.


class Choice(Enum):
    """What the readings say about the choice of thermometers."""

    SOUND = auto()
    SWAPPED = auto()
    ALIKE = auto()
    """They do not differ by day, beyond their difference at night."""
    UNKNOWN = auto()


def judge_choice(
    readings: Iterable[tuple[float, Channel, float | None]],
    site: Site,
    *,
    differential: bool = False,
) -> Choice:
    """Judge both temperatures, given as Unix time, channel and value, oldest first."""
    model = ClearSkyModel(site)
    moments = [
        _entry(time_s, air_c, difference_k, model.at(time_s, site.elevation or 0, None))
        for time_s, air_c, difference_k in _differences(
            readings, differential=differential
        )
    ]
    day_k = [x.difference_k for x in moments if x.elevation_deg > _LOWEST_SUN_DEG]
    night_k = [x.difference_k for x in moments if x.elevation_deg < 0]
    if (day_s := len(day_k) * _STEP_S) < _LEAST_DAY_S:
        return Choice.UNKNOWN
    has_night = len(night_k) * _STEP_S >= _LEAST_NIGHT_S
    offset_k, doubt_k = (median(night_k), 0) if has_night else (0, LARGEST_OFFSET_K)
    rig = Calibration(offset_k=offset_k)
    watch = WarmingWatch(HistorySummary(), rig)
    for moment in moments:
        watch.advance(moment, rig)
    if watch.is_swapped:
        return Choice.SWAPPED
    low_k, *_, high_k = quantiles(day_k, n=_QUANTILES, method="inclusive")
    cooling_k, warming_k = offset_k - low_k, high_k - offset_k
    if warming_k > _ALIKE_K + doubt_k:
        return Choice.SOUND
    is_alike = max(cooling_k, warming_k) <= _ALIKE_K and day_s >= _LEAST_ALIKE_DAY_S
    return Choice.ALIKE if is_alike else Choice.UNKNOWN


def _entry(
    time_s: float, air_c: float, difference_k: float, sky: ClearSky
) -> SummaryEntry:
    return SummaryEntry(
        time_s,
        _STEP_S,
        sky.sun.elevation_deg,
        sky.sun.azimuth_deg,
        sky.clear.ghi,
        sky.clear.dhi,
        sky.loss_w_m2,
        air_c,
        humidity_percent=nan,
        breeze=nan,
        density_factor=1,
        signal=difference_k,
        slope_k_s=0,
        fouled=0,
    )


def _differences(
    readings: Iterable[tuple[float, Channel, float | None]], *, differential: bool
) -> Iterator[tuple[float, float, float]]:
    """Yield time, air and difference at even steps, so that no hour counts more."""
    held: dict[Channel, tuple[float, float]] = {}
    """Until when each value holds, and the value."""
    due_s = -inf
    for time_s, channel, value in readings:
        flux_s, flux_c = held.get(Channel.FLUX, (-inf, 0))
        air_s, air_c = held.get(Channel.REFERENCE, (-inf, 0))
        if differential:
            air_s, air_c = inf, 0
        while due_s < min(time_s, flux_s, air_s):
            yield due_s, _MILD_C if differential else air_c, flux_c - air_c
            due_s += _STEP_S
        due_s = max(due_s, time_s)
        if value is None or not is_in_range(channel, value):
            held.pop(channel, None)
        else:
            held[channel] = (time_s + _LONGEST_HOLD_S, value)
