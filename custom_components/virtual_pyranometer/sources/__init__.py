"""Where readings come from."""

from collections.abc import Callable, Collection
from datetime import datetime
from typing import Protocol

from homeassistant.core import CALLBACK_TYPE

from ..engine import Channel

type ReadingCallback = Callable[[Channel, float, float | None], None]
"""Takes a channel, a Unix time, and a value in the channel's unit or None."""

type Reading = tuple[float, Channel, float | None]
"""A Unix time, a channel and its value."""


class Source(Protocol):
    """Pushes the readings of one pair of thermometers."""

    @property
    def channels(self) -> Collection[Channel]:
        """Return the channels that have a sensor."""

    def identity(self) -> dict[str, list[str]]:
        """Return the names of each thermometer. Any one of them identifies it."""

    async def async_history(self, start: datetime, end: datetime) -> list[Reading]:
        """Return the readings of the past that can be had, oldest first."""

    def async_start(self, on_reading: ReadingCallback) -> CALLBACK_TYPE:
        """Start to deliver readings, and return the callback that stops it."""
