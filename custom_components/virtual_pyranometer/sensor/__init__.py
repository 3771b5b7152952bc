"""The sensors of a station and its surfaces."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from ..coordinator import PyranometerConfigEntry
from .sky import sky_sensors
from .station import station_sensors
from .surface import surface_sensors

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PyranometerConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the sensors that the set-up allows, and remove all others."""
    coordinator = entry.runtime_data
    of_station = [*station_sensors(coordinator), *sky_sensors(coordinator)]
    of_surfaces = {
        id_: surface_sensors(coordinator, id_) for id_ in coordinator.surfaces
    }
    wanted = {
        sensor.unique_id
        for sensors in (of_station, *of_surfaces.values())
        for sensor in sensors
    }
    registry = er.async_get(hass)
    for known in er.async_entries_for_config_entry(registry, entry.entry_id):
        if known.domain == Platform.SENSOR and known.unique_id not in wanted:
            registry.async_remove(known.entity_id)
    async_add_entities(of_station)
    for subentry_id, sensors in of_surfaces.items():
        async_add_entities(sensors, config_subentry_id=subentry_id)
