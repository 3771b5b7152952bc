"""The reports of a weather service."""

from math import inf
from typing import NamedTuple

from ..physics.sun import HOUR_S
from .channels import Channel
from .validation import is_in_range

# Services report at least hourly, and the weather outlasts a short outage.
_LONGEST_AGE_S = 6 * HOUR_S
_STUCK_S = 6 * HOUR_S  # No real report stays the same in every value.


class Weather(NamedTuple):
    """One report. None means that it does not give the value."""

    cloud_percent: float | None = None
    is_raining: bool | None = None
    wind_m_s: float | None = None
    humidity_percent: float | None = None
    pressure_hpa: float | None = None


NO_REPORT = Weather()


class LatestWeather:
    """Keeps the possible values of the latest report, until it is too old."""

    def __init__(self) -> None:
        self._report, self._time_s = NO_REPORT, -inf
        self._changed_s = -inf

    def observe(self, time_s: float, report: Weather) -> None:
        """Take a report at a Unix time."""
        cloud, before = report.cloud_percent, self._report
        self._time_s, self._report = (
            time_s,
            Weather(
                cloud if cloud is not None and 0 <= cloud <= 100 else None,
                report.is_raining,
                _possible(Channel.WIND, report.wind_m_s),
                _possible(Channel.HUMIDITY, report.humidity_percent),
                _possible(Channel.PRESSURE, report.pressure_hpa),
            ),
        )
        if self._report != before:
            self._changed_s = time_s

    @property
    def is_stuck(self) -> bool:
        """Tell if the service has long repeated one report."""
        return self._time_s - self._changed_s > _STUCK_S

    def at(self, now_s: float) -> Weather:
        """Return the report that holds at a Unix time."""
        return self._report if abs(now_s - self._time_s) < _LONGEST_AGE_S else NO_REPORT


def _possible(channel: Channel, value: float | None) -> float | None:
    return value if value is not None and is_in_range(channel, value) else None
