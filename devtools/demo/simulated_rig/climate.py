"""A radiator valve that answers late, and rounds its set point without saying so."""

import asyncio
from typing import Any

from homeassistant.components.climate import ClimateEntity
from homeassistant.components.climate.const import ClimateEntityFeature, HVACMode
from homeassistant.const import ATTR_TEMPERATURE, CONF_NAME, UnitOfTemperature
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddEntitiesCallback
from homeassistant.helpers.restore_state import RestoreEntity
from homeassistant.helpers.typing import ConfigType, DiscoveryInfoType

_SET_POINT_C = 21
_ANSWER_S = 1


async def async_setup_platform(
    hass: HomeAssistant,
    config: ConfigType,
    async_add_entities: AddEntitiesCallback,
    discovery_info: DiscoveryInfoType | None = None,
) -> None:
    """Add one valve."""
    async_add_entities([Valve(config[CONF_NAME])])


class Valve(ClimateEntity, RestoreEntity):
    """It takes only whole degrees, and keeps its settings across a restart."""

    _attr_should_poll = False
    _attr_supported_features = (
        ClimateEntityFeature.TARGET_TEMPERATURE
        | ClimateEntityFeature.TURN_ON
        | ClimateEntityFeature.TURN_OFF
    )
    _attr_native_temperature_unit = UnitOfTemperature.CELSIUS

    def __init__(self, name: str) -> None:
        self._attr_name = self._attr_unique_id = name
        self._attr_hvac_modes = [HVACMode.HEAT, HVACMode.OFF]
        self._attr_hvac_mode = HVACMode.HEAT
        self._attr_native_target_temperature = _SET_POINT_C

    async def async_added_to_hass(self) -> None:
        """Restore the settings."""
        if last := await self.async_get_last_state():
            self._attr_hvac_mode = HVACMode(last.state)
            self._attr_native_target_temperature = last.attributes[ATTR_TEMPERATURE]

    async def async_set_temperature(self, **kwargs: Any) -> None:  # noqa: ANN401
        """Take the nearest whole degree."""
        await asyncio.sleep(_ANSWER_S)
        self._attr_native_target_temperature = round(kwargs[ATTR_TEMPERATURE])
        self.async_write_ha_state()

    async def async_set_hvac_mode(self, hvac_mode: HVACMode) -> None:
        """Turn it on or off."""
        self._attr_hvac_mode = hvac_mode
        self.async_write_ha_state()
