"""Stays connected to a node, for all the pairs on it."""

import asyncio
from collections.abc import Collection
import logging
from typing import Protocol

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_URL
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback

from .client import Address, StreamError, Trouble, async_follow
from .events import Event
from .sensors import Directory, Sensor

_LOGGER = logging.getLogger(__name__)

SHORTEST_WAIT_S, LONGEST_WAIT_S = 1.0, 60.0
_STEADY_S = 60


class Listener(Protocol):
    """Is told what a node does."""

    def on_value(self, sensor: Sensor, value: float | None) -> None:
        """Take a reading of any of its sensors."""

    def on_listed(self, sensors: Collection[Sensor]) -> None:
        """Take all the sensors that it has."""

    def on_lost(self) -> None:
        """Note that it cannot be reached."""


class Node:
    """One connection, opened for the first listener and closed after the last."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, address: Address
    ) -> None:
        self._hass, self._entry, self._address = hass, entry, address
        self._listeners: list[Listener] = []
        self._task: asyncio.Task[None] | None = None
        self._directory = Directory()
        self._pings = 0
        self._failures = 0
        """Since it last sent a reading."""
        self.outage: str | None = None
        """The cause, while it is lost."""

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
            self._directory, self._pings = Directory(), 0  # The firmware may be new.
            opened_s = self._hass.loop.time()
            try:
                await async_follow(self._hass, self._address, self._on_event)
            except StreamError as error:
                self._on_failure(error)
                if error.trouble is Trouble.INVALID_AUTH:
                    wait_s = LONGEST_WAIT_S
                elif self._hass.loop.time() - opened_s > _STEADY_S:
                    wait_s = SHORTEST_WAIT_S
            await asyncio.sleep(wait_s)
            wait_s = min(2 * wait_s, LONGEST_WAIT_S)

    def _on_event(self, event: Event) -> None:
        if reading := self._directory.read(event):
            if self.outage is not None:
                _LOGGER.info("%s can be read again", self._address.url)
            self._failures, self.outage = 0, None
            for listener in self._listeners:
                listener.on_value(*reading)
        elif event.kind == "ping":
            self._pings += 1
            if self._pings == 3:  # The first two may come before the last sensor.
                for listener in self._listeners:
                    listener.on_listed(self._directory.sensors.values())

    def _on_failure(self, error: StreamError) -> None:
        self._failures += 1
        if error.trouble is Trouble.INVALID_AUTH:
            self._entry.async_start_reauth(
                self._hass, data={CONF_URL: self._address.url}
            )
        elif self._failures == 1:  # Wi-Fi drops a connection now and then.
            return
        if self.outage is None:
            _LOGGER.warning("Cannot read %s: %s", self._address.url, error)
            for listener in self._listeners:
                listener.on_lost()
        self.outage = str(error)
