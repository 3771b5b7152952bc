"""The repair that the integration can carry out when the user confirms it."""

from typing import Any

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.core import HomeAssistant
import voluptuous as vol

from .sources.pair_config import pair_configs, swapped


class SwapSensorsFlow(RepairsFlow):
    """Swaps the two thermometers, or reverses the sign of a differential signal."""

    def __init__(self, entry_id: str, key: str) -> None:
        self._entry_id, self._key = entry_id, key

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Go to the confirmation step."""
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Ask for confirmation, and then swap."""
        entry = self.hass.config_entries.async_get_entry(self._entry_id)
        pairs = pair_configs(entry) if entry else []
        if (pair := next((p for p in pairs if p.key == self._key), None)) is None:
            return self.async_abort(reason="station_removed")
        if user_input is None:
            return self.async_show_form(
                step_id="confirm",
                data_schema=vol.Schema({}),
                description_placeholders={"title": pair.title},
            )
        pair.async_update(self.hass, swapped(pair.data))
        return self.async_create_entry(data={})


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the flow for swapped sensors, the only repair that has one."""
    return SwapSensorsFlow(data["entry_id"], data.get("pair", data["entry_id"]))
