"""Triggers for when a window starts or stops needing shade."""

from homeassistant.const import STATE_OFF, STATE_ON
from homeassistant.core import HomeAssistant
from homeassistant.helpers.trigger import EntityTargetStateTriggerBase, Trigger
from homeassistant.helpers.typing import ConfigType

from .shade_targets import DOMAIN_SPECS, async_check_target, async_shade_sensors


class _ShadeTrigger(EntityTargetStateTriggerBase):
    """Fires on a change between on and off, and never on a return from unavailable."""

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


class ShadeNeededTrigger(_ShadeTrigger):
    """Fires when a window starts to need shade."""

    _to_states = {STATE_ON}  # noqa: RUF012


class ShadeNotNeededTrigger(_ShadeTrigger):
    """Fires when a window no longer needs shade."""

    _to_states = {STATE_OFF}  # noqa: RUF012


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    """Return the triggers by name."""
    return {
        "shade_needed": ShadeNeededTrigger,
        "shade_not_needed": ShadeNotNeededTrigger,
    }
