"""The recent past of a source whose readings the recorder never sees."""

from array import array
from collections import deque
from collections.abc import Iterable
from datetime import datetime
from math import inf, isnan, nan

from homeassistant.core import HomeAssistant

from ..engine import Channel
from . import FINEST_HISTORY_S, Reading, ReadingCallback, Values

_BLOCK = 3 * 1800  # Numbers: a time, a channel and a value for each reading.
_BLOCKS = 168  # A week of five sensors, in 7 MB.
_CHANNELS = list(Channel)


class Backlog:
    """Keeps a reading every ten seconds in memory, to calibrate against a reference."""

    def __init__(self) -> None:
        self._blocks = deque([array("d")], _BLOCKS)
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
            if len(self._blocks[-1]) >= _BLOCK:
                self._blocks.append(array("d"))
            self._blocks[-1].extend(
                (time_s, _CHANNELS.index(channel), nan if value is None else value)
            )

    async def async_readings(
        self, hass: HomeAssistant, start: datetime, end: datetime
    ) -> list[Reading]:
        """Return those of a period, oldest first."""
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
        for time_s, at, value in zip(block[::3], block[1::3], block[2::3], strict=True)
        if start_s <= time_s < end_s
    ]
    return sorted(readings, key=lambda reading: reading[0])
