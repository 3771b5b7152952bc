"""Adds blinds or thermostats to a station, and changes one."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, ClassVar

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntryState,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_translations

from ..const import (
    ALWAYS,
    CONF_FOLLOW_GLARE,
    CONF_FOLLOW_SLATS,
    CONF_RETRACTED_POSITION,
    CONF_SHADE_WHEN,
    CONF_WINDOW,
    CONTROL_ENTITY_FIELDS,
    DOMAIN,
    SUBENTRY_BLIND,
    SUBENTRY_SURFACE,
    SUBENTRY_THERMOSTAT,
    TOO_WARM,
)
from ..controls.claim import devices_of
from ..controls.cover import Cover, awnings_to_ask
from ..controls.options import are_crossed, as_list, with_defaults
from ..sources.followed import with_trails
from ..sources.pair_config import PairConfig
from .control_forms import SECTIONS, awning_schema, control_schema
from .help import help_link
from .mistakes import Mistake, first_mistake, show_form

_NOTES = f"component.{DOMAIN}.selector.control_note.options"


class ControlFlow(ConfigSubentryFlow):
    """One form for several devices. Each gets a subentry, with its own switch."""

    kind: ClassVar[str]
    _data: dict[str, Any]
    """The settings from the first form."""

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Add devices."""
        return await self._step(user_input)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Change the settings of one."""
        return await self._step(user_input)

    @property
    def _old(self) -> ConfigSubentry | None:
        is_change = self.source == SOURCE_RECONFIGURE
        return self._get_reconfigure_subentry() if is_change else None

    def _defaults(self) -> dict[str, Any]:
        """Return the settings that the form starts from."""
        return dict(self._old.data) if self._old else {}

    async def _step(self, given: dict[str, Any] | None) -> SubentryFlowResult:
        surfaces = self._get_entry().get_subentries_of_type(SUBENTRY_SURFACE)
        if not (windows := {each.subentry_id: each.title for each in surfaces}):
            return self.async_abort(reason="no_window")
        data, mistake = self._defaults(), None
        schema = control_schema(self.kind, windows, data, is_new=self._old is None)
        if given is not None:
            data = self._data = self._flattened(given, data)
            part = PairConfig(self._get_entry(), self._old) if self._old else None
            mistake = first_mistake(self.hass, schema.schema, given, part)
            if not (mistake := mistake or self._mistake(data)):
                return self._continue()
        chosen = [id_ for id_ in as_list(data.pop(CONF_WINDOW, None)) if id_ in windows]
        if chosen:
            data[CONF_WINDOW] = chosen[0] if self.kind == SUBENTRY_BLIND else chosen
        suggested = data | dict.fromkeys(SECTIONS[self.kind], data)
        step_id = SOURCE_RECONFIGURE if self._old else "user"
        texts = help_link(self.hass, self.kind) | {"notes": await self._notes()}
        return show_form(
            self, step_id, schema.schema, suggested, mistake, placeholders=texts
        )

    async def _notes(self) -> str:
        """Return what would surprise the user later, as paragraphs."""
        entry, keys = self._get_entry(), []
        if entry.state is ConfigEntryState.LOADED:
            station = entry.runtime_data
            if station.is_learning:
                keys.append("learning")
            outdoors = station.outdoors
            has_season = outdoors.is_late or outdoors.is_warm_season is not None
            if self.kind == SUBENTRY_BLIND and not has_season:
                keys.append("no_season")
        language = self.hass.config.language
        words = await async_get_translations(self.hass, language, "selector", [DOMAIN])
        return "".join(f"\n\n{words[f'{_NOTES}.{key}']}" for key in keys)

    def _flattened(
        self, given: Mapping[str, Any], before: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Return the settings without sections. A section that is left out is kept."""
        sections, registry = SECTIONS[self.kind], er.async_get(self.hass)
        data = {key: value for key, value in given.items() if key not in sections}
        for name, keys in sections.items():
            data |= given.get(name, {key: before[key] for key in keys if key in before})
        for name in data.keys() & CONTROL_ENTITY_FIELDS:
            ids = [
                er.async_resolve_entity_id(registry, x) or x
                for x in as_list(data[name])
            ]
            data[name] = ids if isinstance(data[name], list) else ids[0]
        if len(windows := as_list(data[CONF_WINDOW])) == 1:
            data[CONF_WINDOW] = windows[0]
        return with_defaults(self.kind, data)

    def _mistake(self, data: Mapping[str, Any]) -> Mistake | None:
        for field in (self.kind, CONF_WINDOW):
            if not data[field]:
                return Mistake(field, "none_chosen")
        if are_crossed(self.kind, data):
            return Mistake("base", "thresholds_crossed")
        if any(
            other is not self._old
            and other.data[self.kind] in as_list(data[self.kind])
            and set(as_list(other.data[CONF_WINDOW])) == set(as_list(data[CONF_WINDOW]))
            for other in self._get_entry().get_subentries_of_type(self.kind)
        ):
            return Mistake(self.kind, "already_controlled")
        return None

    def _continue(self) -> SubentryFlowResult:
        """Show the next form, or save."""
        return self._save()

    def _data_of(self, entity_id: str) -> dict[str, Any]:
        """Return the settings of one of the chosen devices."""
        return self._data | {self.kind: entity_id}

    def _save(self) -> SubentryFlowResult:
        entry, old = self._get_entry(), self._old
        *others, last = dict.fromkeys(as_list(self._data[self.kind]))
        for entity_id in others:
            data = MappingProxyType(
                with_trails(self.hass, self._data_of(entity_id), {})
            )
            subentry = ConfigSubentry(
                data=data,
                subentry_type=self.kind,
                title=self._title(entity_id),
                unique_id=None,
            )
            self.hass.config_entries.async_add_subentry(entry, subentry)
        own = with_trails(self.hass, self._data_of(last), old.data if old else {})
        if old is None:
            return self.async_create_entry(title=self._title(last), data=own)
        title = old.title if old.data[self.kind] == last else self._title(last)
        return self.async_update_and_abort(entry, old, title=title, data=own)

    def _name(self, entity_id: str) -> str:
        return state.name if (state := self.hass.states.get(entity_id)) else entity_id

    def _title(self, entity_id: str) -> str:
        """Return the device's name, and the window's if the device has several."""
        entry = self._get_entry()
        name = self._name(entity_id)
        window = entry.subentries[as_list(self._data[CONF_WINDOW])[0]].title
        is_taken = any(x.title == name for x in entry.get_subentries_of_type(self.kind))
        return f"{name} ({window})" if is_taken else name


