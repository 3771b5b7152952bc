"""The sources of readings: entities, I2C chips and ESPHome event streams."""

from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import datetime
from typing import Any, Protocol

from homeassistant.core import CALLBACK_TYPE

from ..engine import Channel

FINEST_HISTORY_S = 9.5
"""Past readings are thinned to this interval, as the estimator learns no more often.

It is just under 10 s, so that a sensor that reports every 10 s loses no readings.
"""

type Values = Mapping[Any, float | None]
"""Values by a pair's channel, or by another witness's field. None means no value."""

type ReadingCallback = Callable[[float, Values], None]
"""Takes a Unix time, and the values that were read at it."""

type Reading = tuple[float, Any, float | None]
"""A Unix time, a channel or field, and its value."""


class Source(Protocol):
    """Pushes the readings of one witness."""

    @property
    def channels(self) -> Collection[Channel]:
        """Return the channels that have a sensor."""

    @property
    def has_logged_fault(self) -> bool:
        """Tell if it has logged why readings are missing."""

    def identity(self) -> dict[str, list[str]]:
        """Return the names that each thermometer has had, with the latest one last.

        A stored file belongs to a thermometer if the file's last name is among them.
        """

    def diagnostics(self) -> dict[str, Any]:
        """Return the latest values of the sensors."""

    async def async_history(self, start: datetime, end: datetime) -> list[Reading]:
        """Return the past readings that are available, oldest first."""

    def async_start(self, on_reading: ReadingCallback) -> CALLBACK_TYPE:
        """Start to deliver readings, and return the callback that stops it."""


def channels_by_sensor(
    data: Mapping[str, Any], among: Iterable[Channel] = Channel
) -> dict[str, Channel]:
    """Return the channel of each sensor in a pair's data."""
    return {data[channel]: channel for channel in among if channel in data}
