"""Finds obstacles that shade the rig: it is dark at the same sun position each day.

A slot is a time of day, as long as one entry.
"""

from dataclasses import replace

import numpy as np

from ...physics.absorber import Absorber
from ...physics.sun import DAY_S
from ..arrays import Flags, Floats, runs
from ..calibration import Calibration
from ..summary import DAY_ENTRY_S, RECENT_DAYS
from ..summary_columns import SummaryColumns

_SECTORS = 180  # 2° of azimuth each.

_SUNNY_INDEX = 0.8  # A slot is sunny above this clear-sky index,
_DARK_INDEX = 0.6  # and dark below this one.
_PRIOR_CLOUDY_SLOTS = 3  # Added to each day, so that a few slots cannot make it clear.
_SUNNY_ON_CLEAR_DAY = 0.95  # The probability that an unshaded slot is sunny then.
_ENOUGH_EVIDENCE = 5.0  # Three clear days, or eight of broken cloud.
_SOME_EVIDENCE = 2.0  # One clear day.
_EDGE_SLOTS = 3  # A shadow has an edge if there is sun within this many slots.
_EDGE_DAY_SHARE = 0.4  # The edge must show on more than this share of the clear days.
_LONG_RUN_SLOTS = 9  # A shorter shadow needs both of its edges.
_MARGIN_DEG = 1.5  # The horizon is set this far above the hidden sun.


def fit_horizon(
    columns: SummaryColumns, calibration: Calibration, absorber: Absorber
) -> Calibration:
    """Return the calibration with both horizons, from the daylight of recent days."""
    columns = columns.where(columns.solar_days > columns.solar_days[-1] - RECENT_DAYS)
    slot_s = max(DAY_ENTRY_S, float(np.median(columns.duration_s)))
    slot = (columns.solar_days % 1 * DAY_S / slot_s).astype(int)
    day = columns.day - columns.day[0]
    index = np.full((day[-1] + 1, int(DAY_S / slot_s) + 1), np.nan)
    index[day, slot] = columns.clear_sky_index(calibration, absorber)
    sunny, dark = index > _SUNNY_INDEX, index < _DARK_INDEX
    # Only the days since a slot last had sun count: the seasons move the shadows.
    dark &= np.cumsum(sunny[::-1], axis=0)[::-1] == 0
    shaded, suspect = _shaded_slots(sunny, dark, ~np.isnan(index))

    horizon = np.array(calibration.horizon_deg or [0.0] * _SECTORS)
    sector = (columns.azimuth_deg / 360 * _SECTORS).astype(int) % _SECTORS
    seen = sunny[day, slot] & ~shaded[slot] & (day >= day[-1] - 1)
    for row in np.flatnonzero(seen & (columns.elevation_deg < horizon[sector])):
        horizon[_swept_sectors(columns, row, slot_s)] = 0
    sure, possible = (each[slot] & dark[day, slot] for each in (shaded, suspect))
    return replace(
        calibration,
        horizon_deg=_raised(horizon, columns, sure, slot_s),
        possible_horizon_deg=_raised(np.zeros(_SECTORS), columns, possible, slot_s),
    )


def _raised(
    horizon: Floats, columns: SummaryColumns, rows: Flags, slot_s: float
) -> tuple[float, ...]:
    """Return a horizon that also hides the sun of some rows."""
    for row in np.flatnonzero(rows):
        swept = _swept_sectors(columns, row, slot_s)
        height_deg = round(columns.elevation_deg[row] + _MARGIN_DEG, 1)
        horizon[swept] = np.maximum(horizon[swept], height_deg)
    return tuple(horizon.tolist()) if horizon.any() else ()


def _shaded_slots(sunny: Flags, dark: Flags, measured: Flags) -> tuple[Flags, Flags]:
    """Return the times of day that are surely shaded, and those that may be.

    Both are dark on sunny days. The first kind also has a fixed edge.
    """
    open_sky = measured & sunny.any(axis=0)
    clear_fraction: Floats = sunny.sum(axis=1) / (
        open_sky.sum(axis=1) + _PRIOR_CLOUDY_SLOTS
    )
    evidence = (dark * -np.log(1 - _SUNNY_ON_CLEAR_DAY * clear_fraction)[:, None]).sum(
        axis=0
    )
    shaded = np.zeros_like(evidence, dtype=bool)
    for start, end in runs(evidence > _ENOUGH_EVIDENCE):
        # Morning fog and afternoon storms also repeat, but not at the same minute.
        enters = (
            sunny[:, max(0, start - _EDGE_SLOTS) : start].any(axis=1) & dark[:, start]
        )
        leaves = sunny[:, end : end + _EDGE_SLOTS].any(axis=1) & dark[:, end - 1]
        needed = max(
            2,
            _EDGE_DAY_SHARE * float(clear_fraction[dark[:, (start + end) // 2]].sum()),
        )
        days = sorted((enters.sum(), leaves.sum()))
        # Short clouds can repeat at one time by chance, but not with both edges.
        short = end - start < _LONG_RUN_SLOTS
        shaded[start:end] = end - start > 2 and days[0 if short else 1] > needed
    return shaded, evidence > _SOME_EVIDENCE


def _swept_sectors(columns: SummaryColumns, row: int, slot_s: float) -> list[int]:
    """Return the sectors that the sun crosses from the entry before to the next."""
    near = slice(max(0, row - 1), row + 2)
    adjacent = np.abs(columns.time_s[near] - columns.time_s[row]) < 2 * slot_s
    here_deg = columns.azimuth_deg[row]
    turn_deg = (columns.azimuth_deg[near][adjacent] - here_deg + 180) % 360 - 180
    first, last = (
        int((here_deg + turn) / 360 * _SECTORS // 1)
        for turn in (turn_deg.min(), turn_deg.max())
    )
    return [sector % _SECTORS for sector in range(first, last + 1)]