class ThermostatFlow(ControlFlow):
    """Sets up thermostats."""

    kind = SUBENTRY_THERMOSTAT


class BlindFlow(ControlFlow):
    """Sets up blinds, awnings or groups of them."""

    kind = SUBENTRY_BLIND
    _retracted_position: int
    _awnings: list[str]
    """Those that the second form asks about."""

    async def async_step_awning(self, user_input: dict[str, Any]) -> SubentryFlowResult:
        """Take which end of the awnings is in."""
        self._retracted_position = user_input[CONF_RETRACTED_POSITION]
        return self._save()

    def _defaults(self) -> dict[str, Any]:
        """Leave a blind from before there were seasons as it is."""
        data = super()._defaults()
        is_older = bool(data) and CONF_SHADE_WHEN not in data
        return {
            CONF_SHADE_WHEN: ALWAYS if is_older else TOO_WARM,
            CONF_FOLLOW_SLATS: not is_older,
            CONF_FOLLOW_GLARE: False,
        } | data

    def _mistake(self, data: Mapping[str, Any]) -> Mistake | None:
        covers = (Cover(self.hass, each) for each in as_list(data[self.kind]))
        if any(cover.is_available and not cover.can_move for cover in covers):
            return Mistake(self.kind, "cannot_move")
        return super()._mistake(data)

    def _continue(self) -> SubentryFlowResult:
        hass, chosen = self.hass, as_list(self._data[self.kind])
        members = (x for each in chosen for x in devices_of(hass, each, {}))
        self._awnings = awnings_to_ask(hass, members)
        old = self._old.data if self._old else {}
        told = (
            old.get(CONF_RETRACTED_POSITION) if [old.get(self.kind)] == chosen else None
        )
        if told is not None:  # It may not show now that it is an awning.
            self._awnings = self._awnings or devices_of(hass, chosen[0], {})
        if not self._awnings:
            return self._save()
        known = Cover(hass, self._awnings[0]).retracted_position or 0
        return self.async_show_form(
            step_id="awning",
            data_schema=awning_schema(known if told is None else told),
            description_placeholders=help_link(hass, self.kind)
            | {"awnings": ", ".join(map(self._name, self._awnings))},
        )

    def _data_of(self, entity_id: str) -> dict[str, Any]:
        data = super()._data_of(entity_id)
        if any(x in self._awnings for x in devices_of(self.hass, entity_id, {})):
            data[CONF_RETRACTED_POSITION] = self._retracted_position
        return data
