"""Readings from other integrations' sensor entities."""

from collections.abc import Collection, Mapping
from datetime import datetime
import logging
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    EventStateReportedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers import entity_registry as er, issue_registry as ir
from homeassistant.helpers.event import (
    async_track_entity_registry_updated_event,
    async_track_state_change_event,
    async_track_state_report_event,
)

from ..const import DOMAIN
from ..engine import TEMPERATURES, Channel
from . import Reading, ReadingCallback
from .history import async_recorded_values
from .units import Signal, UnitError, state_reader

_LOGGER = logging.getLogger(__name__)


def entity_channels(data: Mapping[str, Any]) -> dict[str, Channel]:
    """Return the channel of each entity id in a config entry's data."""
    return {data[channel]: channel for channel in Channel if channel in data}


class EntitySource:
    """Follows the entities that a config entry names, through renames too."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass = hass
        self._entry = entry
        self._channels = entity_channels(entry.data)
        self._readers = {
            channel: state_reader(channel, entry.data) for channel in Channel
        }
        self._with_issue: set[Channel] = set()

    @property
    def channels(self) -> Collection[Channel]:
        """Return the channels that have a sensor."""
        return self._channels.values()

    def identity(self) -> dict[str, list[str]]:
        """Return each thermometer's entity id, and its registry id for renames."""
        registry = er.async_get(self._hass)
        names = {
            channel.value: [entity_id, entry.id]
            if (entry := registry.async_get(entity_id))
            else [entity_id]
            for entity_id, channel in self._channels.items()
            if channel in TEMPERATURES
        }
        if (signal := Signal.of(self._entry.data)) is None:
            return names
        # Any thermometer can give the air; what was learned holds for one scale.
        flux = Channel.FLUX.value
        return {flux: names[flux], "signal": [repr(tuple(signal))]}

    async def async_history(self, start: datetime, end: datetime) -> list[Reading]:
        """Return what the recorder holds of the sensors."""
        channels = self._channels
        readers = {id_: self._readers[channel] for id_, channel in channels.items()}
        values = await async_recorded_values(self._hass, readers, start, end)
        return await self._hass.async_add_executor_job(
            list, ((time_s, channels[id_], value) for time_s, id_, value in values)
        )

    @callback
    def async_start(self, on_reading: ReadingCallback) -> CALLBACK_TYPE:
        """Deliver the present states, and then every report."""
        hass, entity_ids = self._hass, list(self._channels)

        @callback
        def on_state(
            event: Event[EventStateChangedData] | Event[EventStateReportedData],
        ) -> None:
            channel = self._channels[event.data["entity_id"]]
            value = self._read(channel, event.data["new_state"])
            on_reading(channel, event.time_fired_timestamp, value)

        states = [state for id_ in entity_ids if (state := hass.states.get(id_))]
        for state in sorted(states, key=lambda state: state.last_reported):
            channel = self._channels[state.entity_id]
            value = self._read(channel, state)
            on_reading(channel, state.last_reported_timestamp, value)

        subscriptions = (
            async_track_state_change_event(hass, entity_ids, on_state),
            # A repeated value is a reading too: it says that nothing has moved.
            async_track_state_report_event(hass, entity_ids, on_state),
            async_track_entity_registry_updated_event(
                hass, entity_ids, self._on_registry_update
            ),
        )

        @callback
        def stop() -> None:
            for unsubscribe in subscriptions:
                unsubscribe()
            for channel in list(self._with_issue):
                self._clear_issue(channel)

        return stop

    def _read(self, channel: Channel, state: State | None) -> float | None:
        if state is None:
            return None
        try:
            value = self._readers[channel](state)
        except UnitError as error:
            self._raise_issue(channel, "unsupported_unit", unit=str(error))
            return None
        if value is not None and channel in self._with_issue:
            _LOGGER.info("%s can be read again", state.entity_id)
            self._clear_issue(channel)
        return value

    @callback
    def _on_registry_update(
        self, event: Event[er.EventEntityRegistryUpdatedData]
    ) -> None:
        data = event.data
        if data["action"] == "remove" and data["entity_id"] in self._channels:
            self._raise_issue(self._channels[data["entity_id"]], "source_removed")
        elif data["action"] == "update" and (
            channel := self._channels.get(data.get("old_entity_id", ""))
        ):
            self._hass.config_entries.async_update_entry(
                self._entry, data={**self._entry.data, channel.value: data["entity_id"]}
            )

    def _raise_issue(self, channel: Channel, key: str, **placeholders: str) -> None:
        entity_id = self._entry.data[channel]
        if channel not in self._with_issue:
            _LOGGER.warning("Cannot read %s: %s", entity_id, key.replace("_", " "))
        self._with_issue.add(channel)
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            self._issue_id(channel),
            is_fixable=False,
            severity=ir.IssueSeverity.ERROR,
            translation_key=key,
            translation_placeholders={
                "title": self._entry.title,
                "entity_id": entity_id,
                **placeholders,
            },
        )

    def _clear_issue(self, channel: Channel) -> None:
        self._with_issue.discard(channel)
        ir.async_delete_issue(self._hass, DOMAIN, self._issue_id(channel))

    def _issue_id(self, channel: Channel) -> str:
        return f"{self._entry.entry_id}_{channel}"
