"""The repairs that can be carried out in a dialog."""

from typing import Any

from homeassistant.components.repairs import (
    ConfirmRepairFlow,
    FlowType,
    RepairsFlow,
    RepairsFlowResult,
)
from homeassistant.config_entries import SOURCE_RECONFIGURE
from homeassistant.const import CONF_SOURCE
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowManager, FlowResultType
from homeassistant.helpers import issue_registry as ir
import voluptuous as vol

from .const import DOMAIN
from .controls.hub import HUB, NEWER_STORE
from .controls.issues import AWNING_DIRECTION, NO_WINDOW
from .flows.control_forms import awning_schema
from .sources.issues import parts_of
from .sources.pair_config import PairConfig, swapped


class PartFlow(RepairsFlow):
    """Mends a station, or one of its subentries, after one question."""

    step_id = "confirm"
    schema = vol.Schema({})

    def __init__(self, issue_id: str, entry_id: str, key: str) -> None:
        self.issue_id, self._entry_id, self._key = issue_id, entry_id, key
        self._shown: object = None
        """The settings when the question was asked, and whether the issue was open."""

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Go to the question."""
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Ask, and then mend, unless that was done meanwhile on another screen."""
        entry = self.hass.config_entries.async_get_entry(self._entry_id)
        parts = parts_of(entry) if entry else []
        if (part := next((x for x in parts if x.key == self._key), None)) is None:
            return self.async_abort(reason="station_removed")
        issue = ir.async_get(self.hass).async_get_issue(DOMAIN, self.issue_id)
        now = (part.data, issue is not None)
        if self._shown not in (None, now):
            return self.async_abort(reason="outdated")
        if user_input is not None:
            return await self._async_mend(part, user_input)
        self._shown = now
        return self.async_show_form(
            step_id=self.step_id,
            data_schema=self.schema,
            description_placeholders=issue.translation_placeholders if issue else None,
        )

    async def _async_mend(
        self, part: PairConfig, answer: dict[str, Any]
    ) -> RepairsFlowResult:
        raise NotImplementedError


class OpenFormFlow(PartFlow):
    """Opens the form of the part. The issue stays until its cause is gone."""

    async def _async_mend(
        self, part: PairConfig, answer: dict[str, Any]
    ) -> RepairsFlowResult:
        entries, entry_id = self.hass.config_entries, self._entry_id
        flows: FlowManager[Any, Any, Any] = entries.flow
        kind, context = FlowType.CONFIG_FLOW, {"entry_id": entry_id}
        handler: object = DOMAIN
        if part.subentry is not None:
            flows, handler = entries.subentries, (entry_id, part.subentry.subentry_type)
            kind, context = FlowType.CONFIG_SUBENTRIES_FLOW, {"subentry_id": part.key}
        context["source"] = SOURCE_RECONFIGURE
        form = await flows.async_init(handler, context=context)
        if form["type"] is FlowResultType.MENU:
            choice = {"next_step_id": part.data[CONF_SOURCE]}
            form = await flows.async_configure(form["flow_id"], choice)
        if form["type"] is FlowResultType.ABORT:
            return self.async_abort(reason=form["reason"])
        return self.async_abort(reason="form_opened", next_flow=(kind, form["flow_id"]))


class SwapSensorsFlow(PartFlow):
    """Swaps the two thermometers, or reverses the sign of a differential signal."""

    async def _async_mend(
        self, part: PairConfig, answer: dict[str, Any]
    ) -> RepairsFlowResult:
        part.async_update(self.hass, swapped(part.data))
        return self.async_create_entry(data={})


class AwningFlow(PartFlow):
    """Asks which end of a stored awning is in."""

    step_id = "awning"
    schema = awning_schema(0)
    async_step_awning = PartFlow.async_step_confirm

    async def _async_mend(
        self, part: PairConfig, answer: dict[str, Any]
    ) -> RepairsFlowResult:
        part.async_update(self.hass, answer)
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
    kind: type[PartFlow] = SwapSensorsFlow
    if "sensor" in data or issue_id.endswith(NO_WINDOW):
        kind = OpenFormFlow
    elif issue_id.endswith(AWNING_DIRECTION):
        kind = AwningFlow
    key = data.get("subentry_id") or data.get("pair", data["entry_id"])
    return kind(issue_id, data["entry_id"], key)
