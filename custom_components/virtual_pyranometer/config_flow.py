"""Adds a station, changes its sensors, and sets its options."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryFlow,
    OptionsFlow,
)
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    CONF_LATITUDE,
    CONF_LOCATION,
    CONF_LONGITUDE,
    CONF_SOURCE,
    UnitOfElectricPotential,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from .const import (
    CONF_COVERED,
    CONF_DIFFERENTIAL,
    DOMAIN,
    NAME,
    SOURCE_ENTITIES,
    SUBENTRY_SURFACE,
)
from .engine import TEMPERATURES, Channel
from .forms import ENTITIES_SCHEMA, OPTIONS_SCHEMA
from .sources.units import UnitError, state_reader
from .surface_flow import SurfaceFlow


class PyranometerConfigFlow(ConfigFlow, domain=DOMAIN):
    """Pairs two thermometers."""

    VERSION = 1
    MINOR_VERSION = 1

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> PyranometerOptionsFlow:
        """Return the options flow."""
        return PyranometerOptionsFlow()

    @classmethod
    @callback
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        """Return what can be added to a station."""
        return {SUBENTRY_SURFACE: SurfaceFlow}

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask where the readings come from."""
        return self.async_show_menu(step_id="user", menu_options=[SOURCE_ENTITIES])

    async def async_step_entities(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Choose among the sensors that Home Assistant already has."""
        return self._entities_form(SOURCE_ENTITIES, user_input, {})

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Change the sensors or the location."""
        current = self._get_reconfigure_entry().data
        return self._entities_form("reconfigure", user_input, current)

    def _entities_form(
        self,
        step_id: str,
        user_input: dict[str, Any] | None,
        suggested: Mapping[str, Any],
    ) -> ConfigFlowResult:
        errors: dict[str, str] = {}
        if user_input is not None:
            data = _with_signal(self.hass, _with_entity_ids(self.hass, user_input))
            if not (errors := _entity_errors(self.hass, data)):
                return self._finish({CONF_SOURCE: SOURCE_ENTITIES, **data})
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(
                ENTITIES_SCHEMA, user_input or suggested
            ),
            errors=errors,
        )

    def _finish(self, data: dict[str, Any]) -> ConfigFlowResult:
        reference, flux = (data[channel] for channel in TEMPERATURES)
        for pair in ((reference, flux), (flux, reference)):
            self._async_abort_entries_match(dict(zip(TEMPERATURES, pair, strict=True)))
        if self.source == SOURCE_RECONFIGURE:
            entry = self._get_reconfigure_entry()
            if not entry.update_listeners:  # It failed to start, so nothing reloads it.
                return self.async_update_reload_and_abort(entry, data=data)
            return self.async_update_and_abort(entry, data=data)
        return self.async_create_entry(title=self._free_title(), data=data)

    def _free_title(self) -> str:
        """Return a numbered title, so that entity ids keep their endings."""
        taken = {entry.title for entry in self._async_current_entries()}
        titles = (f"{NAME} {number}" if number > 1 else NAME for number in count(1))
        return next(title for title in titles if title not in taken)


class PyranometerOptionsFlow(OptionsFlow):
    """Sets the method, and the constants that the user knows."""

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the one form."""
        if user_input is not None:
            return self.async_create_entry(data=user_input)
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(
                OPTIONS_SCHEMA, self.config_entry.options
            ),
        )


def _with_entity_ids(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    """Resolve registry ids, which an entity selector accepts too."""
    registry = er.async_get(hass)
    return data | {
        channel.value: er.async_resolve_entity_id(registry, data[channel])
        or data[channel]
        for channel in Channel
        if channel in data
    }


def _with_signal(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    """Mark a flux sensor as differential if it can be nothing else."""
    if (state := hass.states.get(data[Channel.FLUX])) and (
        state.attributes.get(ATTR_DEVICE_CLASS) == SensorDeviceClass.TEMPERATURE_DELTA
        or state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) in UnitOfElectricPotential
    ):
        return data | {
            CONF_COVERED: data.get(CONF_COVERED, {}) | {CONF_DIFFERENTIAL: True}
        }
    return data


def _entity_errors(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, str]:
    errors: dict[str, str] = {}
    registry = er.async_get(hass)
    chosen: set[str] = set()
    for channel in Channel:
        if (entity_id := data.get(channel)) is None:
            continue
        registered = registry.async_get(entity_id)
        if entity_id in chosen:
            errors[channel.value] = "same_sensor"
        elif registered and registered.platform == DOMAIN:
            errors[channel.value] = "own_sensor"
        elif state := hass.states.get(entity_id):
            try:
                state_reader(channel, data)(state)
            except UnitError:
                errors[channel.value] = "unsupported_unit"
        chosen.add(entity_id)
    location = data.get(CONF_LOCATION, {})
    if (CONF_LATITUDE in location) != (CONF_LONGITUDE in location):
        errors["base"] = "incomplete_location"
    return errors
