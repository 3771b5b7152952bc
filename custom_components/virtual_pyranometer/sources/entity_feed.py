"""Delivers the values of other integrations' entities."""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    EventStateReportedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers.event import (
    async_track_state_change_event,
    async_track_state_report_event,
)

from .history import async_recorded_values
from .issues import UNSUPPORTED_UNIT, SensorIssue
from .pair_config import PairConfig
from .units import UnitError


class EntityFeed[F: str, T]:
    """Reads the entities in some fields of a form, each with that field's reader."""

    def __init__(
        self,
        hass: HomeAssistant,
        config: PairConfig,
        readers: Mapping[F, Callable[[State], T | None]],
    ) -> None:
        self._hass, self._config, self._readers = hass, config, readers
        self._fields = {config.data[f]: f for f in readers if f in config.data}
        self._issues = {
            field: SensorIssue(hass, config, field, entity_id)
            for entity_id, field in self._fields.items()
        }

    @property
    def has_logged_fault(self) -> bool:
        """Tell if it has logged why readings are missing."""
        return any(issue.key for issue in self._issues.values())

    def diagnostics(self) -> dict[str, Any]:
        """Return the entities' states."""
        return {
            str(field): {
                "state": state.state,
                "unit": state.attributes.get(ATTR_UNIT_OF_MEASUREMENT),
                "last_reported": state.last_reported.isoformat(),
            }
            if (state := self._hass.states.get(entity_id))
            else None
            for entity_id, field in self._fields.items()
        }

    async def async_history(
        self, start: datetime, end: datetime
    ) -> list[tuple[float, F, T | None]]:
        """Return the sensors' readings from the recorder."""
        fields = self._fields
        readers = {id_: self._readers[field] for id_, field in fields.items()}
        values = await async_recorded_values(self._hass, readers, start, end)
        return await self._hass.async_add_executor_job(
            list, ((time_s, fields[id_], value) for time_s, id_, value in values)
        )

    @callback
    def async_start(
        self, on_reading: Callable[[float, Mapping[F, T | None]], None]
    ) -> CALLBACK_TYPE:
        """Deliver the present states, and then every report."""
        hass, entity_ids = self._hass, list(self._fields)

        @callback
        def deliver(time_s: float, entity_id: str, state: State | None) -> None:
            field = self._fields[entity_id]
            # Between a rename and the reload, the entity id may be another sensor's.
            if self._config.data.get(field) == entity_id:
                on_reading(time_s, {field: self._read(field, state)})

        @callback
        def on_state(
            event: Event[EventStateChangedData] | Event[EventStateReportedData],
        ) -> None:
            data = event.data
            deliver(event.time_fired_timestamp, data["entity_id"], data["new_state"])

        states = [state for id_ in entity_ids if (state := hass.states.get(id_))]
        for state in sorted(states, key=lambda state: state.last_reported):
            deliver(state.last_reported_timestamp, state.entity_id, state)

        subscriptions = (
            async_track_state_change_event(hass, entity_ids, on_state),
            # A repeated value is a reading too: it confirms that nothing changed.
            async_track_state_report_event(hass, entity_ids, on_state),
        )

        @callback
        def stop() -> None:
            for unsubscribe in subscriptions:
                unsubscribe()

        return stop

    def _read(self, field: F, state: State | None) -> T | None:
        if state is None:
            return None
        try:
            value = self._readers[field](state)
        except UnitError as error:
            self._issues[field].async_raise(UNSUPPORTED_UNIT, unit=str(error))
            return None
        if value is not None:
            self._issues[field].async_resolve()
        return value
