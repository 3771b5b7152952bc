"""Names each chosen entity that is gone, whichever form it was chosen in."""

from datetime import datetime, timedelta

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import (
    CALLBACK_TYPE,
    CoreState,
    Event,
    EventStateChangedData,
    HomeAssistant,
    callback,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import (
    async_track_entity_registry_updated_event,
    async_track_state_change_event,
    async_track_time_interval,
)
from homeassistant.helpers.start import async_at_started
from homeassistant.helpers.sun import is_up

from ..const import CONF_LIGHT, CONF_POWER_SENSOR
from .followed import entity_fields, has_trail, is_registered
from .issues import (
    DISABLED,
    REMOVED,
    SensorIssue,
    async_review_issues,
    parts_of,
    sensor_issues,
)

# An entity without a unique id may only appear with its first value.
_LATEST_APPEARANCE = timedelta(minutes=15)
_TWILIGHT = timedelta(hours=2)  # An inverter may sleep this far into the day.


def loss_of(
    hass: HomeAssistant, issue: SensorIssue, *, is_overdue: bool = False
) -> str | None:
    """Return the translation key of why a chosen entity is gone, if it is.

    One that has never been seen is gone only if it `is_overdue`.
    """
    data, entity_id = issue.part.data, issue.sensor
    if known := er.async_get(hass).async_get(entity_id):
        return DISABLED if known.disabled else None
    if hass.states.get(entity_id) or is_registered(hass, data, entity_id):
        return None
    was_there = has_trail(data, entity_id) or issue.key is not None
    return REMOVED if was_there or is_overdue else None


class LostEntities:
    """Keeps the issues of one station up to date, until it is unloaded."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass, self._entry = hass, entry
        self._issues: list[SensorIssue] = []
        self._subscriptions: list[CALLBACK_TYPE] = []

    @callback
    def async_start(self) -> None:
        """Start to watch. Nothing counts as gone until Home Assistant has started."""
        hass, entry = self._hass, self._entry

        async def on_update(*_: object) -> None:
            if self._subscriptions:
                self._async_follow()

        async_review_issues(hass, entry)
        entry.async_on_unload(self._async_stop)
        entry.async_on_unload(entry.add_update_listener(on_update))
        entry.async_on_unload(async_at_started(hass, self._async_follow))

    @callback
    def _async_stop(self) -> None:
        while self._subscriptions:
            self._subscriptions.pop()()
        async_review_issues(self._hass, self._entry)

    @callback
    def _async_follow(self, _: object = None) -> None:
        """Judge and watch the entities that are chosen now."""
        self._async_stop()
        hass, registry = self._hass, er.async_get(self._hass)
        self._issues = [
            issue
            for part in parts_of(self._entry)
            for issue in sensor_issues(hass, part, entity_fields(part.data))
        ]
        chosen = {issue.sensor for issue in self._issues}
        unregistered = [x for x in chosen if not registry.async_is_registered(x)]
        self._subscriptions = [
            async_track_entity_registry_updated_event(hass, chosen, self._on_registry),
            async_track_state_change_event(hass, unregistered, self._on_state),
        ]
        if any(hass.states.get(x) is None for x in unregistered):
            self._subscriptions.append(
                async_track_time_interval(
                    hass, self._on_overdue, _LATEST_APPEARANCE, cancel_on_shutdown=True
                )
            )
        for issue in self._issues:
            self._async_judge(issue, is_overdue=False)

    @callback
    def _async_judge(self, issue: SensorIssue, *, is_overdue: bool) -> None:
        if self._hass.state is not CoreState.running:
            return
        if key := loss_of(self._hass, issue, is_overdue=is_overdue):
            issue.async_raise(key)
        else:
            issue.async_resolve((REMOVED, DISABLED))

    @callback
    def _on_overdue(self, now: datetime) -> None:
        is_bright = all(is_up(self._hass, now + x) for x in (-_TWILIGHT, _TWILIGHT))
        for issue in self._issues:
            may_sleep = issue.field in (CONF_LIGHT, CONF_POWER_SENSOR)
            self._async_judge(issue, is_overdue=is_bright or not may_sleep)

    @callback
    def _on_registry(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        self._async_follow()
        if event.data["action"] == "remove":  # Its state may linger.
            for issue in self._about(event.data["entity_id"]):
                issue.async_raise(REMOVED)

    @callback
    def _on_state(self, event: Event[EventStateChangedData]) -> None:
        if event.data["old_state"] is None or event.data["new_state"] is None:
            for issue in self._about(event.data["entity_id"]):
                self._async_judge(issue, is_overdue=True)

    def _about(self, entity_id: str) -> list[SensorIssue]:
        return [issue for issue in self._issues if issue.sensor == entity_id]
