"""Stores the learned state of a pair or a light sensor on disk."""

from collections.abc import Callable
from functools import partial
from math import dist
from typing import Any, NamedTuple

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from ..engine import LearnedState
from ..engine.learning.state import from_json, to_json
from ..engine.physics.sun import HOUR_S
from ..storage import DAMAGE, async_set_aside

_VERSION = 1
# Rare writes wear an SD card less, and a crash loses only hours of learning.
_WRITE_INTERVAL_S = 6 * HOUR_S
# A corrected location keeps the calibration, but a distant move does not.
_SAME_PLACE_DEG = 1.0


class Owner(NamedTuple):
    """Identifies the rig that a stored file belongs to."""

    sensors: dict[str, list[str]]
    place: tuple[float, float]
    """Latitude and longitude."""

    def matches(self, stored: dict[str, Any]) -> bool:
        """Tell if a stored owner has the same thermometers and about the same place."""
        return dist(self.place, stored["place"]) < _SAME_PLACE_DEG and all(
            # Only the last name counts. An entity id before it may have passed to
            # another thermometer.
            not set(names).isdisjoint(stored["sensors"].get(channel, ())[-1:])
            for channel, names in self.sensors.items()
        )


class WitnessStore(Store[dict[str, Any]]):
    """A file for one witness. A damaged file is renamed, and never overwritten."""

    def __init__(self, hass: HomeAssistant, key: str) -> None:
        super().__init__(
            hass,
            _VERSION,
            f"{DOMAIN}.{key}",
            atomic_writes=True,
            serialize_in_event_loop=False,
        )
        self.names_match = False
        """Whether the loaded file has the current names of the thermometers."""

    async def async_sensors(self) -> dict[str, list[str]]:
        """Return the names of the thermometers that the file belongs to, if any."""
        try:
            data = await self.async_load()
            return {} if data is None else dict(data["owner"]["sensors"])
        except DAMAGE:
            return {}

    async def async_read[T](
        self, owner: Owner, parse: Callable[[dict[str, Any]], T]
    ) -> T | None:
        """Return the content, or None if there is none for this rig."""
        try:
            data = await self.async_load()
            if data is None or not owner.matches(data["owner"]):
                return None
            self.names_match = data["owner"]["sensors"] == owner.sensors
            return await self.hass.async_add_executor_job(parse, data)
        except DAMAGE as error:
            await async_set_aside(self, error, "The calibration is learned anew")
            return None


class LearnedStateStore:
    """Saves the learned state about four times a day, and when the station stops."""

    def __init__(self, hass: HomeAssistant, key: str) -> None:
        self._hass = hass
        self._store = WitnessStore(hass, key)
        self._on_disk: tuple[Owner, LearnedState] | None = None
        self._write_at = 0.0

    async def async_load(self, owner: Owner) -> LearnedState | None:
        """Return the learned state, or None if the rig must be learned again."""
        state = await self._store.async_read(
            owner, lambda data: from_json(data["memory"])
        )
        if state is None:
            return None
        if self._store.names_match:
            self._on_disk = (owner, state)
        self._write_at = self._hass.loop.time() + _WRITE_INTERVAL_S
        return state

    @callback
    def async_save_soon(self, owner: Owner, state: LearnedState, *, now: bool) -> None:
        """Write at the next interval, or at shutdown. With `now`, do not wait."""
        time = self._hass.loop.time()
        if now:
            self._write_at = time
        elif self._write_at < time:
            self._write_at = max(time, self._write_at + _WRITE_INTERVAL_S)
        self._store.async_delay_save(
            partial(_data, owner, state), self._write_at - time
        )
        self._on_disk = None

    async def async_save(self, owner: Owner, state: LearnedState) -> None:
        """Write at once, unless nothing has changed."""
        if (owner, state) != self._on_disk:
            data = await self._hass.async_add_executor_job(_data, owner, state)
            await self._store.async_save(data)
            self._on_disk = (owner, state)

    async def async_remove(self) -> None:
        """Delete the file."""
        await self._store.async_remove()


def _data(owner: Owner, state: LearnedState) -> dict[str, Any]:
    return {"owner": owner._asdict(), "memory": to_json(state)}
