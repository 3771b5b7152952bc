"""The repairs that can be carried out in a dialog."""

from typing import Any

from homeassistant.components.repairs import (
    ConfirmRepairFlow,
    RepairsFlow,
    RepairsFlowResult,
)
from homeassistant.core import HomeAssistant
import voluptuous as vol

from .controls.hub import HUB, NEWER_STORE
from .controls.issues import AWNING_DIRECTION
from .flows.control_forms import awning_schema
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


class AwningFlow(RepairsFlow):
    """Asks which end of a stored awning is in."""

    def __init__(self, entry_id: str, subentry_id: str) -> None:
        self._entry_id, self._subentry_id = entry_id, subentry_id

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Go to the question."""
        return await self.async_step_awning()

    async def async_step_awning(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Ask, and store the answer."""
        entries = self.hass.config_entries
        entry = entries.async_get_entry(self._entry_id)
        if entry is None or (blind := entry.subentries.get(self._subentry_id)) is None:
            return self.async_abort(reason="blind_removed")
        if user_input is None:
            return self.async_show_form(step_id="awning", data_schema=awning_schema(0))
        entries.async_update_subentry(entry, blind, data={**blind.data, **user_input})
        return self.async_create_entry(data={})


class StartAfreshFlow(ConfirmRepairFlow):
    """Lets the controls run without the store of a later release."""

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        """Ask for confirmation, and then set the store aside."""
        if user_input is not None:
            await self.hass.data[HUB].async_start_afresh()
        return await super().async_step_confirm(user_input)


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any] | None
) -> RepairsFlow:
    """Return the dialog of a repair."""
    if not data:
        return StartAfreshFlow() if issue_id == NEWER_STORE else ConfirmRepairFlow()
    if issue_id.endswith(AWNING_DIRECTION):
        return AwningFlow(data["entry_id"], data["subentry_id"])
    return SwapSensorsFlow(data["entry_id"], data.get("pair", data["entry_id"]))
