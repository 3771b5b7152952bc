"""Where readings come from."""

from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import datetime
from typing import Any, Protocol

from homeassistant.core import CALLBACK_TYPE

from ..engine import Channel

FINEST_HISTORY_S = 9.5
"""The past is thinned to this, as the estimator learns no more often."""

type Values = Mapping[Channel, float | None]
"""In each channel's unit. None says that the sensor has no value."""

type ReadingCallback = Callable[[float, Values], None]
"""Takes a Unix time, and the values that were read at it."""

type Reading = tuple[float, Channel, float | None]
"""A Unix time, a channel and its value."""


class Source(Protocol):
    """Pushes the readings of one pair of thermometers."""

    @property
    def channels(self) -> Collection[Channel]:
        """Return the channels that have a sensor."""

    @property
    def has_complained(self) -> bool:
        """Tell if it has logged why readings are missing."""

    def identity(self) -> dict[str, list[str]]:
        """Return the names of each thermometer. Any one of them identifies it."""

    def diagnostics(self) -> dict[str, Any]:
        """Return what the sensors said last."""

    async def async_history(self, start: datetime, end: datetime) -> list[Reading]:
        """Return the readings of the past that can be had, oldest first."""

    def async_start(self, on_reading: ReadingCallback) -> CALLBACK_TYPE:
        """Start to deliver readings, and return the callback that stops it."""


def channels_by_sensor(
    data: Mapping[str, Any], among: Iterable[Channel] = Channel
) -> dict[str, Channel]:
    """Return the channel of each sensor that a pair's data names."""
    return {data[channel]: channel for channel in among if channel in data}
