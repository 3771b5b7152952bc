"""Finds the "needs shade" sensors in the target of a trigger or a condition."""

from homeassistant.const import CONF_TARGET, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.automation import DomainSpec
from homeassistant.helpers.target import TargetSelection
from homeassistant.helpers.typing import ConfigType
import voluptuous as vol

from .const import DOMAIN, NEEDS_SHADE

DOMAIN_SPECS = {Platform.BINARY_SENSOR.value: DomainSpec()}


@callback
def async_shade_sensors(hass: HomeAssistant, entity_ids: set[str]) -> set[str]:
    """Return the "needs shade" sensors."""
    registry = er.async_get(hass)
    return {
        entity_id
        for entity_id in entity_ids
        if (entry := registry.async_get(entity_id))
        and (entry.platform, entry.translation_key) == (DOMAIN, NEEDS_SHADE)
    }


@callback
def async_check_target(hass: HomeAssistant, config: ConfigType) -> ConfigType:
    """Refuse any other entity that is named, because it would silently do nothing.

    An entity that is not registered passes. Its surface may be added later.
    """
    named = TargetSelection(config[CONF_TARGET]).entity_ids
    others = named - async_shade_sensors(hass, named)
    if wrong := sorted(filter(er.async_get(hass).async_is_registered, others)):
        raise vol.Invalid(
            f"{wrong[0]} is not a 'Needs shade' sensor. Choose that sensor of the"
            " window, or the window's device"
        )
    return config
