"""Checks a station's weather entity and light sensor, and a panel's power sensor."""

from typing import Any

from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    Platform,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..const import CONF_LIGHT, CONF_POWER_SENSOR, DOMAIN, STATION_ENTITY_FIELDS
from ..sources.units import LIGHT_UNITS, UnitError, light_value, power_value
from .checks import Errors
from .forms import LIGHT_CLASSES

# The start of the unique id of Met.no's entity that follows the home's location.
_MET, _MET_HOME = "met", "home"


def home_weather(hass: HomeAssistant) -> str | None:
    """Return the weather entity that most likely describes the home, if any."""
    registry = er.async_get(hass)

    def rank(entity_id: str) -> tuple[bool, bool, str]:
        known = registry.async_get(entity_id)
        follows_home = (
            known is not None
            and known.platform == _MET
            and known.unique_id.startswith(_MET_HOME)
        )
        return (not follows_home, "home" not in entity_id, entity_id)

    return min(hass.states.async_entity_ids(Platform.WEATHER), key=rank, default=None)


def checked(
    hass: HomeAssistant, fields: dict[str, Any]
) -> tuple[dict[str, Any], Errors]:
    """Return the data to store, and what is wrong with the light sensor chosen."""
    registry = er.async_get(hass)
    # An entity selector accepts registry ids too.
    data = fields | {
        key: er.async_resolve_entity_id(registry, fields[key]) or fields[key]
        for key in STATION_ENTITY_FIELDS
        if key in fields
    }
    if CONF_LIGHT in data and (error := _light_error(hass, data[CONF_LIGHT])):
        return data, {CONF_LIGHT: error}
    return data, {}


def checked_power(
    hass: HomeAssistant, fields: dict[str, Any]
) -> tuple[dict[str, Any], str | None]:
    """Return a panel's data to store, and what is wrong with the sensor chosen."""
    if (chosen := fields.get(CONF_POWER_SENSOR)) is None:
        return fields, None
    registry = er.async_get(hass)
    entity_id = er.async_resolve_entity_id(registry, chosen) or chosen
    registered, state = registry.async_get(entity_id), hass.states.get(entity_id)
    error = None
    if registered and registered.platform == DOMAIN:
        error = "own_sensor"
    elif state:
        try:
            power_value(state)
        except UnitError:
            error = "not_a_power"
    return fields | {CONF_POWER_SENSOR: entity_id}, error


def _light_error(hass: HomeAssistant, entity_id: str) -> str | None:
    """Judge a sensor by all that is known of it. An inverter has no value at night."""
    unit = device_class = None
    if registered := er.async_get(hass).async_get(entity_id):
        if registered.platform == DOMAIN:
            return "own_sensor"
        unit = registered.unit_of_measurement
        device_class = registered.device_class or registered.original_device_class
    if state := hass.states.get(entity_id):
        try:
            light_value(state)
        except UnitError:
            return "not_a_light"
        unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT, unit)
        device_class = state.attributes.get(ATTR_DEVICE_CLASS, device_class)
    fits = unit in (None, *LIGHT_UNITS) and device_class in (None, *LIGHT_CLASSES)
    return None if fits else "not_a_light"
