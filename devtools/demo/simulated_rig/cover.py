"""Blinds whose motors take time to travel."""

from datetime import datetime, timedelta
from typing import Any

from homeassistant.components.cover import (
    ATTR_CURRENT_POSITION,
    ATTR_POSITION,
    ATTR_TILT_POSITION,
    CoverDeviceClass,
    CoverEntity,
)
from homeassistant.const import CONF_NAME
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddEntitiesCallback
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.restore_state import RestoreEntity
from homeassistant.helpers.typing import ConfigType, DiscoveryInfoType

_OPEN = 100
# The whole way takes ten seconds.
_STEP_PERCENT = 10
_STEP = timedelta(seconds=1)


async def async_setup_platform(
    hass: HomeAssistant,
    config: ConfigType,
    async_add_entities: AddEntitiesCallback,
    discovery_info: DiscoveryInfoType | None = None,
) -> None:
    """Add one blind."""
    kind = Venetian if config.get("has_slats") else Blind
    async_add_entities([kind(config[CONF_NAME])])


class Blind(CoverEntity, RestoreEntity):
    """It reports its position on the way, and keeps it across a restart."""

    _attr_device_class = CoverDeviceClass.SHADE
    _attr_should_poll = False

    def __init__(self, name: str) -> None:
        self._attr_name = self._attr_unique_id = name
        self._position = self._target = _OPEN

    async def async_added_to_hass(self) -> None:
        """Restore the position, and power the motor."""
        if last := await self.async_get_last_state():
            self._position = self._target = last.attributes[ATTR_CURRENT_POSITION]
        self.async_on_remove(
            async_track_time_interval(
                self.hass, self._travel, _STEP, cancel_on_shutdown=True
            )
        )

    @property
    def current_cover_position(self) -> int:
        """Return how far it is open, in %."""
        return self._position

    @property
    def is_closed(self) -> bool:
        """Tell if it is all the way down."""
        return self._position == 0

    @property
    def is_opening(self) -> bool:
        """Tell if it is on its way up."""
        return self._target > self._position

    @property
    def is_closing(self) -> bool:
        """Tell if it is on its way down."""
        return self._target < self._position

    async def async_set_cover_position(self, **kwargs: Any) -> None:  # noqa: ANN401
        """Start towards a position."""
        self._target = kwargs[ATTR_POSITION]

    async def async_open_cover(self, **kwargs: object) -> None:
        """Start upwards."""
        self._target = _OPEN

    async def async_close_cover(self, **kwargs: object) -> None:
        """Start downwards."""
        self._target = 0

    async def async_stop_cover(self, **kwargs: object) -> None:
        """Stop where it is."""
        self._target = self._position
        self.async_write_ha_state()

    @callback
    def _travel(self, _: datetime) -> None:
        if way := self._target - self._position:
            self._position += max(-_STEP_PERCENT, min(_STEP_PERCENT, way))
            self.async_write_ha_state()


class Venetian(Blind):
    """Its slats are level at 50 %, and travel turns them to one end."""

    _attr_device_class = CoverDeviceClass.BLIND
    _attr_tilt_start_angle, _attr_tilt_end_angle = -90, 90
    _attr_current_cover_tilt_position = _OPEN // 2

    async def async_set_cover_tilt_position(self, **kwargs: Any) -> None:  # noqa: ANN401
        """Turn the slats."""
        self._attr_current_cover_tilt_position = kwargs[ATTR_TILT_POSITION]
        self.async_write_ha_state()

    async def async_open_cover_tilt(self, **kwargs: object) -> None:
        """Level the slats."""
        await self.async_set_cover_tilt_position(tilt_position=_OPEN // 2)

    async def async_close_cover_tilt(self, **kwargs: object) -> None:
        """Shut the slats."""
        await self.async_set_cover_tilt_position(tilt_position=0)

    @callback
    def _travel(self, now: datetime) -> None:
        if self._target != self._position:
            self._attr_current_cover_tilt_position = _OPEN * self.is_opening
        super()._travel(now)
