"""Keeps one connection to an ESPHome node, for all pairs that use it."""

import asyncio
import logging
import time
from typing import Protocol

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_URL
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback

from .client import (
    LIST_TIMEOUT_S,
    Address,
    StreamError,
    Trouble,
    UnreachableError,
    async_follow,
)
from .digest import async_store_digest
from .events import Event
from .freshness import Freshness
from .sensors import Directory, Sensor

_LOGGER = logging.getLogger(__name__)

# The wait before reconnecting doubles from the shortest to the longest.
# Recover quickly from a short outage, but retry only once a minute in a long one.
SHORTEST_WAIT_S = 1.0
LONGEST_WAIT_S = 60.0
# A node that does not answer may be asleep, and wake for only 20 s.
LONGEST_UNREACHABLE_WAIT_S = 5.0
_STEADY_S = 60  # A connection that lasted longer resets the wait to the shortest.
# A node that keeps vanishing this soon after it boots is in deep sleep.
_LONGEST_WAKE_S = 600

# The first two pings may arrive before the node has sent all its sensors.
_PINGS_UNTIL_LISTED = 3


class Listener(Protocol):
    """Receives a node's readings, and changes of its connection."""

    def on_connected(self) -> None:
        """Handle the start of a connection."""

    def on_value(self, sensor: Sensor, value: float | None, *, is_new: bool) -> None:
        """Handle a value of any of the node's sensors, which may be an old one."""

    def on_listed(self, directory: Directory) -> None:
        """Handle the complete list of the node's sensors."""

    def on_ping(self) -> None:
        """Handle the sign of life that a node gives every ten seconds."""

    def on_lost(self) -> None:
        """Handle the loss of the connection."""


class Node:
    """One connection, opened for the first listener and closed after the last."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, address: Address
    ) -> None:
        self._hass, self._entry, self._address = hass, entry, address
        self._listeners: list[Listener] = []
        self._task: asyncio.Task[None] | None = None
        self._freshness = Freshness()
        self._forget_connection()
        self._has_returned = False
        self._failures = 0
        """The number of failed connections since the last reading."""
        self.outage: str | None = None
        """Why the node cannot be read, or None if there is no outage."""
        self.has_logged_outage = False

    @callback
    def async_listen(self, listener: Listener) -> CALLBACK_TYPE:
        """Add a listener, and return the callback that removes it."""
        self._listeners.append(listener)
        if self._task is None:
            self._task = self._entry.async_create_background_task(
                self._hass, self._async_stay_connected(), "stream", eager_start=False
            )

        @callback
        def remove() -> None:
            self._listeners.remove(listener)
            if not self._listeners and self._task is not None:
                self._task.cancel()
                self._task = None

        return remove

    async def _async_stay_connected(self) -> None:
        wait_s = SHORTEST_WAIT_S
        while True:
            self._forget_connection()
            opened_s = self._hass.loop.time()
            try:
                await async_follow(self._hass, self._address, self._on_event)
            except StreamError as error:
                self._on_failure(error)
                if error.trouble is Trouble.INVALID_AUTH:
                    wait_s = LONGEST_WAIT_S
                elif self._hass.loop.time() - opened_s > _STEADY_S:
                    wait_s = SHORTEST_WAIT_S
                elif isinstance(error, UnreachableError):
                    wait_s = min(wait_s, LONGEST_UNREACHABLE_WAIT_S)
            await asyncio.sleep(wait_s)
            wait_s = min(2 * wait_s, LONGEST_WAIT_S)

    def _forget_connection(self) -> None:
        # Start a new list of sensors, because the firmware may have changed.
        self._directory = Directory()
        self._pings = 0
        self._is_listed = False
        self._list_grew_s: float | None = None

    def _on_event(self, event: Event) -> None:
        now_s = time.monotonic()
        self._freshness.hear(now_s, event, is_first=self._list_grew_s is None)
        if self._list_grew_s is None:
            self._list_grew_s = now_s
            async_store_digest(self._hass, self._entry, self._address.url)
            for listener in self._listeners:
                listener.on_connected()
        count = len(self._directory.sensors)
        if reading := self._directory.read(event):
            if len(self._directory.sensors) > count:
                self._is_listed, self._list_grew_s = False, now_s
            else:  # A node sends no update until it has listed all its sensors.
                self._end_list()
            self._on_value(*reading)
        elif event.kind == "ping":
            self._pings += 1
            is_quiet = now_s - self._list_grew_s > LIST_TIMEOUT_S
            if self._pings >= _PINGS_UNTIL_LISTED or (count and is_quiet):
                self._end_list()
            for listener in self._listeners:
                listener.on_ping()

    def _end_list(self) -> None:
        if not self._is_listed:
            self._is_listed = True
            for listener in self._listeners:
                listener.on_listed(self._directory)

    def _on_value(self, sensor: Sensor, value: float | None) -> None:
        if self.has_logged_outage:
            _LOGGER.info("%s can be read again", self._address.url)
        self._has_returned |= self.outage is not None
        self._failures, self.outage, self.has_logged_outage = 0, None, False
        if self._directory.is_ambiguous(sensor.name):
            value = None
        is_new = self._freshness.is_new(sensor.name, value)
        for listener in self._listeners:
            listener.on_value(sensor, value, is_new=is_new)

    def _on_failure(self, error: StreamError) -> None:
        self._failures += 1
        async_store_digest(self._hass, self._entry, self._address.url)
        if error.trouble is Trouble.INVALID_AUTH:
            self._entry.async_start_reauth(
                self._hass, data={CONF_URL: self._address.url}
            )
        # One failure is not reported, because Wi-Fi sometimes drops a connection.
        elif self._failures == 1:
            return
        # If a sleeping node does not wake, the pair's fault is logged instead.
        if not self.has_logged_outage and not self._is_asleep(error):
            self.has_logged_outage = True
            _LOGGER.warning("Cannot read %s: %s", self._address.url, error)
        if self.outage is None:
            for listener in self._listeners:
                listener.on_lost()
        self.outage = str(error)

    def _is_asleep(self, error: StreamError) -> bool:
        return (
            isinstance(error, UnreachableError)
            and self._has_returned
            and self._freshness.uptime_s < _LONGEST_WAKE_S
        )
