"""Checks of a pair's configuration that apply to every source."""

from collections.abc import Mapping
from typing import Any

from homeassistant.const import (
    CONF_LATITUDE,
    CONF_LOCATION,
    CONF_LONGITUDE,
    CONF_SOURCE,
    CONF_URL,
)
from homeassistant.core import HomeAssistant

from ..const import (
    CONF_BUS,
    CONF_COVERED,
    CONF_DIFFERENTIAL,
    CONF_LIGHT,
    CONF_MULTIPLEXER,
    DOMAIN,
    SOURCE_LIGHT,
)
from ..engine import TEMPERATURES, Channel
from ..sources.pair_config import PairConfig, pair_configs

type Errors = dict[str, str]
"""The translation key of the error for each invalid field, or for `base`."""


def pair_errors(data: Mapping[str, Any]) -> Errors:
    """Report a sensor that is chosen twice, and a lone latitude or longitude."""
    errors: Errors = {}
    chosen: set[str] = set()
    for channel in Channel:
        if (sensor := data.get(channel)) in chosen:
            errors[channel.value] = "same_sensor"
        elif sensor is not None:
            chosen.add(sensor)
    location = data.get(CONF_LOCATION, {})
    if (CONF_LATITUDE in location) != (CONF_LONGITUDE in location):
        errors["base"] = "incomplete_location"
    return errors


def as_differential(data: dict[str, Any]) -> dict[str, Any]:
    """Mark the flux sensor as one that reports the temperature difference directly."""
    return data | {CONF_COVERED: data.get(CONF_COVERED, {}) | {CONF_DIFFERENTIAL: True}}


def is_taken(
    hass: HomeAssistant, data: Mapping[str, Any], changing: PairConfig | None
) -> bool:
    """Tell if the thermometers already form a pair, or the light a station alone."""
    return any(
        _sensors(other.data) == _sensors(data)
        for entry in hass.config_entries.async_entries(DOMAIN, include_ignore=False)
        for other in (PairConfig(entry), *pair_configs(entry))
        if changing is None or other.key != changing.key
    )


def _sensors(data: Mapping[str, Any]) -> set[tuple[object, ...]]:
    if data[CONF_SOURCE] == SOURCE_LIGHT:
        return {(data[CONF_LIGHT],)}
    place = [
        data.get(key) for key in (CONF_SOURCE, CONF_URL, CONF_BUS, CONF_MULTIPLEXER)
    ]
    return {(*place, data[channel]) for channel in TEMPERATURES}
