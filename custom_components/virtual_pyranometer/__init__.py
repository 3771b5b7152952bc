"""The Virtual Pyranometer integration: solar irradiance from two thermometers."""

import asyncio
from contextlib import suppress

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import EVENT_CORE_CONFIG_UPDATE, Platform
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.exceptions import ConfigEntryError
from homeassistant.helpers import config_validation as cv, entity_platform
from homeassistant.helpers.typing import ConfigType

from .const import DOMAIN, SUBENTRY_PAIR
from .controls.hub import async_setup_controls
from .controls.station import async_forget_devices
from .coordinator import PyranometerConfigEntry, PyranometerCoordinator
from .engine import Site
from .frontend.card import async_setup_card
from .runtime.manager import async_forget
from .runtime.migration import async_add_trails
from .runtime.settings import entry_site
from .runtime.wiring import light_key
from .services import async_setup_services
from .sources.followed import async_setup_following, async_update_entity_ids
from .sources.issues import async_review_issues
from .sources.lost import LostEntities
from .sources.missing_history import async_review_missing_history
from .sources.pair_config import pair_configs

PLATFORMS = [Platform.BINARY_SENSOR, Platform.BUTTON, Platform.SENSOR, Platform.SWITCH]
CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Set up what all stations share."""
    async_setup_following(hass)
    await async_setup_controls(hass)
    async_setup_services(hass)
    await async_setup_card(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: PyranometerConfigEntry) -> bool:
    """Set up a station. Its sensors need not exist yet."""
    async_update_entity_ids(hass)
    LostEntities(hass, entry).async_start()
    try:
        site = entry_site(hass, entry)
    except ValueError as error:
        raise ConfigEntryError(
            translation_domain=DOMAIN,
            translation_key="invalid_location",
            translation_placeholders={"cause": str(error)},
        ) from error
    # This comes before the first await, so that no change is missed during set-up.
    _async_follow_changes(hass, entry, site)
    station = entry.runtime_data = PyranometerCoordinator(hass, entry, site)

    @callback
    def review_missing_history() -> None:
        for pair in station.pairs:
            is_known = pair.estimator.calibration.gain_is_known
            async_review_missing_history(
                hass, pair.config, is_needed=pair.manager.is_active and not is_known
            )

    entry.async_on_unload(station.async_add_listener(review_missing_history))
    await station.async_start()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    station.season_keeper.async_start({})  # Its sensor may be disabled.
    return True


@callback
def _async_follow_changes(
    hass: HomeAssistant, entry: PyranometerConfigEntry, site: Site
) -> None:
    """Take up changed surfaces and controls in place, and reload for anything else."""
    is_scheduled, witnesses = False, _witness_settings(entry)

    @callback
    def reload() -> None:
        nonlocal is_scheduled
        if not is_scheduled:  # Once is enough for a burst of changes.
            is_scheduled = True
            hass.config_entries.async_schedule_reload(entry.entry_id)

    async def on_update(*_: object) -> None:
        if _witness_settings(entry) != witnesses:
            reload()
            return
        async with entry.setup_lock:
            if entry.state is ConfigEntryState.LOADED and not is_scheduled:
                await entry.runtime_data.async_follow_parts()

    @callback
    def on_home_moved(_: Event) -> None:
        # If the new location is invalid, the reload reports it.
        with suppress(ValueError):
            if entry_site(hass, entry) == site:
                return
        reload()

    entry.async_on_unload(entry.add_update_listener(on_update))
    entry.async_on_unload(
        hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, on_home_moved)
    )


def _witness_settings(entry: PyranometerConfigEntry) -> object:
    pairs = entry.get_subentries_of_type(SUBENTRY_PAIR)
    return (
        entry.title,
        entry.data,
        entry.options,
        [(x.subentry_id, x.title, x.data) for x in pairs],
    )


async def async_migrate_entry(
    hass: HomeAssistant, entry: PyranometerConfigEntry
) -> bool:
    """Migrate an entry of an earlier release."""
    if entry.minor_version == 1:
        await async_add_trails(hass, entry)
        hass.config_entries.async_update_entry(entry, minor_version=2)
    return True


async def async_unload_entry(
    hass: HomeAssistant, entry: PyranometerConfigEntry
) -> bool:
    """Unload a station, without holding the event loop for all its entities at once."""
    for platform in entity_platform.async_get_platforms(hass, DOMAIN):
        for entity in (
            list(platform.entities.values()) if platform.config_entry is entry else ()
        ):
            await entity.async_remove()
            await asyncio.sleep(0)
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(
    hass: HomeAssistant, entry: PyranometerConfigEntry
) -> None:
    """Put a station's devices back, and delete its stores and repair issues."""
    async_forget_devices(hass, [*entry.subentries, entry.entry_id])
    async_review_issues(hass, entry, is_removed=True)
    # The files of a pair or a light that the entry once had are kept until now.
    for key in {
        entry.entry_id,
        light_key(entry),
        *(p.key for p in pair_configs(entry)),
    }:
        await async_forget(hass, key)
