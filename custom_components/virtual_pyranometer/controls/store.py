"""Keeps the controllers' states on disk."""

import asyncio
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from homeassistant.core import HomeAssistant, valid_entity_id
from homeassistant.exceptions import UnsupportedStorageVersionError
from homeassistant.helpers.storage import Store

from ..const import DOMAIN, SUBENTRY_BLIND
from ..engine.control import stored
from ..storage import DAMAGE, async_set_aside
from .controller import Controller

_VERSION = 2
_EMPTY: dict[str, Any] = {
    "controllers": [],
    "switched_off": [],
    "has_told_of_seasons": False,
}


class _File(Store[dict[str, Any]]):
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: dict[str, Any]
    ) -> dict[str, Any]:
        if old_major_version > 1:
            return old_data
        items = [_from_version_1(item) for item in old_data["controllers"]]
        return old_data | {"controllers": items, "has_told_of_seasons": False}


def _from_version_1(item: dict[str, Any]) -> dict[str, Any]:
    """Return a controller in today's form. A damaged one is left for the reader."""
    try:
        old = item["state"]
        if item["kind"] == SUBENTRY_BLIND:
            state = stored.blind_from_version_1(old)
            times_s = [old[name] or 0 for name in ("moved_s", "manual_s", "gale_s")]
        else:
            state = stored.thermostat_from_version_1(old)
            times_s = [shift["sent_s"] for shift in old["shifts"]]
        seen_s = max(times_s, default=0) or None
    except DAMAGE:
        return item
    return item | {"state": state, "claims": [], "seen_s": seen_s}


class ControlStore:
    """One file for all stations. It exists only while there is something to keep."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._file = _File(hass, _VERSION, f"{DOMAIN}.controls", atomic_writes=True)
        self._data = self._saved = _EMPTY
        self._writing = asyncio.Lock()
        self._is_read_only = False
        self.has_told_of_seasons = False
        """Whether the owner of a blind that always shades has heard of the seasons."""
        self.is_newer = False
        """Whether a later release has written the file, so that it cannot be read."""

    async def async_load(
        self, kinds: Mapping[str, type[Controller]]
    ) -> tuple[list[Controller], set[str]]:
        """Return the controllers, and the subentries that are switched off.

        What can be read of a damaged file is used, and the file is kept.
        """
        controllers: list[Controller] = []
        switched_off: set[str] = set()
        errors: list[Exception] = []
        try:
            data = await self._file.async_load() or _EMPTY
            for item in data["controllers"]:
                try:
                    controllers.append(self._restore(kinds, item))
                except DAMAGE as error:
                    errors.append(error)
            switched_off = set(map(str, data["switched_off"]))
            self.has_told_of_seasons = bool(data["has_told_of_seasons"])
        except UnsupportedStorageVersionError:
            self.is_newer = True
            return controllers, switched_off
        except DAMAGE as error:
            errors.append(error)
        if errors:
            await self.async_set_aside("damaged", errors)
        else:
            self._data = self._saved = data
        return controllers, switched_off

    def _restore(
        self, kinds: Mapping[str, type[Controller]], item: Mapping[str, Any]
    ) -> Controller:
        if not valid_entity_id(entity_id := item["entity_id"]):
            raise ValueError(f"{entity_id} is no entity id")
        registry_id = item["registry_id"]
        controller = kinds[item["kind"]](
            self._hass, entity_id, None if registry_id is None else str(registry_id)
        )
        controller.restore(item["state"])
        controller.claim_keys = set(map(str, item["claims"]))
        controller.seen_s = item["seen_s"] and float(item["seen_s"])
        return controller

    async def async_set_aside(self, label: str, cause: object) -> None:
        """Keep the file under another name."""
        advice = "Please check the blinds, the thermostats and their switches by hand"
        self._is_read_only = not await async_set_aside(self._file, cause, advice, label)

    def update(
        self, controllers: Iterable[Controller], switched_off: Iterable[str]
    ) -> bool:
        """Take the controllers, and tell if anything has changed."""
        before, self._data = (
            self._data,
            {
                "controllers": [
                    {
                        "kind": controller.kind,
                        "entity_id": controller.entity_id,
                        "registry_id": controller.registry_id,
                        "claims": sorted(controller.claim_keys),
                        "seen_s": controller.seen_s,
                        "state": controller.to_json(),
                    }
                    for controller in controllers
                ],
                "switched_off": sorted(switched_off),
                "has_told_of_seasons": self.has_told_of_seasons,
            },
        )
        return self._data != before

    async def async_save(self) -> None:
        """Write the latest state, unless it is on disk already."""
        async with self._writing:
            if (data := self._data) == self._saved or self._is_read_only:
                return
            if data == _EMPTY:
                with suppress(OSError):  # A failing disk must not hold back a command.
                    await self._file.async_remove()
            else:
                await self._file.async_save(data)
            self._saved = data
