"""Readings from a light sensor or an inverter."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..const import CONF_LIGHT
from ..engine import Channel
from .entity_feed import EntityFeed
from .followed import lasting_names
from .pair_config import PairConfig
from .units import light_value


class LightSource(EntityFeed[str, float]):
    """Reads a station's light sensor, in lx, W/m² or W."""

    channels: tuple[Channel, ...] = ()
    """It has none of a pair's."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        super().__init__(hass, PairConfig(entry), {CONF_LIGHT: light_value})

    def identity(self) -> dict[str, list[str]]:
        """Return the sensor's first entity id, and its registry ids."""
        data = self._config.data
        return {CONF_LIGHT: lasting_names(data, data[CONF_LIGHT])}
