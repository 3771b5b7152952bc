"""Keeps the light in one unit.

The light's gain is learned, so any unit will do, but only while it stays the same.
"""

from collections.abc import Iterable
from itertools import takewhile
from statistics import median

from custom_components.virtual_pyranometer.engine import Site
from custom_components.virtual_pyranometer.engine.physics.sun import (
    HOUR_S,
    sun_position,
)

_PREFIXES = {"": 1.0, "m": 1e-3, "k": 1e3, "M": 1e6}
_BASES = {
    "W": "W",
    "W/m²": "W/m²",
    "W/m2": "W/m²",
    "lx": "lx",
    "lux": "lx",
    "V": "V",
    "A": "A",
}
_UNITS = {
    prefix + name: (base, factor)
    for prefix, factor in _PREFIXES.items()
    for name, base in _BASES.items()
}

# Choices. With the sun this high, clouds seldom dim a whole hour a hundredfold.
_LOWEST_SUN_DEG = 10
_DIM_SHARE = 0.01
_FEWEST_HOURS = 4
# A new prefix is a factor of 1000, and the weather may add one of 5 either way.
_PREFIX_RATIOS = (200, 5000)


def factor_between(unit: str, target: str) -> float | None:
    """Return the factor from one unit to another, or None if there is none."""
    base, factor = _UNITS.get(unit, (unit, 1.0))
    target_base, target_factor = _UNITS.get(target, (target, 1.0))
    return factor / target_factor if base == target_base else None


def unit_change_s(readings: Iterable[tuple[float, float]], site: Site) -> float | None:
    """Return about when the readings seem to change their unit, or None.

    It takes Unix times and values, oldest first. Only a change that lasts to the start
    or the end counts, since a dim spell in between is more likely snow.
    """
    peaks: dict[float, float] = {}
    for time_s, value in readings:
        if value > peaks.get(hour_s := time_s - time_s % HOUR_S, 0.0):
            peaks[hour_s] = value
    hours = [
        hour_s
        for hour_s in peaks
        if sun_position(hour_s, site.latitude, site.longitude).elevation_deg
        > _LOWEST_SUN_DEG
    ]
    if len(hours) < 2 * _FEWEST_HOURS:
        return None
    # Not the highest hour, which may be a spike.
    dim_below = _DIM_SHARE * sorted(peaks[at] for at in hours)[-_FEWEST_HOURS]
    bright = median(peaks[at] for at in hours if peaks[at] >= dim_below)
    low, high = _PREFIX_RATIOS
    for ordered in (hours, hours[::-1]):
        dim = list(takewhile(lambda at: peaks[at] < dim_below, ordered))
        if (
            len(dim) >= _FEWEST_HOURS
            and low < bright / median(peaks[at] for at in dim) < high
        ):
            return max(dim[-1], ordered[len(dim)])
    return None
