"""Adds a station, changes its first pair, and sets its options."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryFlow,
    OptionsFlow,
)
from homeassistant.const import CONF_SOURCE, CONF_URL
from homeassistant.core import callback

from .const import (
    DOMAIN,
    NAME,
    SOURCE_ENTITIES,
    SOURCE_LIGHT,
    SOURCE_STREAM,
    STATION_SOURCES,
    SUBENTRY_BLIND,
    SUBENTRY_PAIR,
    SUBENTRY_SURFACE,
    SUBENTRY_THERMOSTAT,
)
from .flows import forms, inputs
from .flows.checks import Errors, pair_errors
from .flows.control import BlindFlow, ThermostatFlow
from .flows.help import help_link
from .flows.mistakes import first_mistake
from .flows.pair import PairFlow
from .flows.steps import PairSteps
from .flows.stream import async_ask_node
from .flows.surface import SurfaceFlow
from .sources.pair_config import PairConfig, free_name, pair_configs


class PyranometerConfigFlow(PairSteps[ConfigFlowResult], ConfigFlow, domain=DOMAIN):
    """Creates, reconfigures and reauthenticates a station."""

    VERSION = 1
    MINOR_VERSION = 2

    station_inputs = forms.STATION_INPUTS
    last_section = forms.LOCATION
    _refusing_url: str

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
        return {
            SUBENTRY_SURFACE: SurfaceFlow,
            SUBENTRY_BLIND: BlindFlow,
            SUBENTRY_THERMOSTAT: ThermostatFlow,
            SUBENTRY_PAIR: PairFlow,
        }

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask where the readings come from."""
        return self.show_sources("user", STATION_SOURCES)

    async def async_step_light(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Choose a light sensor or an inverter, for a station without thermometers."""
        errors: Errors = {}
        fields = forms.LIGHT_ALONE | self.last_section
        # This form has a text that warns of the entities that go with the thermometers.
        has_pair = self.changing and self.changing.data[CONF_SOURCE] != SOURCE_LIGHT
        step_id = "light_only" if has_pair else SOURCE_LIGHT
        if user_input is not None:
            if rejection := self._rejection(step_id, fields, user_input):
                return rejection
            data, errors = inputs.checked(self.hass, user_input)
            if not (errors := errors | pair_errors(data)):
                return self._finish({CONF_SOURCE: SOURCE_LIGHT, **data})
        suggested = user_input or self._current(SOURCE_LIGHT)
        return self._form(step_id, fields, suggested, errors)

    async_step_light_only = async_step_light

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Change the sensors, their source or the location."""
        pair = PairConfig(self._get_reconfigure_entry())
        self.start_changing(pair)
        if pair.data[CONF_SOURCE] != SOURCE_ENTITIES or (
            user_input and user_input.pop(forms.OTHER_SOURCE, False)
        ):
            return await self.async_step_source()
        return await self.async_entities_form(
            "reconfigure", user_input, forms.OTHER_SOURCE_FIELD
        )

    async def async_step_source(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the new source of the readings."""
        return self.show_sources("source", STATION_SOURCES)

    async def async_step_reauth(
        self, entry_data: Mapping[str, Any]
    ) -> ConfigFlowResult:
        """Handle a node that rejected its login. Any pair may use that node."""
        self._refusing_url = entry_data[CONF_URL]
        return await self.async_step_reauth_confirm()

    async def async_step_reauth_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the login, and store it for every pair that uses the node."""
        entry, url = self._get_reauth_entry(), self._refusing_url
        errors: dict[str, str] = {}
        if user_input is not None:
            login = dict.fromkeys(forms.LOGIN_KEYS, "") | user_input
            _, errors = await async_ask_node(self.hass, {CONF_URL: url, **login})
            if not errors:
                changed = [
                    pair.async_update(self.hass, login)
                    for pair in pair_configs(entry)
                    if pair.data[CONF_SOURCE] == SOURCE_STREAM
                    and pair.data[CONF_URL] == url
                ]
                # A changed entry is reloaded by its update listener.
                if not any(changed):
                    self.hass.config_entries.async_schedule_reload(entry.entry_id)
                return self.async_abort(reason="reauth_successful")
        return self.async_show_form(
            step_id="reauth_confirm",
            data_schema=forms.LOGIN_SCHEMA,
            description_placeholders={CONF_URL: url} | help_link(self.hass, "esphome"),
            errors=errors,
        )

    def store(self, data: dict[str, Any]) -> ConfigFlowResult:
        """Create or change the station."""
        if self.source == SOURCE_RECONFIGURE:
            entry = self._get_reconfigure_entry()
            # An entry that failed to start has no listener that would reload it.
            if not entry.update_listeners:
                return self.async_update_reload_and_abort(entry, data=data)
            return self.async_update_and_abort(entry, data=data)
        # With a unique title, Home Assistant need not append "_2" to entity ids.
        title = free_name(
            lambda number: f"{NAME} {number}" if number > 1 else NAME,
            (entry.title for entry in self._async_current_entries()),
        )
        return self.async_create_entry(title=title, data=data)


class PyranometerOptionsFlow(OptionsFlow):
    """Sets the method, and the constants that the user knows."""

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the options form, or save it."""
        schema = forms.OPTIONS_SCHEMA
        mistake = first_mistake(self.hass, schema.schema, user_input or {}, None)
        if user_input is not None and mistake is None:
            return self.async_create_entry(data=user_input)
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(
                schema, user_input or self.config_entry.options
            ),
            errors=mistake.errors if mistake else None,
            description_placeholders=help_link(self.hass, "options")
            | dict(mistake.placeholders if mistake else {}),
        )
