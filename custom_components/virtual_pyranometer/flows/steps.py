"""The steps that set up a pair, shared by the config flow and the subentry flow."""

from collections.abc import Container, Mapping
from typing import Any

from homeassistant.const import CONF_PASSWORD, CONF_SOURCE
from homeassistant.data_entry_flow import FlowHandler, FlowResult

from ..const import (
    CONF_BUS,
    CONF_WEATHER,
    SOURCE_ENTITIES,
    SOURCE_I2C,
    SOURCE_LIGHT,
    SOURCE_STREAM,
)
from ..engine import TEMPERATURES, Channel
from ..sources.followed import async_update_entity_ids, with_trails
from ..sources.i2c.bme280 import Found
from ..sources.i2c.bus import bus_numbers
from ..sources.pair_config import PairConfig, swapped
from ..sources.units import Signal
from . import entities, forms, history, i2c, inputs, stream
from .checks import Errors, is_taken, pair_errors
from .choice import Choice
from .help import help_link
from .mistakes import first_mistake, with_open_sections

_HELP_TOPICS = {
    SOURCE_I2C: "i2c",
    "chips": "i2c",
    SOURCE_STREAM: "esphome",
    SOURCE_LIGHT: "light",
    "light_only": "light",
}


class PairSteps[ResultT: FlowResult[Any, Any]](FlowHandler[Any, ResultT, Any]):
    """The forms of each source, which produce a pair's data."""

    station_inputs: forms.Fields
    """The fields for what all pairs share, which only a station's own forms have."""
    last_section: forms.Fields
    changing: PairConfig | None = None
    """The pair that is being reconfigured."""

    _connection: dict[str, Any]
    _chips: list[Found]
    _sensors: stream.Sensors
    _doubted: dict[str, Any]
    """A choice of entities that their history speaks against."""

    def store(self, data: dict[str, Any]) -> ResultT:
        """Finish the flow with a pair that has passed all checks."""
        raise NotImplementedError

    def station_data(self, data: dict[str, Any]) -> Mapping[str, Any]:
        """Return the data of the station that a pair with this data is in."""
        return data

    def show_sources(self, step_id: str, sources: Container[str]) -> ResultT:
        """Ask where the readings come from."""
        return self.async_show_menu(
            step_id=step_id,
            menu_options=sources,
            description_placeholders=help_link(self.hass, "sources"),
        )

    def start_changing(self, pair: PairConfig) -> None:
        """Reconfigure a pair, instead of adding one."""
        # Nothing follows renames while all stations are disabled.
        async_update_entity_ids(self.hass)
        self.changing = pair

    async def async_step_entities(
        self, user_input: dict[str, Any] | None = None
    ) -> ResultT:
        """Choose among the sensors that Home Assistant already has."""
        return await self.async_entities_form(SOURCE_ENTITIES, user_input, {})

    async def async_entities_form(
        self, step_id: str, user_input: dict[str, Any] | None, more: forms.Fields
    ) -> ResultT:
        """Show the form for entities, or check and store its input."""
        errors: Errors = {}
        fields = self._entity_fields | more
        if user_input is not None:
            if rejection := self._rejection(step_id, fields, user_input):
                return rejection
            data, of_inputs = inputs.checked(self.hass, user_input)
            data, errors = entities.checked(self.hass, data)
            if not (errors := of_inputs | errors | pair_errors(data)):
                return await self._async_check({CONF_SOURCE: SOURCE_ENTITIES, **data})
        suggested = user_input or self._current(SOURCE_ENTITIES)
        return self._form(step_id, fields, suggested, errors)

    @property
    def _entity_fields(self) -> forms.Fields:
        return forms.ENTITIES | self.station_inputs | forms.COVERED | self.last_section

    async def _async_check(self, data: dict[str, Any]) -> ResultT:
        """Finish, unless new thermometers have a history that speaks against them."""
        before = self._current(SOURCE_ENTITIES)
        is_new = Signal.of(data) != Signal.of(before) or any(
            data[channel] != before.get(channel) for channel in TEMPERATURES
        )
        if is_new and not is_taken(self.hass, data, self.changing):
            self._doubted = data
            match await history.async_judge(self.hass, data, self.station_data(data)):
                case Choice.SWAPPED if Signal.of(data):
                    return await self.async_step_reversed()
                case Choice.SWAPPED:
                    return await self.async_step_swapped()
                case Choice.ALIKE:
                    return await self.async_step_alike()
        return self._finish(data)

    async def async_step_swapped(self, _: None = None) -> ResultT:
        """Offer to swap the thermometers."""
        return self._doubt("swapped", ["swap", "keep", "choose_again"])

    async def async_step_reversed(self, _: None = None) -> ResultT:
        """Offer to reverse the sign of a difference."""
        return self._doubt("reversed", ["swap", "keep", "choose_again"])

    async def async_step_alike(self, _: None = None) -> ResultT:
        """Say that the thermometers never differ by day."""
        return self._doubt("alike", ["keep", "choose_again"])

    async def async_step_swap(self, _: None = None) -> ResultT:
        """Finish with the thermometers the other way round."""
        return self._finish(swapped(self._doubted))

    async def async_step_keep(self, _: None = None) -> ResultT:
        """Finish with the thermometers as they were chosen."""
        return self._finish(self._doubted)

    async def async_step_choose_again(self, _: None = None) -> ResultT:
        """Go back to the form, with all that was entered."""
        return self._form(SOURCE_ENTITIES, self._entity_fields, self._doubted, {})

    def _doubt(self, step_id: str, options: list[str]) -> ResultT:
        # Two thermometers often have the same name, so the ids are shown.
        names = {channel.value: self._doubted[channel] for channel in TEMPERATURES}
        return self.async_show_menu(
            step_id=step_id,
            menu_options=options,
            description_placeholders=names | help_link(self.hass, "check"),
        )

    async def async_step_i2c(self, user_input: dict[str, Any] | None = None) -> ResultT:
        """Choose a bus, and look for chips on it."""
        errors: Errors = {}
        placeholders: dict[str, str] = {}
        if user_input is not None:
            self._connection = i2c.wiring_of(user_input)
            self._chips, errors, placeholders = await i2c.async_find_chips(
                self.hass, self._connection
            )
            if not errors:
                return await self.async_step_chips()
        buses = await self.hass.async_add_executor_job(bus_numbers)
        suggested = user_input or i2c.wiring_fields(self._current(SOURCE_I2C))
        fields = i2c.bus_fields(buses, suggested.get(CONF_BUS))
        return self._form(SOURCE_I2C, fields, suggested, errors, placeholders)

    async def async_step_chips(
        self, user_input: dict[str, Any] | None = None
    ) -> ResultT:
        """Choose the reference and the flux thermometer among the chips."""
        errors: Errors = {}
        fields = i2c.chip_fields(self.hass, self._chips)
        fields |= self.station_inputs | self.last_section
        if user_input is not None:
            if rejection := self._rejection("chips", fields, user_input):
                return rejection
            data, of_inputs = inputs.checked(self.hass, user_input)
            data, errors = i2c.checked(self.hass, self._chips, data)
            if not (errors := of_inputs | errors | pair_errors(data)):
                return self._finish(
                    {CONF_SOURCE: SOURCE_I2C, **self._connection, **data}
                )
        return self._form(
            "chips", fields, user_input or self._current(SOURCE_I2C), errors
        )

    async def async_step_esphome_stream(
        self, user_input: dict[str, Any] | None = None
    ) -> ResultT:
        """Connect to a node, and list its sensors."""
        errors: Errors = {}
        current = self._current(SOURCE_STREAM)
        if user_input is not None:
            self._connection, errors = stream.address_of(user_input, current)
            if not errors:
                self._sensors, errors = await stream.async_ask_node(
                    self.hass, self._connection
                )
            if not errors:
                return await self.async_step_sensors()
        # A stored password is never sent back to a browser.
        suggested = user_input or {**current, CONF_PASSWORD: None}
        return self._form(SOURCE_STREAM, forms.NODE, suggested, errors)

    async def async_step_sensors(
        self, user_input: dict[str, Any] | None = None
    ) -> ResultT:
        """Choose among the node's sensors."""
        errors: Errors = {}
        current = self._current(SOURCE_STREAM)
        choices = stream.sensor_fields(self._sensors.names)
        fields = choices | self.station_inputs | forms.COVERED | self.last_section
        if user_input is not None:
            if rejection := self._rejection("sensors", fields, user_input):
                return rejection
            data, of_inputs = inputs.checked(self.hass, user_input)
            data, errors = stream.checked(self._sensors, data, current)
            if not (errors := of_inputs | errors):
                address = stream.with_scheme(self.hass, self._connection)
                return self._finish({CONF_SOURCE: SOURCE_STREAM, **address, **data})
        suggested = user_input or stream.with_present_names(self._sensors, current)
        return self._form("sensors", fields, suggested, errors)

    def _current(self, source: str) -> Mapping[str, Any]:
        """Return the data to suggest, without the sensors of a different source."""
        if self.changing is None:
            # Only here, so that a weather entity that was removed does not come back.
            return {CONF_WEATHER: inputs.home_weather(self.hass)}
        data = self.changing.data
        if data.get(CONF_SOURCE) == source:
            return data
        return {key: value for key, value in data.items() if key not in Channel}

    def _rejection(
        self, step_id: str, fields: forms.Fields, given: Mapping[str, Any]
    ) -> ResultT | None:
        """Return the form again, if it has a mistake that any form can have."""
        if not (mistake := first_mistake(self.hass, fields, given, self.changing)):
            return None
        return self._form(step_id, fields, given, mistake.errors, mistake.placeholders)

    def _form(
        self,
        step_id: str,
        fields: forms.Fields,
        suggested: Mapping[str, Any],
        errors: Errors,
        placeholders: Mapping[str, str] | None = None,
    ) -> ResultT:
        fields = forms.without_own_entities(self.hass, fields)
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(
                with_open_sections(fields, errors), suggested
            ),
            errors=errors,
            description_placeholders=dict(placeholders or {})
            | help_link(self.hass, _HELP_TOPICS.get(step_id, "sensors")),
        )

    def _finish(self, data: dict[str, Any]) -> ResultT:
        async_update_entity_ids(self.hass)
        if is_taken(self.hass, data, self.changing):
            return self.async_abort(reason="already_configured")
        before = {} if self.changing is None else self.changing.data
        return self.store(with_trails(self.hass, data, before))
