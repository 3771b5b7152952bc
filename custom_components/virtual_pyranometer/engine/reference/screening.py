"""Finds faults in a pyranometer's record: a wrong clock, stuck values and shade."""

from typing import NamedTuple

import numpy as np

from ..learning.arrays import Flags, Floats, runs
from ..physics.sun import HOUR_S

_STEPS_PER_RUN = 9  # The usual interval is the median of this many.
_ASSUMED_STEP_S = 60.0  # For a series too short to have an interval.

# The search for a clock shift.
_FURTHEST_SHIFT_S = 14.5 * HOUR_S  # Time zones are up to 14 hours from UTC.
_ZONE_S = 1800  # Nearly all time zones are a multiple of this.
# The grid of the cross-correlation. It bounds time and memory.
_FINEST_STEP_S = 30
_MOST_STEPS = 400_000
_LEAST_NORM = 1e-9  # Prevents a division by zero.

# When a shift is accepted.
_SHORTEST_SHIFT_S = 90  # A smaller shift cannot be told from the rig's own lag.
_SHORTEST_SHIFT_STEPS = 0.6  # In intervals of the pyranometer.
_LEAST_EDGE_CORRELATION = 0.2
_LEAST_CORRELATION_RATIO = 1.5  # Relative to the correlation without a shift.
_SHORTEST_ZONE_SHIFT_S = 2700  # For a record without cloud edges.

# A dead pyranometer repeats one value for this long, and the rig's GHI differs from it
# by this much.
_DEAD_S = 1800
_DEAD_ROWS = 3
_DEAD_CHANGE_W_M2 = 30

# A shaded pyranometer reads less than this share of the rig's GHI for this long.
_SHADED_SHARE = 0.6
_SHADED_S = 900
# The rig has sun above this clear-sky index and this GHI.
_SUNLIT_INDEX = 0.6
_BRIGHT_W_M2 = 150


class Series(NamedTuple):
    """Values by Unix time, oldest first. NaN is a sensor with no value."""

    time_s: Floats
    values: Floats

    @property
    def step_s(self) -> float:
        """Return the usual time between two values."""
        steps = np.diff(self.time_s)
        return float(np.median(steps[steps > 0])) if steps.any() else _ASSUMED_STEP_S

    def steps_around(self, time_s: Floats) -> Floats:
        """Return the usual seconds between two values, around each of some times.

        A sensor's rate may change within a record. An outage is not a change of rate.
        """
        own_s = np.unique(self.time_s)
        steps = np.diff(own_s)
        if not (count := len(steps) // _STEPS_PER_RUN):
            return np.full(len(time_s), self.step_s)
        usual = np.median(steps[: count * _STEPS_PER_RUN].reshape(count, -1), axis=1)
        starts_s = own_s[::_STEPS_PER_RUN][1:count]
        around: Floats = usual[np.searchsorted(starts_s, time_s, side="right")]
        return around

    def at(self, time_s: Floats, within_s: float | Floats) -> Floats:
        """Return the values at other times; NaN where none was taken that near."""
        after = np.clip(np.searchsorted(self.time_s, time_s), 0, len(self.time_s) - 1)
        nearest_s = np.minimum(
            np.abs(self.time_s[after] - time_s),
            np.abs(self.time_s[np.maximum(after - 1, 0)] - time_s),
        )
        return np.where(nearest_s <= within_s, np.interp(time_s, *self), np.nan)


def clock_shift(own: Series, pyranometer: Series) -> float:
    """Return the seconds by which the pyranometer's clock is ahead."""
    span_s = own.time_s[-1] - own.time_s[0]
    step_s = max(_FINEST_STEP_S, own.step_s, span_s / _MOST_STEPS)
    slowest_s = max(step_s, pyranometer.step_s)
    grid = np.arange(own.time_s[0], own.time_s[-1] + step_s, step_s)
    ours, theirs = (each.at(grid, slowest_s) for each in (own, pyranometer))
    reach = min(int(_FURTHEST_SHIFT_S / step_s), len(grid) - 1)

    # Cloud edges give the shift to the minute. The second difference removes the
    # diurnal cycle.
    stride = max(1, round(slowest_s / step_s))
    edges = _cross_correlation(
        _second_differences(ours, stride), _second_differences(theirs, stride), reach
    )
    shift_s = float(edges.argmax() - reach) * step_s
    if edges.max() > _LEAST_EDGE_CORRELATION:
        is_real = abs(shift_s) > max(
            _SHORTEST_SHIFT_S, _SHORTEST_SHIFT_STEPS * pyranometer.step_s
        )
        return (
            shift_s
            if is_real and edges.max() > _LEAST_CORRELATION_RATIO * edges[reach]
            else 0.0
        )
    # Without clouds, only an error of time zone can be found: a rig that is not level
    # also shifts the daily peak.
    shift_s = float(_cross_correlation(ours, theirs, reach).argmax() - reach) * step_s
    if abs(shift_s) < _SHORTEST_ZONE_SHIFT_S:
        return 0.0
    return float(round(shift_s / _ZONE_S) * _ZONE_S)


def dead(time_s: Floats, truth: Floats, own: Floats) -> Flags:
    """Return the rows in which the pyranometer was stuck while the light changed."""
    flags = np.zeros(len(truth), dtype=bool)
    for start, last in runs(np.diff(np.maximum(truth, 1)) == 0):
        rows = slice(start, last + 1)
        # On a dull day, a pyranometer with coarse steps may repeat a value for long.
        # But then it stays close to the rig.
        flags[rows] |= (
            last + 1 - start >= _DEAD_ROWS
            and time_s[last] - time_s[start] >= _DEAD_S
            and np.abs(own[rows] - truth[rows]).max() > _DEAD_CHANGE_W_M2
        )
    return flags


def shaded(time_s: Floats, truth: Floats, own: Floats, clear: Floats) -> Flags:
    """Return the rows in which the pyranometer stayed dark while the rig had sun."""
    sunlit = (own > _SUNLIT_INDEX * clear) & (own > _BRIGHT_W_M2)
    dark = sunlit & (truth < _SHADED_SHARE * own)
    flags = np.zeros(len(truth), dtype=bool)
    # Under a cloud the shadow cannot be seen, so it ends only when both have sun.
    sunlit_rows = np.flatnonzero(sunlit)
    for start, end in runs(dark[sunlit_rows]):
        first, last = sunlit_rows[start], sunlit_rows[end - 1]
        flags[first : last + 1] = (
            end - start > 2 and time_s[last] - time_s[first] >= _SHADED_S
        )
    return flags


def _second_differences(values: Floats, stride: int) -> Floats:
    differences = (
        values[2 * stride :] - 2 * values[stride:-stride] + values[: -2 * stride]
    )
    # The square root keeps one outlier from outweighing a day of clouds.
    rooted: Floats = np.sign(differences) * np.sqrt(np.abs(differences))
    return rooted


def _cross_correlation(ours: Floats, theirs: Floats, reach: int) -> Floats:
    """Return the correlation for each shift of theirs, from −reach to reach steps."""
    size = 1 << (len(ours) + reach + 1).bit_length()
    ours, theirs = np.nan_to_num(ours), np.nan_to_num(theirs)
    spectrum = np.fft.rfft(ours, size).conj() * np.fft.rfft(theirs, size)
    products = np.roll(np.fft.irfft(spectrum, size), reach)[: 2 * reach + 1]
    return products / (
        float(np.linalg.norm(ours) * np.linalg.norm(theirs)) + _LEAST_NORM
    )
