"""The base of the entities of a blind or a thermostat."""

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import Entity

from ..const import DOMAIN
from .hub import HUB


class ControlEntity(Entity):
    """An entity on the device of a blind or thermostat subentry."""

    _attr_has_entity_name = True
    _attr_should_poll = False
    _written: object = None

    def __init__(
        self, hass: HomeAssistant, subentry: ConfigSubentry, key: str, station_id: str
    ) -> None:
        self.hub, self.subentry_id = hass.data[HUB], subentry.subentry_id
        self._attr_translation_key = key
        self._attr_unique_id = f"{subentry.subentry_id}_{key}"
        self._attr_device_info = DeviceInfo(
            identifiers={(DOMAIN, subentry.subentry_id)},
            name=subentry.title,
            model=f"{subentry.subentry_type.capitalize()} control",
            via_device_id=station_id,
        )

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
