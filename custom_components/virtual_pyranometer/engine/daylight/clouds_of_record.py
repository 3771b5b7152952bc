"""Applies the cloudiness that was recorded at a site to any day of the year."""

from collections import defaultdict
from collections.abc import Iterable

from ..intake.clear_sky_model import ClearSkyModel
from ..intake.settings import Site
from ..physics.sun import solar_days

_YEAR_DAYS = 365.2425  # The mean Gregorian year.
_SLOTS_PER_DAY = 48  # Half hours.
# Below this clear-sky GHI, the clear-sky index is mostly noise.
_LOWEST_CLEAR_GHI_W_M2 = 30
# A day needs data in this many slots of daylight to be used.
_FEWEST_SLOTS = 6
# Missing dates take turns among this many recorded days, for varied weather.
_NEAREST_DAYS = 14
# A higher mean over half an hour is probably an error.
_MAX_CLEAR_SKY_INDEX = 1.2


class RecordedClouds:
    """The clear-sky index of each recorded day, for each half hour of solar time."""

    def __init__(self, site: Site, record: Iterable[tuple[float, float]]) -> None:
        """Take a record of (Unix time, GHI in W/m²) tuples."""
        self._longitude = site.longitude
        sky = ClearSkyModel(site)
        sums: defaultdict[tuple[int, int], list[float]] = defaultdict(lambda: [0, 0])
        for time_s, ghi in record:
            clear = sky.at(time_s, site.elevation or 0.0, None).clear.ghi
            if clear > _LOWEST_CLEAR_GHI_W_M2:
                cell = sums[self._day_and_slot(time_s)]
                cell[0] += max(0.0, ghi)
                cell[1] += clear
        days: defaultdict[int, dict[int, list[float]]] = defaultdict(dict)
        for (day, slot), cell in sums.items():
            days[day][slot] = cell
        self._days = {
            day: slots for day, slots in days.items() if len(slots) >= _FEWEST_SLOTS
        }
        self._substitutes: dict[int, int] = {}
        self.days_in_season = 0
        """How many of the requested days were recorded on the same date."""

    def __len__(self) -> int:
        return len(self._days)

    def index(self, time_s: float) -> float:
        """Return the clear-sky index recorded at this date and time, in any year.

        If the date was not recorded, a date near it is used. If the half hour was not
        recorded, the index of the whole day is used.
        """
        day, slot = self._day_and_slot(time_s)
        if day not in self._substitutes:
            self._substitutes[day] = self._substitute(day)
        slots = self._days[self._substitutes[day]]
        ghi, clear = slots.get(slot) or map(sum, zip(*slots.values(), strict=True))
        return min(_MAX_CLEAR_SKY_INDEX, ghi / clear)

    def _substitute(self, day: int) -> int:
        def days_apart(other: int) -> int:
            half = _YEAR_DAYS / 2
            return round(abs((other - day + half) % _YEAR_DAYS - half))

        nearest = sorted(self._days, key=lambda other: (days_apart(other), -other))
        if not days_apart(nearest[0]):
            self.days_in_season += 1
            return nearest[0]
        return nearest[day % min(_NEAREST_DAYS, len(nearest))]

    def _day_and_slot(self, time_s: float) -> tuple[int, int]:
        days = solar_days(time_s, self._longitude)
        return int(days // 1), int(days % 1 * _SLOTS_PER_DAY)
