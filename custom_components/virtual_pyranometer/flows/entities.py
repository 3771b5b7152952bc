"""Checks a choice of entities."""

from collections.abc import Collection
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    UnitOfElectricPotential,
)
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from ..engine import Channel
from ..sources.units import UnitError, state_reader
from .checks import Errors, as_differential


def checked(
    hass: HomeAssistant, fields: dict[str, Any], among: Collection[Channel] = Channel
) -> tuple[dict[str, Any], Errors]:
    """Return the data to store, and what is wrong with the entities chosen."""
    registry = er.async_get(hass)
    # An entity selector accepts registry ids too.
    entity_ids = {
        channel: er.async_resolve_entity_id(registry, fields[channel])
        or fields[channel]
        for channel in among
        if channel in fields
    }
    data = fields | {channel.value: id_ for channel, id_ in entity_ids.items()}
    if Channel.FLUX in among and _is_signal(hass.states.get(data[Channel.FLUX])):
        data = as_differential(data)
    errors: Errors = {}
    for channel, entity_id in entity_ids.items():
        registered = registry.async_get(entity_id)
        if registered and registered.platform == DOMAIN:
            errors[channel.value] = "own_sensor"
        elif state := hass.states.get(entity_id):
            try:
                state_reader(channel, data)(state)
            except UnitError:
                errors[channel.value] = "unsupported_unit"
    return data, errors


def _is_signal(state: State | None) -> bool:
    return state is not None and (
        state.attributes.get(ATTR_DEVICE_CLASS) == SensorDeviceClass.TEMPERATURE_DELTA
        or state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) in UnitOfElectricPotential
    )
