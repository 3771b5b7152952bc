"""Adds a blind or a thermostat to a station, and changes it."""

from collections.abc import Mapping
from typing import Any, ClassVar

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import Platform
from homeassistant.data_entry_flow import section
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import (
    EntitySelector,
    EntitySelectorConfig,
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
)
import voluptuous as vol

from ..const import (
    CONF_CONTACT,
    CONF_RETRACTED_POSITION,
    CONF_TEMPERATURE,
    CONF_WIND,
    CONF_WINDOW,
    CONTROL_ENTITY_FIELDS,
    SUBENTRY_BLIND,
    SUBENTRY_SURFACE,
    SUBENTRY_THERMOSTAT,
)
from ..controls.claim import devices_of
from ..controls.cover import Cover
from ..controls.options import NUMBERS, are_crossed, with_defaults
from ..sources.followed import with_trails
from .awning import awning_schema
from .forms import Fields, labelled
from .help import help_link

_SENSORS = {
    CONF_TEMPERATURE: EntitySelectorConfig(
        domain=Platform.SENSOR, device_class=SensorDeviceClass.TEMPERATURE
    ),
    CONF_CONTACT: EntitySelectorConfig(domain=Platform.BINARY_SENSOR),
    CONF_WIND: EntitySelectorConfig(
        domain=Platform.SENSOR,
        device_class=[SensorDeviceClass.WIND_SPEED, SensorDeviceClass.SPEED],
    ),
}


