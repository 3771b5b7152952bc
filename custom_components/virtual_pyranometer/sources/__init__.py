"""Where readings come from."""

from collections.abc import Callable, Collection
from typing import Protocol

from homeassistant.core import CALLBACK_TYPE

from ..engine import Channel

type ReadingCallback = Callable[[Channel, float, float | None], None]
"""Takes a channel, a Unix time, and a value in the channel's unit or None."""


class Source(Protocol):
    """Pushes the readings of one pair of thermometers."""

    @property
    def channels(self) -> Collection[Channel]:
        """Return the channels that have a sensor."""

    def async_start(self, on_reading: ReadingCallback) -> CALLBACK_TYPE:
        """Start to deliver readings, and return the callback that stops it."""
