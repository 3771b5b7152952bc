"""What is special to Home Assistant's history download: hourly means, and the light.

The download lists an entity's means first, on whole UTC hours, and then its states.
Home Assistant stamps a mean with the end of its hour. Up to 2025.10, it used the start.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from datetime import UTC, datetime, timedelta
from heapq import merge
from itertools import filterfalse, groupby, takewhile
from math import inf, sqrt
from operator import itemgetter
from statistics import median

from custom_components.virtual_pyranometer.engine import Site
from custom_components.virtual_pyranometer.engine.physics.sun import (
    HOUR_S,
    solar_day,
    sun_position,
)

from .cells import sort_cells
from .hints import Stamp
from .long_table import LongTable
from .naming import Header
from .sheet import cell_at, quote
from .spool import Spool, Timed
from .units import LARGEST_LIGHT, LIGHT, factor_between

# One state on a whole hour is common: a download begins with the state at its start.
_FEWEST_MEANS = 2
# These three suit the hourly means of level, tilted and shaded rigs.
_WARMING_SUN_DEG = 4  # A lower sun hardly warms an absorber.
_FULL_VOTE_SHARE = 0.01  # A day's vote counts in full from this share of its peak.
# The votes' sum must exceed this many standard deviations of as many coin tosses.
_CLEAR_LEAD = 1.0

# With the sun this high, clouds seldom dim a whole hour a hundredfold.
_LOWEST_SUN_DEG = 10
_DIM_SHARE = 0.01
_FEWEST_HOURS = 4
# A new prefix is a factor of 1000, and the weather may add one of 5 either way.
_PREFIX_RATIOS = (200, 5000)


def own_rows(
    table: LongTable, rows: Iterable[Timed], used: Collection[int]
) -> Iterator[Timed]:
    """Yield the rows of some entities."""
    return (row for row in rows if any(s.at in used for s in table.series_of(row[3])))


def with_centred_means(
    table: LongTable,
    rows: Spool,
    stamp: Stamp | None,
    warmth_of: Callable[[list[Timed]], Mapping[float, float]],
    site: Site,
) -> tuple[Iterable[Timed], str | None]:
    """Return the rows with each hourly mean in the middle of its hour, and a note."""
    reason = "as --hourly-means says"
    if stamp is Stamp.NONE:
        return rows, None
    if not (means := HourlyMeans(rows, table.keys[0].at)).rows:
        return rows, stamp and "it has only states, which --hourly-means does not move"
    if stamp is None:
        stamp = stamp_shown_by(warmth_of(means.rows), site)
        reason = "as sunrise and sunset show"
    if stamp is None:
        stamp = Stamp.END
        reason = (
            "which the readings do not confirm; for a download from Home "
            "Assistant 2025.10 or older, say --hourly-means=start"
        )
    return means.centred(stamp), (
        f"it has {len(means.rows)} hourly means, taken as stamped with the "
        f"{stamp} of their hour, {reason}"
    )


def in_one_light_unit(
    table: LongTable, header: Header, rows: Iterable[Timed], site: Site
) -> Iterator[Timed]:
    """Convert the light to its first unit, or refuse a hidden change of the unit."""
    at, unit_at, (state_at,) = header.names.index(LIGHT), table.unit_at, table.value_at
    first_unit, times_s, values = "", array("d"), array("d")
    for timed in rows:
        time_s, _, row, cells = timed
        is_light = any(series.at == at for series in table.series_of(cells))
        for value, _ in sort_cells([cells[state_at]] * is_light)[0]:
            if abs(value) >= LARGEST_LIGHT:
                continue
            times_s.append(time_s)
            values.append(value)
            if unit_at is None or not (unit := cell_at(cells, unit_at)):
                continue
            first_unit = first_unit or unit
            if (factor := factor_between(unit, first_unit)) is None:
                cause = f"its unit changes from {quote(first_unit)} to {quote(unit)}"
                raise table.sheet.error(row, LIGHT, cause)
            cells[state_at], cells[unit_at] = repr(value * factor), ""
        yield timed
    readings = zip(times_s, values, strict=True)
    is_stated = first_unit or header.unit(at) is not None
    if not is_stated and (since_s := unit_change_s(readings, site)):
        raise header.error(
            LIGHT,
            "its unit seems to change, as between W and kW, around "
            f"{datetime.fromtimestamp(since_s, UTC):%Y-%m-%d %H:%M} UTC; download "
            "only the time before or after that, or if the sensor was just "
            "covered, give its one unit, as in --unit=light=W",
        )


class HourlyMeans:
    """Tells a download's means from its states."""

    def __init__(self, rows: Spool, entity_at: int) -> None:
        self._all_rows = rows
        leading: defaultdict[str, list[Timed]] = defaultdict(list)
        on_hours: list[Timed] = []  # The same rows in order, to read the spool once.
        first_states_s: dict[str, float] = {}
        for row in rows:
            if (entity := row[3][entity_at].strip()) in first_states_s:
                continue
            if row[0] % HOUR_S:
                first_states_s[entity] = row[0]
            else:
                leading[entity].append(row)
                on_hours.append(row)
        # For the row number of each mean, the time of its entity's first state.
        self._states_from_s = {
            number: first_states_s.get(entity, inf)
            for entity, own in leading.items()
            if len({row[0] for row in own}) >= _FEWEST_MEANS
            for _, _, number, _ in own
        }
        self.rows = [row for row in on_hours if row[2] in self._states_from_s]
        """The means, at their stamps."""

    def centred(self, stamp: Stamp) -> Iterable[Timed]:
        """Return all rows sorted by time, with each mean at the middle of its hour.

        A mean is not moved past its own entity's states. It keeps its stamp as its
        text, unless it passes another row, which would put the texts out of order.
        """
        shift_s = stamp.to_middle_s

        def moves(row: Timed) -> bool:
            return row[0] + shift_s < self._states_from_s.get(row[2], -inf)

        fixed_s = array("d", (row[0] for row in filterfalse(moves, self._all_rows)))
        moved: list[Timed] = []
        for time_s, time, number, cells in filter(moves, self.rows):
            early_s, late_s = sorted((time_s, time_s + shift_s))
            passes = bisect_left(fixed_s, early_s) < bisect_right(fixed_s, late_s)
            text = shifted(time, shift_s) if passes else time
            moved.append((time_s + shift_s, text, number, cells))
        return merge(filterfalse(moves, self._all_rows), moved, key=itemgetter(0))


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


def shifted(time: str, shift_s: float) -> str:
    """Return a time in ISO 8601 that is later by so many seconds."""
    return (datetime.fromisoformat(time) + timedelta(seconds=shift_s)).isoformat()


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
