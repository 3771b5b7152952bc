"""Keeps the recent readings of sources that do not go through the recorder."""

from array import array
from collections import deque
from collections.abc import Iterable
from datetime import datetime
from math import inf, isnan, nan

from homeassistant.core import HomeAssistant

from ..engine import Channel
from . import FINEST_HISTORY_S, Reading, ReadingCallback, Values

_FIELDS = 3  # Each reading is stored as a time, a channel and a value.
_READINGS_PER_BLOCK = 1800  # One hour of five sensors, at one reading in 10 s.
_BLOCK_SIZE = _FIELDS * _READINGS_PER_BLOCK
_MAX_BLOCKS = 168  # One week of five sensors, which takes 7 MB.
_CHANNELS = list(Channel)


class Backlog:
    """Holds a reading every 10 s in memory, for calibration against a pyranometer."""

    def __init__(self) -> None:
        self._blocks = deque([array("d")], _MAX_BLOCKS)
        self._kept: dict[Channel, tuple[float, bool]] = {}

    def tee(self, on_reading: ReadingCallback) -> ReadingCallback:
        """Return a callback that keeps the readings, and passes them on."""

        def deliver(time_s: float, values: Values) -> None:
            self._add(time_s, values)
            on_reading(time_s, values)

        return deliver

    def _add(self, time_s: float, values: Values) -> None:
        for channel, value in values.items():
            kept_s, had_value = self._kept.get(channel, (-inf, False))
            if had_value == (value is not None) and (
                abs(time_s - kept_s) < FINEST_HISTORY_S
            ):
                continue
            self._kept[channel] = (time_s, value is not None)
            if len(self._blocks[-1]) >= _BLOCK_SIZE:
                self._blocks.append(array("d"))
            self._blocks[-1].extend(
                (time_s, _CHANNELS.index(channel), nan if value is None else value)
            )

    async def async_readings(
        self, hass: HomeAssistant, start: datetime, end: datetime
    ) -> list[Reading]:
        """Return the readings of a period, oldest first."""
        *full, growing = self._blocks
        return await hass.async_add_executor_job(
            _unpack, [*full, growing[:]], start.timestamp(), end.timestamp()
        )


def _unpack(
    blocks: Iterable[array[float]], start_s: float, end_s: float
) -> list[Reading]:
    readings = [
        (time_s, _CHANNELS[int(at)], None if isnan(value) else value)
        for block in blocks
        for time_s, at, value in zip(
            block[::_FIELDS], block[1::_FIELDS], block[2::_FIELDS], strict=True
        )
        if start_s <= time_s < end_s
    ]
    return sorted(readings, key=lambda reading: reading[0])
