"""The sensors of a station, its pairs and its surfaces."""

from homeassistant.components.sensor import SensorEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from ..controls.station import control_subentries
from ..coordinator import PyranometerConfigEntry, PyranometerCoordinator
from ..entity import pair_identifier
from ..entity_set import async_keep_entities
from ..sources.pair_config import PairConfig, has_outdoor_temperature
from .control import control_sensors
from .pair import SPREAD, SpreadSensor, pair_sensors
from .season import SeasonSensor
from .sky import sky_sensors
from .station import constant_sensors, station_sensors
from .surface import surface_sensors

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PyranometerConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the sensors that apply to this configuration, and remove all others."""
    coordinator = entry.runtime_data
    # The entry's own pair has a device only beside other pairs.
    devices, own, pairs = dr.async_get(hass), PairConfig(entry), coordinator.pairs
    if (len(pairs) < 2 or pairs[0].config.key != own.key) and (
        device := devices.async_get_device_by_identifier(
            pair_identifier(own), entry.entry_id
        )
    ):
        devices.async_remove_device(device.id)
    await async_keep_entities(coordinator, _by_subentry)


def _by_subentry(
    coordinator: PyranometerCoordinator,
) -> dict[str | None, list[SensorEntity]]:
    groups: dict[str | None, list[SensorEntity]] = {
        None: [*station_sensors(coordinator), *sky_sensors(coordinator)]
    }
    if has_outdoor_temperature(coordinator.config_entry):
        groups[None].append(SeasonSensor(coordinator))
    if is_array := len(coordinator.pairs) > 1:
        groups[None].append(SpreadSensor(coordinator, SPREAD))
    for index, pair in enumerate(coordinator.pairs):
        sensors = groups.setdefault(pair.config.subentry_id, [])
        sensors += constant_sensors(coordinator, index)
        if is_array:
            sensors += pair_sensors(coordinator, index)
    for subentry_id in coordinator.surfaces:
        groups[subentry_id] = surface_sensors(coordinator, subentry_id)
    for subentry in control_subentries(coordinator.config_entry):
        groups[subentry.subentry_id] = control_sensors(coordinator, subentry)
    return groups
