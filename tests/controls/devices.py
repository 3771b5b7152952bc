"""Climate and cover entities that misbehave as in public bug reports."""

from math import floor

from homeassistant.components.climate import (
    ClimateEntity,
    ClimateEntityFeature,
    HVACMode,
)
from homeassistant.components.cover import CoverEntity, CoverEntityFeature
from homeassistant.const import UnitOfTemperature
from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import setup_test_component_platform

OWN_TARGET = ("away", "guest")
UP_AND_DOWN = CoverEntityFeature.OPEN | CoverEntityFeature.CLOSE
POSITIONS = UP_AND_DOWN | CoverEntityFeature.SET_POSITION


async def install(hass, domain, *entities, more=()):
    setup_test_component_platform(hass, domain, entities)
    assert await async_setup_component(
        hass, domain, {domain: [{"platform": "test"}, *more]}
    )
    await hass.async_block_till_done()


class Device:
    _attr_should_poll = False

    def __init__(self, name, **habits):
        self._attr_name = self._attr_unique_id = name
        self.commands, self.loses, self.raises = [], 0, False
        vars(self).update(habits)

    def change(self, **values):
        """Change on the device itself, without any command."""
        vars(self).update(values)
        self.async_write_ha_state()

    def hears(self, command):
        self.commands.append(command)
        if not self.loses:
            return True
        self.loses -= 1
        if self.raises:
            raise HomeAssistantError("No answer")
        return False


class Thermostat(Device, ClimateEntity):
    """Setting a temperature switches it on, and ends its schedule."""

    _attr_temperature_unit = UnitOfTemperature.CELSIUS
    _attr_min_temp = 5
    _attr_hvac_modes = list(HVACMode)  # noqa: RUF012
    _attr_preset_modes = ["none", "away", "guest", "schedule", "manual"]  # noqa: RUF012
    _attr_supported_features = (
        ClimateEntityFeature.TARGET_TEMPERATURE
        | ClimateEntityFeature.TARGET_TEMPERATURE_RANGE
        | ClimateEntityFeature.PRESET_MODE
        | ClimateEntityFeature.TURN_OFF
    )
    mode, preset, step, low, high = HVACMode.HEAT, "none", 0.5, 20, 25
    target, away_target, scheduled = 21, 16, 21

    hvac_mode = property(lambda self: self.mode)
    preset_mode = property(lambda self: self.preset)
    target_temperature_low = property(lambda self: self.low)
    target_temperature_high = property(lambda self: self.high)

    @property
    def target_temperature(self):
        if self.mode == HVACMode.OFF:
            return 5
        if self.mode == HVACMode.AUTO or self.preset == "schedule":
            return self.scheduled
        return self.away_target if self.preset in OWN_TARGET else self.target

    async def async_set_temperature(self, **data):
        if "temperature" not in data:
            ends = data["target_temp_low"], data["target_temp_high"]
            if self.hears(ends):
                self.change(low=ends[0], high=ends[1])
        elif self.hears(data["temperature"]):
            taken = self.step * floor(data["temperature"] / self.step + 0.5)
            self.change(
                mode=HVACMode.COOL if self.mode == HVACMode.COOL else HVACMode.HEAT,
                preset="manual" if self.preset == "schedule" else self.preset,
                **{"away_target" if self.preset in OWN_TARGET else "target": taken},
            )

    async def async_set_hvac_mode(self, hvac_mode):
        if self.hears(hvac_mode):
            self.change(mode=hvac_mode)

    async def async_set_preset_mode(self, preset_mode):
        if self.hears(preset_mode):
            self.change(preset=preset_mode)


class Cover(Device, CoverEntity):
    """It stands at `position`, and may report that late, wrongly, or never."""

    position, features, kind = 100, POSITIONS, None
    miss, is_slow, is_one_way = 0, False, False

    supported_features = property(lambda self: self.features)
    device_class = property(lambda self: self.kind)
    extra_state_attributes = property(lambda self: vars(self).get("attributes"))

    @property
    def is_closed(self):
        is_hidden = self.is_one_way or not self.features & UP_AND_DOWN
        return None if is_hidden else self.position == 0

    @property
    def current_cover_position(self):
        return (
            self.position if CoverEntityFeature.SET_POSITION in self.features else None
        )

    @property
    def current_cover_tilt_position(self):
        tilts = CoverEntityFeature.SET_TILT_POSITION in self.features
        return self.position if tilts else None

    def _go(self, target):
        if self.hears(target) and not self.is_slow:
            self.change(position=abs(target - self.miss))

    async def async_open_cover(self, **_):
        self._go(100)

    async def async_close_cover(self, **_):
        self._go(0)

    async def async_set_cover_position(self, position, **_):
        self._go(position)

    async def async_set_cover_tilt_position(self, tilt_position, **_):
        self._go(tilt_position)

    async_open_cover_tilt, async_close_cover_tilt = async_open_cover, async_close_cover
