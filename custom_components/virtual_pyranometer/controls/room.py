"""Finds the room of a cover, and reads how warm it is."""

from collections.abc import Callable
from math import inf

from homeassistant.components.climate.const import (
    ATTR_CURRENT_TEMPERATURE,
    ATTR_TARGET_TEMP_HIGH,
    ATTR_TARGET_TEMP_LOW,
    HVACMode,
)
from homeassistant.const import (
    ATTR_AREA_ID,
    ATTR_TEMPERATURE,
    STATE_UNAVAILABLE,
    Platform,
)
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
    target,
)
from homeassistant.util.unit_conversion import TemperatureConverter

from ..engine import Channel
from ..engine.control.attempts import is_within
from ..engine.control.comfort import Room
from ..sources.units import UnitError, state_reader
from .claim import as_number

_LOOK_AGAIN_S = 60  # Searching an area is too slow for every step.
_DROPOUT_S = 360  # A sensor that is gone for less than this moves no blind.
_POSSIBLE_C = (-30, 60)
_read_celsius = state_reader(Channel.REFERENCE, {})


def area_of(hass: HomeAssistant, entity_id: str) -> str | None:
    """Return the id of an entity's area, which may be that of its device."""
    if (entry := er.async_get(hass).async_get(entity_id)) is None:
        return None
    device = dr.async_get(hass).async_get(entry.device_id or "")
    return entry.area_id or (device.area_id if device else None)


class RoomReader:
    """Reads the room of one cover."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._looked_s = -inf
        self._thermometer: str | None = None
        self._thermostats: list[str] = []
        self._last, self._last_s = Room(), -inf
        self.is_late = False
        """Whether the room has a thermometer or a thermostat that gave no value."""

    def read(
        self,
        now_s: float,
        cover_id: str,
        chosen: str | None,
        unshifted: Callable[[str], tuple[float, ...] | None],
    ) -> Room:
        """Return the room. `unshifted` gives set points from before our shift."""
        if not is_within(now_s, self._looked_s, _LOOK_AGAIN_S):
            self._looked_s = now_s
            self._look(cover_id)
        thermometer, thermostats = chosen or self._thermometer, self._thermostats
        if chosen and chosen.startswith(f"{Platform.CLIMATE}."):
            thermometer, thermostats = None, [chosen]
        states = [self._hass.states.get(each) for each in thermostats]
        rooms = [
            self._of_thermostat(state, unshifted(state.entity_id))
            for state in states
            if state and state.state != STATE_UNAVAILABLE
        ]
        measured_c = self._of_thermometer(thermometer) if thermometer else None
        self.is_late = len(rooms) < len(states) or bool(
            thermometer and measured_c is None
        )
        every = zip(Room(measured_c), *rooms, strict=True)
        room = Room(*(next((x for x in each if x is not None), None) for each in every))
        if not self.is_late:
            self._last, self._last_s = room, now_s
        return self._last if is_within(now_s, self._last_s, _DROPOUT_S) else room

    def _look(self, cover_id: str) -> None:
        hass = self._hass
        self._thermometer, self._thermostats = None, []
        if area := ar.async_get(hass).async_get_area(area_of(hass, cover_id) or ""):
            selection = target.TargetSelection({ATTR_AREA_ID: area.id})
            found = target.async_extract_referenced_entity_ids(hass, selection)
            self._thermometer = area.temperature_entity_id
            self._thermostats = sorted(
                each
                for each in found.indirectly_referenced
                if each.startswith(f"{Platform.CLIMATE}.")
            )

    def _of_thermometer(self, entity_id: str) -> float | None:
        state = self._hass.states.get(entity_id)
        try:
            return _if_possible(as_number(state and _read_celsius(state)))
        except UnitError:
            return None

    def _of_thermostat(self, state: State, unshifted: tuple[float, ...] | None) -> Room:
        shown = state.attributes
        keys = (ATTR_TEMPERATURE, ATTR_TARGET_TEMP_LOW, ATTR_TARGET_TEMP_HIGH)
        single, low, high = (shown.get(key) for key in keys)
        if unshifted:
            single, low, high = unshifted[0], unshifted[0], unshifted[-1]
        by_mode: dict[str, tuple[object, object]] = {
            HVACMode.HEAT: (single or low, None),
            HVACMode.AUTO: (single or low, None),
            HVACMode.COOL: (None, single or high),
            HVACMode.HEAT_COOL: (low or single, high or single),
        }
        values = (shown.get(ATTR_CURRENT_TEMPERATURE), *by_mode.get(state.state, ()))
        return Room(*map(self._in_celsius, values))

    def _in_celsius(self, shown: object) -> float | None:
        unit, value = self._hass.config.units.temperature_unit, as_number(shown)
        return _if_possible(value and TemperatureConverter.convert(value, unit, "°C"))


def _if_possible(celsius: float | None) -> float | None:
    low, high = _POSSIBLE_C
    return celsius if celsius is not None and low <= celsius <= high else None
