"""Conditions for whether a window needs shade."""

from homeassistant.const import STATE_OFF, STATE_ON
from homeassistant.core import HomeAssistant
from homeassistant.helpers.condition import Condition, EntityStateConditionBase
from homeassistant.helpers.typing import ConfigType

from .shade_targets import DOMAIN_SPECS, async_check_target, async_shade_sensors


class _ShadeCondition(EntityStateConditionBase):
    """Tests the "needs shade" sensors of a target."""

    _domain_specs = DOMAIN_SPECS

    @classmethod
    async def async_validate_config(
        cls, hass: HomeAssistant, config: ConfigType
    ) -> ConfigType:
        """Validate the options and the target."""
        return async_check_target(
            hass, await super().async_validate_config(hass, config)
        )

    def entity_filter(self, entities: set[str]) -> set[str]:
        """Keep only the "needs shade" sensors."""
        return async_shade_sensors(self._hass, entities)


class ShadeNeededCondition(_ShadeCondition):
    """Passes while a window needs shade."""

    _states = {STATE_ON}  # noqa: RUF012


class ShadeNotNeededCondition(_ShadeCondition):
    """Passes while a window does not need shade."""

    _states = {STATE_OFF}  # noqa: RUF012


async def async_get_conditions(hass: HomeAssistant) -> dict[str, type[Condition]]:
    """Return the conditions by name."""
    return {
        "is_shade_needed": ShadeNeededCondition,
        "is_shade_not_needed": ShadeNotNeededCondition,
    }
