"""The base of the entities of the controls."""

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import Entity

from ..const import DOMAIN
from .hub import HUB


def control_device(subentry: ConfigSubentry, station_id: str) -> DeviceInfo:
    """Return the device of a blind or thermostat subentry."""
    return DeviceInfo(
        identifiers={(DOMAIN, subentry.subentry_id)},
        name=subentry.title,
        model=f"{subentry.subentry_type.capitalize()} control",
        via_device_id=station_id,
    )


class ControlEntity(Entity):
    """An entity that follows the controllers."""

    _attr_has_entity_name = True
    _attr_should_poll = False
    _written: object = None

    def __init__(
        self, hass: HomeAssistant, owner_id: str, key: str, device: DeviceInfo
    ) -> None:
        """`owner_id` is that of a subentry, or of the station's entry."""
        self.hub, self.owner_id = hass.data[HUB], owner_id
        self._attr_translation_key = key
        self._attr_unique_id = f"{owner_id}_{key}"
        self._attr_device_info = device

    @property
    def available(self) -> bool:
        """Tell if the controls run."""
        return not self.hub.is_halted

    async def async_added_to_hass(self) -> None:
        """Follow the controllers."""
        self.async_on_remove(self.hub.async_listen(self._on_step))

    @callback
    def _on_step(self) -> None:
        if (
            shown := (self.available, self.state, self.extra_state_attributes)
        ) != self._written:
            self._written = shown
            self.async_write_ha_state()
