"""Adds the demo's stations and subentries, through the forms that a user sees."""

import asyncio
from typing import Any

from homeassistant.config_entries import SOURCE_USER, ConfigEntry
from homeassistant.const import STATE_UNKNOWN
from homeassistant.core import HomeAssistant

from custom_components.virtual_pyranometer.const import DOMAIN as PYRANOMETER
from custom_components.virtual_pyranometer.engine import Site

from .states import COLD_WEATHER, INVERTER, LUX, PLATE, ROOM, SOURCES, WEATHER

_POLL_S = 0.2
_PANEL = {"peak_power": 5000, "power_sensor": INVERTER.entity_id}
# Without delays, the devices follow each cloud while someone is watching.
_AT_ONCE = {
    "close_above": 350,
    "open_below": 250,
    "close_delay": 0,
    "open_delay": 0,
    "minimum_hold": 0,
    "manual_pause": 2,
}
_SLATS = _AT_ONCE | {"open_delay": 10, "minimum_confidence": 0}
# The demo's sun is high. On an upright window, level slats would keep it out.
_LEANING = {"kind": "window", "tilt": 70, "azimuth": 270}


async def add_stations(hass: HomeAssistant, site: Site) -> None:
    """Add a station of each kind."""
    await _add_rig(hass, site)
    plate = {channel.value: sensor.entity_id for channel, sensor in PLATE.items()}
    entry = await _add_station(
        hass, "entities", plate | {"weather": WEATHER, "light": LUX.entity_id}
    )
    await _add(hass, entry, "surface", {"name": "Studio", **_LEANING})
    await _add(hass, entry, "blind", {"blind": "cover.summer_slats", "tuning": _SLATS})
    entry = await _add_station(
        hass, "light", {"light": INVERTER.entity_id, "weather": COLD_WEATHER}
    )
    await _add(hass, entry, "surface", {"name": "Study", **_LEANING})
    slats = {"blind": "cover.winter_slats", "tuning": _SLATS}
    await _add(
        hass, entry, "blind", slats | {"warmth": {"room_temperature": ROOM.entity_id}}
    )


async def _add_rig(hass: HomeAssistant, site: Site) -> None:
    """Add the main station, and its subentries once it has learned the rig."""
    entry = await _add_station(
        hass, "entities", {c.value: source.entity_id for c, source in SOURCES.items()}
    )
    while hass.states.is_state("sensor.virtual_pyranometer_gain", STATE_UNKNOWN):  # noqa: ASYNC110
        await asyncio.sleep(_POLL_S)

    for surface in _surfaces(site):
        await _add(hass, entry, "surface", surface)
    ids = {each.title: each.subentry_id for each in entry.subentries.values()}
    blind = {"blind": "cover.blind", "tuning": _AT_ONCE | {"shade_position": 20}}
    await _add(hass, entry, "blind", blind | {"window": ids["Living room"]})
    radiator = {
        "thermostat": "climate.radiator",
        "window": ids["Kitchen"],  # It has no blind, so its sun warms the room.
        "shift": -1.5,
        "tuning": {"shift_above": 350, "restore_below": 250, "delay": 0},
    }
    await _add(hass, entry, "thermostat", radiator)
    await hass.config_entries.async_reload(entry.entry_id)


async def _add_station(
    hass: HomeAssistant, source: str, fields: dict[str, str]
) -> ConfigEntry:
    flows = hass.config_entries.flow
    flow = await flows.async_init(PYRANOMETER, context={"source": SOURCE_USER})
    await flows.async_configure(flow["flow_id"], {"next_step_id": source})
    return (await flows.async_configure(flow["flow_id"], fields))["result"]


def _surfaces(site: Site) -> list[dict[str, Any]]:
    equator_azimuth = 180 if site.latitude > 0 else 0
    return [
        {"name": "Bedroom window", "kind": "window", "tilt": 90, "azimuth": 90},
        {"name": "Living room", "kind": "window", "tilt": 90, "azimuth": 270},
        {
            "name": "Kitchen",
            "kind": "window",
            "tilt": 90,
            "azimuth": 270,
            "area": 2,
            "efficiency": 60,
        },
        {
            "name": "Roof",
            "tilt": 35,
            "azimuth": equator_azimuth,
            "kind": "panel",
        },
    ]


async def _add(
    hass: HomeAssistant, entry: ConfigEntry, kind: str, fields: dict[str, Any]
) -> None:
    flows = hass.config_entries.subentries
    flow = await flows.async_init(
        (entry.entry_id, kind), context={"source": SOURCE_USER}
    )
    result = await flows.async_configure(flow["flow_id"], fields)
    if result.get("step_id") == "panel":
        result = await flows.async_configure(flow["flow_id"], _PANEL)
    if errors := result.get("errors"):
        raise ValueError(f"The form for a {kind} refused {fields}: {errors}")
