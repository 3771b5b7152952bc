"""Tells the card when to ask for the report again."""

from typing import Any

from homeassistant.components import websocket_api
from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
    ConfigEntryState,
)
from homeassistant.const import ATTR_CONFIG_ENTRY_ID
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.dispatcher import async_dispatcher_connect
import voluptuous as vol

from ..const import DOMAIN
from ..coordinator import PyranometerCoordinator


@websocket_api.decorators.websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/follow_report",
        vol.Required(ATTR_CONFIG_ENTRY_ID): cv.string,
    }
)
@callback
def follow_report(
    hass: HomeAssistant,
    connection: websocket_api.connection.ActiveConnection,
    message: dict[str, Any],
) -> None:
    """Send an event whenever a station's report may have changed."""
    entry = hass.config_entries.async_get_entry(message[ATTR_CONFIG_ENTRY_ID])
    if not entry or entry.domain != DOMAIN:
        connection.send_error(message["id"], "not_found", "No such station")
        return
    basis = _basis_of_report(entry)
    stop_listening: CALLBACK_TYPE | None = None

    @callback
    def compare() -> None:
        nonlocal basis
        before, basis = basis, _basis_of_report(entry)
        if basis is not None and basis != before:
            connection.send_event(message["id"])

    @callback
    def listen(_: ConfigEntryChange | None, changed: ConfigEntry) -> None:
        """Move on to the station that a reload has made."""
        nonlocal stop_listening
        if changed is not entry:
            return
        if stop_listening is not None:
            stop_listening()
        is_loaded = entry.state is ConfigEntryState.LOADED
        stop_listening = (
            entry.runtime_data.async_add_listener(compare) if is_loaded else None
        )
        compare()

    @callback
    def unsubscribe() -> None:
        disconnect()
        if stop_listening is not None:
            stop_listening()

    disconnect = async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, listen)
    listen(None, entry)
    connection.subscriptions[message["id"]] = unsubscribe
    connection.send_result(message["id"])


def _basis_of_report(entry: ConfigEntry) -> object:
    if entry.state is not ConfigEntryState.LOADED:
        return None
    coordinator: PyranometerCoordinator = entry.runtime_data
    station, snapshot = coordinator.station, coordinator.data
    return [
        (
            witness.calibration,
            witness.certificate,
            station.trouble(index, snapshot),
            snapshot.witnesses[index].status,
        )
        for index, witness in enumerate(station.witnesses)
    ]
