"""Migrates the config entries of earlier releases."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..const import CONF_FOLLOWED
from ..engine import Method
from ..sources.followed import Trail, entity_fields
from ..sources.pair_config import PairConfig, pair_configs
from .certificates import certificate_file
from .settings import pair_settings
from .store import WitnessStore


async def async_add_trails(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Add the registry ids that an entry of version 1.1 lacks."""
    for pair in pair_configs(entry):
        # Only the method `adaptive` keeps the owner of its file up to date.
        is_current = pair_settings(pair).method is Method.ADAPTIVE
        owner = (
            await WitnessStore(hass, pair.key).async_sensors()
            or await certificate_file(hass, pair.key).async_sensors()
        )
        if trails := _trails(er.async_get(hass), pair, owner, is_current=is_current):
            pair.async_update(hass, {CONF_FOLLOWED: trails})


def _trails(
    registry: er.EntityRegistry,
    pair: PairConfig,
    owner: dict[str, list[str]],
    *,
    is_current: bool,
) -> dict[str, Trail]:
    """Return the trails, also of entities that were renamed or removed unnoticed."""
    deleted = {each.entity_id: each for each in registry.deleted_entities.values()}
    trails: dict[str, Trail] = dict(pair.data.get(CONF_FOLLOWED, {}))
    for field in entity_fields(pair.data):
        entity_id = pair.data[field]
        match owner.get(field):
            case [name, str(registry_id)] if name == entity_id and (
                is_current or registry.async_get(registry_id) is None
            ):
                trails[entity_id] = Trail(
                    first_entity_id=entity_id, registry_ids=[registry_id]
                )
            case _ if known := registry.async_get(entity_id) or deleted.get(entity_id):
                trails.setdefault(
                    entity_id, Trail(first_entity_id=entity_id, registry_ids=[known.id])
                )
    return trails
