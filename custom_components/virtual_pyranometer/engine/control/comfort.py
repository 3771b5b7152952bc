"""Whether the sun's heat is wanted: by the season, and by the room."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp
from statistics import fmean
from typing import NamedTuple

from ..physics.sun import DAY_S

_MEMORY_S = 3 * DAY_S  # The time constant of the running mean.
# Heating degree days are counted below a mean of 15 °C. The gap between the two
# thresholds keeps the season from following each spell of weather in spring.
_WARM_ABOVE_C, _HEATING_BELOW_C = 15, 13
# Without a thermometer in the room, a mild hour of the heating season is shaded too.
# These figures, and the margins below, were chosen on the simulated room.
_SHARE_OF_NOW, _MILD_C, _MILD_BAND_K = 0.8, 15.4, 0.5
HOT_DAY_C = 25
"""A day with such a high is a summer day to meteorologists."""

# A room is too warm this far above the set point of its heating.
_MARGIN_K = {"heating": 4.5, "warm": 2, "hot": 0.5}
_COOLED_K = 1
_USUAL_SET_POINT_C = 21
# Beyond these, a set point is a setback or an open valve, and no wish for comfort.
_LOWEST_SET_POINT_C, _HIGHEST_SET_POINT_C = 20, 24
_HIGHEST_LIMIT_C = 26.5


@dataclass(slots=True)
class Season:
    """A running mean of the outdoor temperature. Times are Unix times."""

    mean_c: float
    is_warm: bool
    time_s: float

    @classmethod
    def from_readings(cls, readings: Sequence[tuple[float, float]]) -> "Season":
        """Start from one or more times with their °C, oldest first."""
        mean_c = fmean(celsius for _, celsius in readings)
        is_warm = mean_c > (_WARM_ABOVE_C + _HEATING_BELOW_C) / 2
        season = cls(mean_c, is_warm, readings[0][0])
        for reading in readings:
            season.update(*reading)
        return season

    def update(self, time_s: float, outdoor_c: float) -> None:
        """Take the temperature for the time since the last one."""
        elapsed_s, self.time_s = max(0, time_s - self.time_s), time_s
        self.mean_c += (outdoor_c - self.mean_c) * (1 - exp(-elapsed_s / _MEMORY_S))
        self.is_warm = self.mean_c > (
            _HEATING_BELOW_C if self.is_warm else _WARM_ABOVE_C
        )

    def blend_c(self, outdoor_c: float | None) -> float | None:
        """Return the present temperature, held back a little by the mean."""
        if outdoor_c is None:
            return None
        return _SHARE_OF_NOW * outdoor_c + (1 - _SHARE_OF_NOW) * self.mean_c


class Room(NamedTuple):
    """A room's temperature and set points in °C. None stands for not known."""

    air_c: float | None = None
    heating_c: float | None = None
    cooling_c: float | None = None


class Comfort(NamedTuple):
    """What says whether a room is too warm."""

    is_warm_season: bool
    is_hot_day: bool = False
    room: Room = Room()
    blend_c: float | None = None
    """See `Season.blend_c`."""

    def is_too_warm(self, *, was_too_warm: bool) -> bool:
        """Tell if the sun's heat is unwanted. The room overrules the season."""
        air_c, heating_c, cooling_c = self.room
        if air_c is None:
            is_mild = (self.blend_c or 0) > _MILD_C - _MILD_BAND_K * was_too_warm
            return self.is_warm_season or self.is_hot_day or is_mild
        weather = "warm" if self.is_warm_season else "heating"
        wanted_c = min(
            max(heating_c or _USUAL_SET_POINT_C, _LOWEST_SET_POINT_C),
            _HIGHEST_SET_POINT_C,
        )
        limit_c = wanted_c + _MARGIN_K["hot" if self.is_hot_day else weather]
        if cooling_c is not None:  # Shade before the cooling has to run.
            lowest_c = 0 if heating_c is None else heating_c + _MARGIN_K["warm"]
            limit_c = min(limit_c, max(cooling_c - _COOLED_K, lowest_c))
        return air_c > min(limit_c, _HIGHEST_LIMIT_C) - _COOLED_K * was_too_warm
