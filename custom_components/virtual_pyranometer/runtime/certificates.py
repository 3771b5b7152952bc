"""Stores a rig's certificates: its calibrations against a pyranometer."""

from collections.abc import Callable
from typing import Any

from homeassistant.core import HomeAssistant

from ..engine import Certificate
from ..engine.reference.file_format import from_json, to_json
from .store import Owner, WitnessStore

MAX_UNDO_STEPS = 5  # Enough to undo a few mistakes.


class Certificates:
    """The current certificate and a few earlier ones, so that changes can be undone."""

    def __init__(
        self, hass: HomeAssistant, key: str, owner: Owner, on_change: Callable[[], None]
    ) -> None:
        self.file = certificate_file(hass, key)
        self._owner, self._on_change = owner, on_change
        self._stack: list[Certificate | None] = []

    @property
    def current(self) -> Certificate | None:
        """Return the certificate in use, if any."""
        return self._stack[-1] if self._stack else None

    @property
    def can_undo(self) -> bool:
        """Tell if there is an earlier state to go back to."""
        return bool(self._stack)

    async def async_load(self) -> None:
        """Load the stored certificates, if they belong to this rig."""
        self._stack = await self.file.async_read(self._owner, _parse) or []
        if self._stack and not self.file.is_current:
            await self._async_save()

    async def async_apply(self, certificate: Certificate | None) -> bool:
        """Use a certificate, or None for self-calibration. Tell if that is new."""
        if certificate is not None and certificate.rig is None:
            certificate = None
        if certificate == self.current:
            return False
        # One more than the steps, so that the oldest step has one to go back to.
        self._stack = [*self._stack, certificate][-MAX_UNDO_STEPS - 1 :]
        self._on_change()
        await self._async_save()
        return True

    async def async_undo(self) -> bool:
        """Restore the previous certificate, and tell if there was anything to undo."""
        if not self._stack:
            return False
        self._stack.pop()
        self._on_change()
        await self._async_save()
        return True

    async def _async_save(self) -> None:
        stack = [each and to_json(each) for each in self._stack]
        await self.file.async_save({"owner": self._owner._asdict(), "stack": stack})


def certificate_file(hass: HomeAssistant, key: str) -> WitnessStore:
    """Return the store that holds a pair's certificates."""
    return WitnessStore(hass, f"{key}.reference")


def _parse(data: dict[str, Any]) -> list[Certificate | None]:
    stack: list[Certificate | None] = []
    for item in data["stack"]:
        certificate = None if item is None else from_json(item)
        if not isinstance(certificate, Certificate | None):
            raise TypeError("a sensor's calibration")
        stack.append(certificate)
    return stack