class ControlFlow(ConfigSubentryFlow):
    """One form: the device, its window, and settings that all have defaults."""

    kind: ClassVar[str]
    domain: ClassVar[Platform]
    plain: ClassVar[tuple[str, ...]] = ()
    """The settings outside the sections."""
    sections: ClassVar[Mapping[str, tuple[str, ...]]]
    _data: dict[str, Any]
    """The settings from the first form."""

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Add a device."""
        return self._step("user", user_input, None)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Change its settings."""
        return self._step(
            SOURCE_RECONFIGURE, user_input, self._get_reconfigure_subentry()
        )

    def _step(
        self, step_id: str, given: dict[str, Any] | None, old: ConfigSubentry | None
    ) -> SubentryFlowResult:
        entry = self._get_entry()
        surfaces = entry.get_subentries_of_type(SUBENTRY_SURFACE)
        if not (windows := {each.subentry_id: each.title for each in surfaces}):
            return self.async_abort(reason="no_window")
        data, errors = dict(old.data) if old else {}, {}
        if given is not None:
            before, data = data, self._flattened(given, data)
            if not (errors := self._errors(data, old)):
                self._data = with_trails(self.hass, data, before)
                return self._continue()
        if data.get(CONF_WINDOW) not in windows:
            data.pop(CONF_WINDOW, None)
        suggested = data | dict.fromkeys(self.sections, data)
        schema = self.add_suggested_values_to_schema(self._schema(windows), suggested)
        return self.async_show_form(
            step_id=step_id,
            data_schema=schema,
            errors=errors,
            description_placeholders=help_link(self.hass, self.kind),
        )

    def _continue(self) -> SubentryFlowResult:
        """Show the next form, or save."""
        return self._save()

    def _save(self) -> SubentryFlowResult:
        entry, data = self._get_entry(), self._data
        title = self._title(data[self.kind], entry.subentries[data[CONF_WINDOW]].title)
        if self.source != SOURCE_RECONFIGURE:
            return self.async_create_entry(title=title, data=data)
        old = self._get_reconfigure_subentry()
        if old.data[self.kind] == data[self.kind]:
            title = old.title
        return self.async_update_and_abort(entry, old, title=title, data=data)

    def _title(self, entity_id: str, window: str) -> str:
        """Return the device's name, and the window's if the device has several."""
        name = state.name if (state := self.hass.states.get(entity_id)) else entity_id
        others = self._get_entry().get_subentries_of_type(self.kind)
        is_taken = any(other.title == name for other in others)
        return f"{name} ({window})" if is_taken else name

    def _flattened(
        self, given: Mapping[str, Any], before: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Return the settings without sections. A section that is left out is kept."""
        data = {key: value for key, value in given.items() if key not in self.sections}
        for name, keys in self.sections.items():
            data |= given.get(name, {key: before[key] for key in keys if key in before})
        registry = er.async_get(self.hass)
        for name in data.keys() & CONTROL_ENTITY_FIELDS:
            data[name] = er.async_resolve_entity_id(registry, data[name]) or data[name]
        return with_defaults(self.kind, data)

    def _errors(
        self, data: Mapping[str, Any], old: ConfigSubentry | None
    ) -> dict[str, str]:
        if are_crossed(self.kind, data):
            return {"base": "thresholds_crossed"}
        if any(
            other is not old
            and all(other.data[key] == data[key] for key in (self.kind, CONF_WINDOW))
            for other in self._get_entry().get_subentries_of_type(self.kind)
        ):
            return {self.kind: "already_controlled"}
        return {}

    def _schema(self, windows: Mapping[str, str]) -> vol.Schema:
        only_window = next(iter(windows)) if len(windows) == 1 else vol.UNDEFINED
        fields: Fields = {
            vol.Required(self.kind): EntitySelector(
                EntitySelectorConfig(domain=self.domain)
            ),
            vol.Required(CONF_WINDOW, default=only_window): labelled(windows),
            **self._fields(self.plain),
        }
        for name, keys in self.sections.items():
            inner = vol.Schema(self._fields(keys))
            fields[vol.Optional(name)] = section(inner, {"collapsed": True})
        return vol.Schema(fields)

    def _fields(self, keys: tuple[str, ...]) -> Fields:
        fields: Fields = {}
        for key in keys:
            if key in _SENSORS:
                fields[vol.Optional(key)] = EntitySelector(_SENSORS[key])
                continue
            default, low, high, step, unit = NUMBERS[self.kind][key]
            config = NumberSelectorConfig(
                min=low, max=high, step=step, mode=NumberSelectorMode.BOX
            )
            if unit is not None:
                config["unit_of_measurement"] = unit
            fields[vol.Required(key, default=default)] = NumberSelector(config)
        return fields


class BlindFlow(ControlFlow):
    """Sets up one blind, awning or group of them."""

    kind, domain = SUBENTRY_BLIND, Platform.COVER
    sections: ClassVar = {
        "tuning": (
            "close_above",
            "open_below",
            "close_delay",
            "open_delay",
            "minimum_hold",
            "manual_pause",
            "shade_position",
            "minimum_confidence",
        ),
        "warmth": (CONF_TEMPERATURE, "minimum_temperature"),
        "safety": (CONF_CONTACT, CONF_WIND, "maximum_wind"),
    }

    def _errors(
        self, data: Mapping[str, Any], old: ConfigSubentry | None
    ) -> dict[str, str]:
        cover = Cover(self.hass, data[self.kind])
        if cover.is_available and not cover.can_move:
            return {self.kind: "cannot_move"}
        return super()._errors(data, old)

    async def async_step_awning(self, user_input: dict[str, Any]) -> SubentryFlowResult:
        """Take which end of an awning is in."""
        self._data |= user_input
        return self._save()

    def _continue(self) -> SubentryFlowResult:
        told = None
        if self.source == SOURCE_RECONFIGURE:
            old = self._get_reconfigure_subentry().data
            if old[self.kind] == self._data[self.kind]:
                told = old.get(CONF_RETRACTED_POSITION)
        covers = [
            Cover(self.hass, entity_id, told)
            for entity_id in devices_of(self.hass, self._data[self.kind], {})
        ]
        ends = {cover.retracted_position for cover in covers if cover.has_ends}
        if told is not None:  # Its cover may be unavailable for now.
            ends = {told}
        # One answer would be wrong for a group whose awnings are known to differ.
        if not ends or ends >= {0, 100}:
            return self._save()
        schema = awning_schema(max(end or 0 for end in ends))
        return self.async_show_form(
            step_id="awning",
            data_schema=schema,
            description_placeholders=help_link(self.hass, self.kind),
        )


class ThermostatFlow(ControlFlow):
    """Sets up one thermostat."""

    kind, domain = SUBENTRY_THERMOSTAT, Platform.CLIMATE
    plain = ("shift",)
    sections: ClassVar = {
        "tuning": ("shift_above", "restore_below", "delay", "minimum_confidence")
    }
