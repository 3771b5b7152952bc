"""Judges from past readings whether two thermometers were chosen the right way round.

It needs no fit, so that a form can wait for it, and it answers from a few hours. The
defects that a running station finds need more proof.
"""

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from math import inf
from statistics import median, quantiles

from ..engine import Channel, Site
from ..engine.intake.validation import is_in_range
from ..engine.physics.sun import HOUR_S, sun_position

# All constants here are choices.
_STEP_S = 300
_LONGEST_HOLD_S = 3 * HOUR_S  # Many sensors do not repeat a value.
_LOWEST_SUN_DEG = 5
_QUANTILES = 50  # The outermost 2 % of the day may be glitches.
_LEAST_NIGHT_S = _LEAST_DAY_S = HOUR_S
_LEAST_ALIKE_DAY_S = 4 * HOUR_S
_ALIKE_K = 0.8  # Two thermometers in the same shade differ by less.
_SWAPPED_K = 2.0  # More than rain cools an absorber below the air.
_SWAPPED_RATIO = 2  # Of the cooling by day to the warming.
_LARGEST_OFFSET_K = 2.0  # Allowed for if there is no night to show the offset.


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
    day_k: list[float] = []
    night_k: list[float] = []
    for time_s, difference_k in _differences(readings, differential=differential):
        sun = sun_position(time_s, site.latitude, site.longitude)
        if sun.elevation_deg > _LOWEST_SUN_DEG:
            day_k.append(difference_k)
        elif sun.elevation_deg < 0:
            night_k.append(difference_k)
    if (day_s := len(day_k) * _STEP_S) < _LEAST_DAY_S:
        return Choice.UNKNOWN
    has_night = len(night_k) * _STEP_S >= _LEAST_NIGHT_S
    offset_k, doubt_k = (median(night_k), 0) if has_night else (0, _LARGEST_OFFSET_K)
    low_k, *_, high_k = quantiles(day_k, n=_QUANTILES, method="inclusive")
    cooling_k, warming_k = offset_k - low_k, high_k - offset_k
    if cooling_k > max(_SWAPPED_K + doubt_k, _SWAPPED_RATIO * warming_k):
        return Choice.SWAPPED
    if warming_k > _ALIKE_K + doubt_k:
        return Choice.SOUND
    is_alike = max(cooling_k, warming_k) <= _ALIKE_K and day_s >= _LEAST_ALIKE_DAY_S
    return Choice.ALIKE if is_alike else Choice.UNKNOWN


def _differences(
    readings: Iterable[tuple[float, Channel, float | None]], *, differential: bool
) -> Iterator[tuple[float, float]]:
    """Yield the difference at even steps, so that a busy hour counts no more."""
    held: dict[Channel, tuple[float, float]] = {}
    """Until when each value holds, and the value."""
    due_s = -inf
    for time_s, channel, value in readings:
        flux_s, flux_c = held.get(Channel.FLUX, (-inf, 0))
        air_s, air_c = held.get(Channel.REFERENCE, (-inf, 0))
        if differential:
            air_s, air_c = inf, 0
        while due_s < min(time_s, flux_s, air_s):
            yield due_s, flux_c - air_c
            due_s += _STEP_S
        due_s = max(due_s, time_s)
        if value is None or not is_in_range(channel, value):
            held.pop(channel, None)
        else:
            held[channel] = (time_s + _LONGEST_HOLD_S, value)
