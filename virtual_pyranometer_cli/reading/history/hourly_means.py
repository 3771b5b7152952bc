"""Recognises the hourly means in a history download, and finds the hour of each.

The download lists an entity's means first, on whole UTC hours, and then its states.
Home Assistant stamps a mean with the end of its hour. Up to 2025.10, it used the start.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import groupby
from math import inf, sqrt
from operator import itemgetter

from custom_components.virtual_pyranometer.engine import Site
from custom_components.virtual_pyranometer.engine.physics.sun import (
    HOUR_S,
    solar_day,
    sun_position,
)

from ..hints import Stamp
from ..tables.timeline import Timed

# One state on a whole hour is common: a download begins with the state at its start.
_FEWEST_MEANS = 2
# These three are tuned on the hourly means of level, tilted and shaded rigs.
_WARMING_SUN_DEG = 4  # A lower sun hardly warms an absorber.
_FULL_VOTE_SHARE = 0.01  # A day's vote counts in full from this share of its peak.
# The votes' sum must exceed this many standard deviations of as many coin tosses.
_CLEAR_LEAD = 1.0


class HourlyMeans:
    """Tells a download's means from its states."""

    def __init__(self, rows: Sequence[Timed], entity_at: int) -> None:
        """Take the rows, sorted by time."""
        self._all_rows = rows
        by_entity: defaultdict[str, list[tuple[float, int]]] = defaultdict(list)
        for time_s, _, number, cells in rows:
            by_entity[cells[entity_at].strip()].append((time_s, number))
        # For the row number of each mean, the time of its entity's first state.
        self._states_from_s: dict[int, float] = {}
        for own in by_entity.values():
            first_s = next((time_s for time_s, _ in own if time_s % HOUR_S), inf)
            stamps = {number: time_s for time_s, number in own if time_s < first_s}
            if len(set(stamps.values())) >= _FEWEST_MEANS:
                self._states_from_s |= dict.fromkeys(stamps, first_s)
        self.rows = [row for row in rows if row[2] in self._states_from_s]
        """The means, at their stamps."""

    def centred(self, stamp: Stamp) -> list[Timed]:
        """Return all rows sorted by time, with each mean at the middle of its hour.

        A mean is not moved past its own entity's states. It keeps its stamp as its
        text, unless it passes another row, which would put the texts out of order.
        """
        shift_s = HOUR_S / 2 if stamp is Stamp.START else -HOUR_S / 2
        rows: list[Timed] = []
        moving: list[Timed] = []
        for row in self._all_rows:
            time_s, _, number, _ = row
            moves = time_s + shift_s < self._states_from_s.get(number, -inf)
            (moving if moves else rows).append(row)
        fixed_s = [time_s for time_s, _, _, _ in rows]
        for time_s, time, number, cells in moving:
            early_s, late_s = sorted((time_s, time_s + shift_s))
            passes = bisect_left(fixed_s, early_s) < bisect_right(fixed_s, late_s)
            text = _shifted(time, shift_s) if passes else time
            rows.append((time_s + shift_s, text, number, cells))
        return sorted(rows, key=itemgetter(0))


def stamp_shown_by(warmth: Mapping[float, float], site: Site) -> Stamp | None:
    """Return how the means are stamped, or None if they do not show it clearly.

    `warmth` maps the stamps to the means of anything that follows the light. The last
    stamp before sunrise has seen light only if it starts its hour, and the first stamp
    after sunset only if it ends its hour. A tilt hardly changes that.
    """
    votes = list(_votes_for_start(warmth, site))
    if abs(lead := sum(votes)) <= _CLEAR_LEAD * sqrt(len(votes)):
        return None
    return Stamp.START if lead > 0 else Stamp.END


def _votes_for_start(warmth: Mapping[float, float], site: Site) -> Iterator[float]:
    """Yield a number from -1 to 1 for each day that has a sunrise and a sunset."""

    def is_lit(time_s: float) -> bool:
        sun = sun_position(time_s, site.latitude, site.longitude)
        return sun.elevation_deg > _WARMING_SUN_DEG

    for _, stamps in groupby(
        filter(is_lit, sorted(warmth)), lambda at_s: solar_day(at_s, site.longitude)
    ):
        lit_s = list(stamps)
        dawn_s, dusk_s = lit_s[0] - HOUR_S, lit_s[-1] + HOUR_S
        dark_s = (dawn_s - HOUR_S, dawn_s, dusk_s, dusk_s + HOUR_S)
        if any(time_s not in warmth or is_lit(time_s) for time_s in dark_s):
            continue
        before, dawn, dusk, after = (warmth[time_s] for time_s in dark_s)
        # The peak keeps its sign, so that swapped thermometers vote the same way.
        if peak := max(
            (warmth[at_s] - (before + after) / 2 for at_s in lit_s), key=abs
        ):
            share = ((dawn - before) - (dusk - after)) / peak
            yield max(-1.0, min(1.0, share / _FULL_VOTE_SHARE))


def _shifted(time: str, shift_s: float) -> str:
    return (datetime.fromisoformat(time) + timedelta(seconds=shift_s)).isoformat()
