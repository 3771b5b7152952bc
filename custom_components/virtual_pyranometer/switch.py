"""The switches that let the sun control one device, or all of a station's."""

from itertools import chain

from homeassistant.components.switch import SwitchEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .controls.entity import ControlEntity, control_device
from .controls.station import async_forget_devices, control_subentries
from .coordinator import PyranometerConfigEntry
from .entity import async_remove_others

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PyranometerConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a switch for each blind and thermostat, and one for them all."""
    groups: dict[str | None, list[ControlSwitch]] = {}
    ids = [subentry.subentry_id for subentry in control_subentries(entry)]
    for id_ in ids:
        device = control_device(entry.subentries[id_], entry.runtime_data.device_id)
        groups[id_] = [ControlSwitch(hass, id_, [id_], device)]
    if ids:
        station = DeviceInfo(identifiers={(DOMAIN, entry.entry_id)})
        groups[None] = [ControlSwitch(hass, entry.entry_id, ids, station)]
    else:
        async_forget_devices(hass, [entry.entry_id])
    async_remove_others(hass, entry, Platform.SWITCH, groups.values())
    for subentry_id, switches in groups.items():
        async_add_entities(switches, config_subentry_id=subentry_id)


class ControlSwitch(ControlEntity, SwitchEntity):
    """Turning it off puts its devices back. Turning it on again ends their pauses."""

    def __init__(
        self,
        hass: HomeAssistant,
        owner_id: str,
        subentry_ids: list[str],
        device: DeviceInfo,
    ) -> None:
        super().__init__(hass, owner_id, "sun_control", device)
        self._subentry_ids = subentry_ids

    @property
    def is_on(self) -> bool:
        """Tell if the sun controls the device."""
        return self.owner_id not in self.hub.switched_off

    async def async_turn_on(self, **kwargs: object) -> None:
        """Let the sun control the device."""
        if not self.is_on:
            self.hub.switched_off.discard(self.owner_id)
            groups = map(self.hub.controllers_of, self._subentry_ids)
            self.hub.async_resume(chain.from_iterable(groups))

    async def async_turn_off(self, **kwargs: object) -> None:
        """Put the device back, and leave it alone."""
        self.hub.switched_off.add(self.owner_id)
        self.hub.async_step()
