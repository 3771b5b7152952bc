"""The switches that let the sun control one device, or all of a station's."""

from itertools import chain

from homeassistant.components.switch import SwitchEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .controls.entity import ControlEntity, control_device
from .controls.station import async_forget_devices, control_subentries
from .coordinator import PyranometerConfigEntry, PyranometerCoordinator
from .entity_set import Groups, async_keep_entities

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PyranometerConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a switch for each blind and thermostat, and one for them all."""
    await async_keep_entities(entry.runtime_data, _switches)


def _switches(coordinator: PyranometerCoordinator) -> Groups:
    hass, entry = coordinator.hass, coordinator.config_entry
    groups: dict[str | None, list[ControlSwitch]] = {}
    for each in control_subentries(entry):
        device = control_device(each, coordinator.device_id)
        groups[each.subentry_id] = [
            ControlSwitch(hass, entry, each.subentry_id, device)
        ]
    if groups:
        station = DeviceInfo(identifiers={(DOMAIN, entry.entry_id)})
        groups[None] = [ControlSwitch(hass, entry, entry.entry_id, station)]
    else:  # Its switch goes, so it must not stay off unseen.
        async_forget_devices(hass, [entry.entry_id])
    return groups


class ControlSwitch(ControlEntity, SwitchEntity):
    """Turning it off puts its devices back. Turning it on again ends their pauses."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: PyranometerConfigEntry,
        owner_id: str,
        device: DeviceInfo,
    ) -> None:
        super().__init__(hass, owner_id, "sun_control", device)
        self._entry = entry

    @property
    def is_on(self) -> bool:
        """Tell if the sun controls the device."""
        return self.owner_id not in self.hub.switched_off

    async def async_turn_on(self, **kwargs: object) -> None:
        """Let the sun control the device."""
        if not self.is_on:
            self.hub.switched_off.discard(self.owner_id)
            is_for_all = self.owner_id == self._entry.entry_id
            groups = map(
                self.hub.controllers_of,
                self._entry.subentries if is_for_all else [self.owner_id],
            )
            self.hub.async_resume(chain.from_iterable(groups))

    async def async_turn_off(self, **kwargs: object) -> None:
        """Put the device back, and leave it alone."""
        self.hub.switched_off.add(self.owner_id)
        self.hub.async_step()
