"""Picks a pair's readings out of a node's stream."""

from collections.abc import Collection
from datetime import datetime
import time
from typing import Any

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback

from ...engine import TEMPERATURES, Channel
from .. import Reading, ReadingCallback, Values, channels_by_sensor
from ..backlog import Backlog
from ..issues import AMBIGUOUS, REMOVED, UNSUPPORTED_UNIT, SensorIssue
from ..pair_config import PairConfig
from ..units import channel_converter, with_signal
from .node import Node
from .sensors import Directory, Sensor
from .watchdog import Watchdog


class StreamSource:
    """Reads a pair's sensors from an ESPHome node."""

    _deliver: ReadingCallback

    def __init__(self, hass: HomeAssistant, pair: PairConfig, node: Node) -> None:
        self._hass, self._data, self._node = hass, pair.data, node
        self._stored = channels_by_sensor(pair.data)
        self._channels = self._stored
        """The channels, by the names that the node now gives their sensors."""
        self._converters = {c: channel_converter(c, pair.data) for c in Channel}
        self._issues = {
            channel: SensorIssue(hass, pair, channel, name)
            for name, channel in self._stored.items()
        }
        self._backlog = Backlog()
        self._latest: dict[Channel, tuple[Sensor, float | None]] = {}
        self._unclaimed: dict[Sensor, tuple[float | None, bool]] = {}
        """The other sensors' values and whether they are new, until all are listed."""
        self._watchdog = Watchdog()

    @property
    def channels(self) -> Collection[Channel]:
        """Return the channels that have a sensor."""
        return self._stored.values()

    @property
    def has_logged_fault(self) -> bool:
        """Tell if it has logged why readings are missing."""
        return self._node.has_logged_outage or any(x.key for x in self._issues.values())

    def identity(self) -> dict[str, list[str]]:
        """Return each thermometer's name, without the address, which can change."""
        names = {c.value: [f"stream {self._data[c]}"] for c in TEMPERATURES}
        return with_signal(names, self._data)

    def diagnostics(self) -> dict[str, Any]:
        """Return the latest values, and the cause of any outage."""
        return {"outage": self._node.outage} | {
            channel.value: {
                "state": value,
                "unit": sensor.unit,
                "overdue": self._watchdog.is_overdue(channel),
            }
            for channel, (sensor, value) in self._latest.items()
        }

    async def async_history(self, start: datetime, end: datetime) -> list[Reading]:
        """Return the readings since the station started."""
        return await self._backlog.async_readings(self._hass, start, end)

    @callback
    def async_start(self, on_reading: ReadingCallback) -> CALLBACK_TYPE:
        """Deliver every reading, whenever the node can be reached."""
        self._deliver = self._backlog.tee(on_reading)
        return self._node.async_listen(self)

    def on_connected(self) -> None:
        """Forget the values of the last connection."""
        self._unclaimed.clear()

    def on_value(self, sensor: Sensor, value: float | None, *, is_new: bool) -> None:
        """Deliver a value, if it is this pair's and a new reading or a failure."""
        if (channel := self._channels.get(sensor.name)) is None:
            self._unclaimed[sensor] = (value, is_new)
            return
        self._latest[channel] = (sensor, value)
        if (convert := self._converters[channel](sensor.unit)) is None:
            self._lose(channel, UNSUPPORTED_UNIT, unit=str(sensor.unit))
        elif value is None:
            self._report({channel: None})
        else:
            self._issues[channel].async_resolve()
            if is_new:
                self._report({channel: convert(value)})

    def on_listed(self, directory: Directory) -> None:
        """Find the pair's sensors, and report those that are missing or ambiguous."""
        self._channels = {}
        for name, channel in self._stored.items():
            found = [
                sensor
                for sensor in directory.find(name)
                if self._stored.get(sensor.name, channel) is channel
            ]
            if not found:
                self._channels[name] = channel  # It may come back.
                self._lose(channel, REMOVED)
            elif directory.is_ambiguous(name):
                self._lose(channel, AMBIGUOUS)
            else:
                self._channels[found[0].name] = channel
        unclaimed, self._unclaimed = self._unclaimed, {}
        for sensor, (value, is_new) in unclaimed.items():
            if sensor.name in self._channels:
                self.on_value(sensor, value, is_new=is_new)

    def on_ping(self) -> None:
        """Report the sensors that have fallen silent."""
        if overdue := self._watchdog.newly_overdue(time.monotonic()):
            self._deliver(time.time(), dict.fromkeys(overdue))

    def on_lost(self) -> None:
        """Report all of the pair's channels as missing."""
        self._report(dict.fromkeys(self.channels))

    def _lose(self, channel: Channel, issue: str, **placeholders: str) -> None:
        self._issues[channel].async_raise(issue, **placeholders)
        self._report({channel: None})

    def _report(self, values: Values) -> None:
        for channel, value in values.items():
            self._watchdog.feed(channel, time.monotonic(), value)
        self._deliver(time.time(), values)
