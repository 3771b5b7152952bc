"""The files of a pair or a light sensor. None is lost to a change of the settings."""

from collections.abc import Callable
from functools import partial
from math import dist
from typing import NamedTuple

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import UnsupportedStorageVersionError
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from ..engine import LearnedState
from ..engine.learning.known_constants import KnownConstants
from ..engine.learning.state import NewerVersionError, from_json, to_json
from ..storage import DAMAGE, async_set_aside
from .shelf import Content, Shelf

_VERSION = 1
_NEWER = (NewerVersionError, UnsupportedStorageVersionError)
# A corrected location keeps the calibration, but a distant move does not.
_SAME_PLACE_DEG = 1.0


class Owner(NamedTuple):
    """Identifies the rig that a stored file belongs to."""

    sensors: dict[str, list[str]]
    place: tuple[float, float]
    """Latitude and longitude."""

    def matches(self, content: Content) -> bool:
        """Tell if a content is of the same thermometers, at about the same place."""
        stored = content["owner"]
        return dist(self.place, stored["place"]) < _SAME_PLACE_DEG and all(
            # Only the last name counts. An entity id before it may have passed to
            # another thermometer.
            not set(names).isdisjoint(stored["sensors"].get(channel, ())[-1:])
            for channel, names in self.sensors.items()
        )


class WitnessStore:
    """One file of a witness.

    A damaged file is renamed. That of a newer release stays as it is, and another one
    is used in its place. The content of another rig goes on the shelf.
    """

    def __init__(self, hass: HomeAssistant, key: str) -> None:
        self._hass, key = hass, f"{DOMAIN}.{key}"
        self._file, self._stand_in = _file(hass, key), _file(hass, f"{key}.interim")
        self._shelf = Shelf(hass, key)
        self._in_use = self._file
        self.is_current = False
        """Whether the file holds what was read, with the present names of the rig."""

    @property
    def is_newer(self) -> bool:
        """Tell if a newer release has written the file."""
        return self._in_use is self._stand_in

    async def async_sensors(self) -> dict[str, list[str]]:
        """Return the names of the thermometers that the file belongs to, if any."""
        try:
            content = await self._file.async_load()
            return {} if content is None else dict(content["owner"]["sensors"])
        except DAMAGE:
            return {}

    async def async_read[T](
        self, owner: Owner, parse: Callable[[Content], T]
    ) -> T | None:
        """Return what is stored for this rig, if anything."""
        try:
            if (content := await self._in_use.async_load()) is not None:
                parsed = await self._hass.async_add_executor_job(parse, content)
                if owner.matches(content):
                    self.is_current = content["owner"]["sensors"] == owner.sensors
                    return parsed
        except DAMAGE as error:
            if isinstance(error, _NEWER) and not self.is_newer:
                self._in_use = self._stand_in
                return await self.async_read(owner, parse)
            await async_set_aside(
                self._in_use, error, "The calibration is learned anew"
            )
            content = None
        return await self._async_exchange(content, owner.matches, parse)

    async def async_shelve[T](
        self, is_wanted: Callable[[Content], bool], parse: Callable[[Content], T]
    ) -> T | None:
        """Keep a copy of the file, and return an earlier one that is wanted, if any."""
        content = await self._in_use.async_load()
        return await self._async_exchange(content, is_wanted, parse)

    async def _async_exchange[T](
        self,
        content: Content | None,
        is_wanted: Callable[[Content], bool],
        parse: Callable[[Content], T],
    ) -> T | None:
        self.is_current = False
        if (earlier := await self._shelf.async_exchange(content, is_wanted)) is None:
            return None
        try:
            return await self._hass.async_add_executor_job(parse, earlier)
        except DAMAGE:
            return None

    async def async_save(self, content: Content) -> None:
        """Write at once."""
        await self._in_use.async_save(content)

    @callback
    def async_save_soon(self, make_content: Callable[[], Content]) -> None:
        """Write without waiting for it. The content is made in the executor."""
        self._in_use.async_delay_save(make_content)

    async def async_remove(self) -> None:
        """Delete the file, and those beside it."""
        for each in (self._file, self._stand_in, self._shelf):
            await each.async_remove()


def _file(hass: HomeAssistant, key: str) -> Store[Content]:
    return Store(hass, _VERSION, key, atomic_writes=True, serialize_in_event_loop=False)


class LearnedStateStore:
    """Writes the learned state, if it has changed."""

    def __init__(self, hass: HomeAssistant, key: str) -> None:
        self._hass, self.file = hass, WitnessStore(hass, key)
        self._on_disk: LearnedState | None = None

    async def async_load(
        self, owner: Owner, known: KnownConstants | None
    ) -> LearnedState | None:
        """Return the learned state, or None if the rig must be learned again."""
        state = await self.file.async_read(owner, _parse)
        if state is None or state.known in (None, known):
            self._on_disk = state if self.file.is_current else None
            return state

        def is_wanted(content: Content) -> bool:
            given = content["memory"]["known"]
            return owner.matches(content) and given and KnownConstants(**given) == known

        # A wrong constant spoils the fits, and with them the choice of days to keep.
        earlier = await self.file.async_shelve(is_wanted, _parse)
        if earlier is None or not state.continues(earlier):
            return state
        return state.reverted_to(earlier)

    @callback
    def async_save_soon(self, owner: Owner, state: LearnedState) -> None:
        """Write without waiting for it."""
        if state != self._on_disk:
            self.file.async_save_soon(partial(_content, owner, state))
            self._on_disk = None

    async def async_save(self, owner: Owner, state: LearnedState) -> None:
        """Write at once."""
        if state != self._on_disk:
            content = await self._hass.async_add_executor_job(_content, owner, state)
            await self.file.async_save(content)
            self._on_disk = state


def _parse(content: Content) -> LearnedState:
    return from_json(content["memory"])


def _content(owner: Owner, state: LearnedState) -> Content:
    return {"owner": owner._asdict(), "memory": to_json(state)}
