"""Follows the entities that a station uses, through renames and removals.

The data of an entry or subentry holds entity ids, so forms and sources need to know
nothing of the registry. Beside them, it holds a `Trail` for each of those entity ids
that the registry knows or knew. The entity ids are kept up to date from these trails.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import Any, TypedDict

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_SOURCE
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..const import (
    CONF_FOLLOWED,
    CONF_POWER_SENSOR,
    CONTROL_ENTITY_FIELDS,
    DOMAIN,
    SOURCE_ENTITIES,
    SOURCE_I2C,
    SOURCE_LIGHT,
    SOURCE_STREAM,
    STATION_ENTITY_FIELDS,
)
from ..engine import Channel

type Data = Mapping[str, Any]
"""The data of a config entry or of a subentry."""

_FIELDS_OF_SOURCE: dict[str | None, Iterable[str]] = {
    SOURCE_ENTITIES: [*Channel, *STATION_ENTITY_FIELDS],
    SOURCE_I2C: [Channel.WIND, *STATION_ENTITY_FIELDS],
    SOURCE_STREAM: STATION_ENTITY_FIELDS,
    SOURCE_LIGHT: STATION_ENTITY_FIELDS,
    # A blind, a thermostat or a surface has no source.
    None: [*CONTROL_ENTITY_FIELDS, CONF_POWER_SENSOR],
}


class Trail(TypedDict):
    """What an entity has been known as. A rename does not change it."""

    first_entity_id: str
    registry_ids: list[str]
    """Oldest first. An entity that is removed and created again can get a new one."""


def entity_fields(data: Data) -> list[str]:
    """Return the fields that hold an entity id. Each field named here is followed."""
    fields = _FIELDS_OF_SOURCE.get(data.get(CONF_SOURCE), ())
    return [field for field in fields if field in data]


def chosen_in(data: Data, field: str) -> list[str]:
    """Return what is chosen in a field, which may be empty or hold a list."""
    chosen = data.get(field, [])
    return chosen if isinstance(chosen, list) else [chosen]


def lasting_names(data: Data, sensor: str) -> list[str]:
    """Return the names of a chosen sensor that outlast a rename, oldest first."""
    if (trail := _trails(data).get(sensor)) is None:
        return [sensor]
    return [trail["first_entity_id"], *trail["registry_ids"]]


def has_trail(data: Data, entity_id: str) -> bool:
    """Tell if a chosen entity is or was in the registry."""
    return entity_id in _trails(data)


def is_registered(hass: HomeAssistant, data: Data, entity_id: str) -> bool:
    """Tell if a chosen entity is in the registry, perhaps under a new name."""
    trail = _trails(data).get(entity_id)
    return trail is not None and _registered(er.async_get(hass), trail) is not None


def with_trails(hass: HomeAssistant, data: Data, before: Data) -> dict[str, Any]:
    """Return a form's data as it is stored. Entities that stay keep their trails."""
    return _followed(er.async_get(hass), {**data, CONF_FOLLOWED: _trails(before)}, ())


@callback
def async_setup_following(hass: HomeAssistant) -> None:
    """Follow the entities of all stations from now on, also of unloaded ones."""

    @callback
    def is_new_name(data: er.EventEntityRegistryUpdatedData) -> bool:
        return data["action"] == "create" or "old_entity_id" in data

    @callback
    def on_new_name(_: Event[er.EventEntityRegistryUpdatedData]) -> None:
        async_update_entity_ids(hass)

    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, on_new_name, is_new_name)


@callback
def async_update_entity_ids(hass: HomeAssistant) -> None:
    """Bring the entity ids and trails of all stations up to date.

    This reads the registry and not its events, so a missed event does no harm.
    """
    registry = er.async_get(hass)
    parts = [
        (entry, subentry, (subentry or entry).data)
        for entry in hass.config_entries.async_entries(DOMAIN, include_ignore=False)
        for subentry in (None, *entry.subentries.values())
    ]
    taken = {
        registered.entity_id
        for *_, data in parts
        for entity_id, trail in _trails(data).items()
        if (registered := _registered(registry, trail))
        and registered.entity_id != entity_id
    }
    for entry, subentry, data in parts:
        if (followed := _followed(registry, data, taken)) != data:
            async_store(hass, entry, subentry, followed)


@callback
def async_store(
    hass: HomeAssistant, entry: ConfigEntry, subentry: ConfigSubentry | None, data: Data
) -> bool:
    """Replace the data of a subentry, or else of the entry. Tell if it changed."""
    if subentry is None:
        return hass.config_entries.async_update_entry(entry, data=data)
    return hass.config_entries.async_update_subentry(entry, subentry, data=data)


def _followed(
    registry: er.EntityRegistry, data: Data, taken: Collection[str]
) -> dict[str, Any]:
    followed = {key: value for key, value in data.items() if key != CONF_FOLLOWED}
    for field in entity_fields(data):
        is_list, entity_ids = isinstance(data[field], list), []
        for old in chosen_in(data, field):
            entity_id, trail = _follow(registry, old, _trails(data).get(old), taken)
            entity_ids.append(entity_id)
            if trail is not None:
                followed.setdefault(CONF_FOLLOWED, {})[entity_id] = trail
        followed[field] = entity_ids if is_list else entity_ids[0]
    return followed


def _follow(
    registry: er.EntityRegistry,
    entity_id: str,
    trail: Trail | None,
    taken: Collection[str],
) -> tuple[str, Trail | None]:
    """Return an entity's present id and trail.

    `taken` holds the entity ids that followed entities have just been renamed to.
    """
    if trail and (registered := _registered(registry, trail)):
        return registered.entity_id, trail
    known = trail or Trail(first_entity_id=entity_id, registry_ids=[])
    if entity_id in taken:
        # The name now belongs to a sensor that has another job.
        return f"{entity_id}_removed", known
    if (successor := registry.async_get(entity_id)) is None:
        return entity_id, trail
    earlier = [id_ for id_ in known["registry_ids"] if id_ != successor.id]
    return entity_id, {**known, "registry_ids": [*earlier, successor.id]}


def _trails(data: Data) -> Mapping[str, Trail]:
    trails: Mapping[str, Trail] = data.get(CONF_FOLLOWED, {})
    return trails


def _registered(registry: er.EntityRegistry, trail: Trail) -> er.RegistryEntry | None:
    ids = trail["registry_ids"]
    return registry.async_get(ids[-1]) if ids else None
