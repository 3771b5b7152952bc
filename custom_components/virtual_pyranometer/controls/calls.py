"""Sends our commands, and tells them from those of people and other automations."""

from collections import deque
from collections.abc import Iterable, Mapping
import logging
from typing import Any

from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    CONF_ENTITIES,
    ENTITY_MATCH_ALL,
    SERVICE_TURN_ON,
    Platform,
)
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.helpers import config_validation as cv, target
import voluptuous as vol

from .controller import Call, Controller, ForeignCall

_LOGGER = logging.getLogger(__name__)

EVENT_HOMEKIT = "homekit_state_change"

_CONTEXTS_KEPT = 256  # More than the commands that are under way at once.
_DOMAINS = (Platform.COVER, Platform.CLIMATE)
_SCENE_SERVICES = (SERVICE_TURN_ON, "apply")
_TARGET_SCHEMA = vol.Schema(cv.ENTITY_SERVICE_FIELDS, extra=vol.REMOVE_EXTRA)


class Calls:
    """Remembers the contexts of our latest commands."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._own: deque[str] = deque(maxlen=_CONTEXTS_KEPT)
        self._from_homekit: deque[str] = deque(maxlen=_CONTEXTS_KEPT)

    async def async_send(self, controller: Controller, calls: Iterable[Call]) -> None:
        """Run some actions in turn, and tell the controller and the logbook of each."""
        for call in calls:
            self._own.append((context := Context()).id)
            domain, service = call.action.split(".")
            data = {ATTR_ENTITY_ID: controller.entity_id, **call.data}
            try:
                await self._hass.services.async_call(
                    domain, service, data, blocking=True, context=context
                )
            except Exception as error:  # noqa: BLE001 - A device's code may raise anything.
                _LOGGER.warning(
                    "%s failed on %s: %r", call.action, controller.entity_id, error
                )
                cause = str(error) or type(error).__name__
                controller.log(f"{controller.failure}: {cause}", context)
                controller.note_outcome(call, is_refused=True)
                return
            controller.log(call.message, context)
            controller.note_outcome(call, is_refused=False)

    @callback
    def is_relevant(self, data: Mapping[str, Any]) -> bool:
        """Tell if a call of an action may concern a blind or a thermostat."""
        if data[ATTR_DOMAIN] == Platform.SCENE:
            return data[ATTR_SERVICE] in _SCENE_SERVICES
        return data[ATTR_DOMAIN] in _DOMAINS

    @callback
    def note_homekit(self, event: Event) -> None:
        """Note a command from HomeKit. It names no user, but is a person's."""
        self._from_homekit.append(event.context.id)

    def pass_on(self, event: Event, controllers: Iterable[Controller]) -> bool:
        """Pass someone else's action to the controllers that it targets, if any."""
        if event.context.id in self._own or event.context.parent_id in self._own:
            return False
        domain, service = event.data[ATTR_DOMAIN], event.data[ATTR_SERVICE]
        data = event.data[ATTR_SERVICE_DATA]
        targets = targets_of(self._hass, domain, data)
        if domain == Platform.SCENE:
            scenes = filter(None, map(self._hass.states.get, targets))
            targets = {
                id_
                for scene in scenes
                for id_ in scene.attributes.get(ATTR_ENTITY_ID, ())
            }.union(data.get(CONF_ENTITIES, ()))
        context = event.context
        is_by_person = context.id in self._from_homekit or bool(
            context.user_id and not context.parent_id
        )
        is_scene = domain == Platform.SCENE
        call = ForeignCall(
            event.time_fired_timestamp,
            None if is_scene else service,
            data,
            is_by_person,
        )
        targeted = [each for each in controllers if each.entity_id in targets]
        for controller in targeted:
            controller.note_call(call)
        return bool(targeted)


def targets_of(hass: HomeAssistant, domain: str, data: Mapping[str, Any]) -> set[str]:
    """Return the entities of a domain that an action is for."""
    try:  # The event has the data as it was given.
        selection = target.TargetSelection(valid := _TARGET_SCHEMA(dict(data)))
    except vol.Invalid:
        return set()
    if valid.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL:
        # A target can exclude entities since Home Assistant 2026.12.
        excluded = getattr(target, "async_extract_excluded_entity_ids", None)
        return set(hass.states.async_entity_ids(domain)).difference(
            excluded(hass, selection) if excluded else ()
        )
    selected = target.async_extract_referenced_entity_ids(hass, selection)
    return {
        entity_id
        for entity_id in selected.referenced | selected.indirectly_referenced
        if entity_id.startswith(f"{domain}.")
    }
