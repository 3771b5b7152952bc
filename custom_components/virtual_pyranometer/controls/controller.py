"""What the controllers of a blind and of a thermostat have in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Any, ClassVar, NamedTuple

from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_NAME,
    EVENT_LOGBOOK_ENTRY,
)
from homeassistant.core import Context, HomeAssistant, State
from homeassistant.helpers import entity_registry as er, issue_registry as ir

from ..const import DOMAIN, NAME
from .claim import Claim, Sunlight


class Call(NamedTuple):
    """An action to run on the device."""

    action: str
    """With its domain."""
    data: Mapping[str, Any]
    message: str
    """For the logbook, once it has succeeded."""
    order: Any = None
    """What the state machine has asked for."""


class ForeignCall(NamedTuple):
    """An action that someone else runs on the device."""

    time_s: float
    service: str | None
    """None stands for a scene."""
    data: Mapping[str, Any]
    is_by_person: bool


class Controller(ABC):
    """Connects one device to its state machine. A device has only one."""

    kind: ClassVar[str]
    domain: ClassVar[str]
    light_threshold: ClassVar[str]
    """The option above which the light counts as strong."""
    failure: ClassVar[str]
    """What the logbook says before an error."""
    memory_s: ClassVar[float]
    """For how long the device may go unwatched, and still be put back."""

    def __init__(
        self, hass: HomeAssistant, entity_id: str, registry_id: str | None
    ) -> None:
        self.hass, self.entity_id, self.registry_id = hass, entity_id, registry_id
        self.claim_keys: set[str] = set()
        """Those of its claims. After a restart, also those that are still to come."""
        self.starting_s: float | None = None
        """When a restart or a reload ended, until all sensors have had a value."""
        self.seen_s: float | None = None
        """About when it was last stepped with work to do."""

    @property
    def state(self) -> State | None:
        """Return the device's state."""
        return self.hass.states.get(self.entity_id)

    def follow_renames(self) -> None:
        """Bring the entity id up to date."""
        registry = er.async_get(self.hass)
        entry = registry.async_get(self.registry_id or "") or registry.async_get(
            self.entity_id
        )
        self.registry_id = entry.id if entry else None
        self.entity_id = entry.entity_id if entry else self.entity_id

    def sunniest(self, claims: Sequence[Claim]) -> tuple[Claim, Sunlight] | None:
        """Return the active claim whose window is furthest above its threshold."""
        suns = {
            claim: claim.sun_for(self.entity_id)
            for claim in claims
            if claim.is_active() is not False
        }

        def surplus_w_m2(item: tuple[Claim, Sunlight]) -> float:
            return float((item[1].w_m2 or 0) - item[0].options[self.light_threshold])

        return max(suns.items(), key=surplus_w_m2, default=None)

    def is_waiting(self, claims: Sequence[Claim], *, is_known: bool = True) -> bool:
        """Tell if a claim or a sensor is late after a restart or a reload."""
        if self.starting_s is None:
            return False
        if (
            is_known
            and len(claims) >= len(self.claim_keys)
            and all(map(self._is_ready, claims))
        ):
            self.starting_s = None
        return self.starting_s is not None

    def _is_ready(self, claim: Claim) -> bool:
        if is_active := claim.is_active():
            return claim.sun_for(self.entity_id).w_m2 is not None
        return is_active is not None

    def report(
        self,
        key: str,
        placeholders: Mapping[str, str] | None,
        *,
        is_persistent: bool = False,
        is_fixable: bool = False,
    ) -> None:
        """Raise a repair issue about the device. None withdraws it."""
        issue_id = f"{key}_{self.registry_id or self.entity_id}"
        if placeholders is None:
            ir.async_delete_issue(self.hass, DOMAIN, issue_id)
            return
        ir.async_create_issue(
            self.hass,
            DOMAIN,
            issue_id,
            is_fixable=is_fixable,
            is_persistent=is_persistent,
            severity=ir.IssueSeverity.ERROR,
            translation_key=key,
            translation_placeholders={"entity_id": self.entity_id, **placeholders},
        )

    def log(self, message: str, context: Context | None = None) -> None:
        """Write to the device's logbook."""
        entry = {ATTR_NAME: NAME, "message": message, ATTR_DOMAIN: self.domain}
        self.hass.bus.async_fire(
            EVENT_LOGBOOK_ENTRY,
            entry | {ATTR_ENTITY_ID: self.entity_id},
            context=context,
        )

    @property
    @abstractmethod
    def reason(self) -> StrEnum:
        """Return why the device is as it is."""

    @property
    @abstractmethod
    def details(self) -> dict[str, Any]:
        """Return the attributes that go with the reason."""

    @property
    @abstractmethod
    def has_work(self) -> bool:
        """Tell if something of ours may still have to be taken back."""

    @abstractmethod
    def step(self, now_s: float, claims: Sequence[Claim]) -> list[Call]:
        """Run the state machine, and return what to send."""

    @abstractmethod
    def note_outcome(self, call: Call, *, is_refused: bool) -> None:
        """Note if one of our actions has raised an error."""

    @abstractmethod
    def note_call(self, call: ForeignCall) -> None:
        """Note someone else's action on the device."""

    @abstractmethod
    def adopt(self, note: str, claim: Claim) -> bool:
        """Take over what a text helper holds, and tell if it held anything."""

    @abstractmethod
    def resume(self) -> None:
        """End the pause after a change by hand."""

    @abstractmethod
    def forget(self) -> None:
        """Give up what is outstanding, because it is too old."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Return the state machine as plain data."""

    @abstractmethod
    def restore(self, data: Mapping[str, Any]) -> None:
        """Take what `to_json` wrote."""

    @abstractmethod
    def close(self) -> None:
        """Clean up, because the controller is no longer needed."""
