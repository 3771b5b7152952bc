"""Stores the user's changes to a calibration, so that they can be undone."""

from typing import Any, NamedTuple

from homeassistant.core import HomeAssistant

from ..engine import LearnedState
from ..engine.learning.state import from_json, to_json
from .certificates import MAX_UNDO_STEPS
from .store import Owner, WitnessStore


class Change(NamedTuple):
    """What one action or one press of a button has replaced."""

    certificate: bool
    """Whether it replaced the certificate. `Certificates` keeps the earlier one."""
    learned: LearnedState | None = None
    """The part of the learned state that it replaced."""
    link: str | None = None
    """The same in each log, if one press has changed both a pair and the light."""


class UndoLog:
    """The latest changes, oldest first."""

    def __init__(self, hass: HomeAssistant, key: str, owner: Owner) -> None:
        self._hass, self._owner = hass, owner
        self.file = undo_file(hass, key)
        self._changes: list[Change] = []

    @property
    def latest(self) -> Change | None:
        """Return the change that would be undone next."""
        return self._changes[-1] if self._changes else None

    async def async_load(self) -> None:
        """Load the stored changes, if they belong to this rig."""
        self._changes = await self.file.async_read(self._owner, _parse) or []
        if self._changes and not self.file.is_current:
            await self._async_save()

    async def async_add(self, change: Change) -> None:
        """Note a change."""
        self._changes = [*self._changes, change][-MAX_UNDO_STEPS:]
        await self._async_save()

    async def async_pop(self) -> Change | None:
        """Remove the latest change and return it, or None if there is none."""
        if not self._changes:
            return None
        change = self._changes.pop()
        await self._async_save()
        return change

    async def _async_save(self) -> None:
        changes = await self._hass.async_add_executor_job(_data, self._changes[:])
        await self.file.async_save({"owner": self._owner._asdict(), "changes": changes})


def undo_file(hass: HomeAssistant, key: str) -> WitnessStore:
    """Return the store that holds a pair's changes."""
    return WitnessStore(hass, f"{key}.undo")


def _data(changes: list[Change]) -> list[dict[str, Any]]:
    return [
        {"certificate": certificate, "learned": learned and to_json(learned)}
        | ({"link": link} if link else {})
        for certificate, learned, link in changes
    ]


def _parse(data: dict[str, Any]) -> list[Change]:
    return [
        Change(
            bool(each["certificate"]),
            None if each["learned"] is None else from_json(each["learned"]),
            each.get("link"),
        )
        for each in data["changes"]
    ]
