"""The Virtual Pyranometer integration: solar irradiance from two thermometers."""

from contextlib import suppress

from homeassistant.const import EVENT_CORE_CONFIG_UPDATE, Platform
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.exceptions import ConfigEntryError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .const import DOMAIN
from .controls.hub import async_setup_controls
from .controls.station import async_claim_devices, async_forget_devices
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
    async_review_issues(hass, entry)
    try:
        site = entry_site(hass, entry)
    except ValueError as error:
        raise ConfigEntryError(
            translation_domain=DOMAIN,
            translation_key="invalid_location",
            translation_placeholders={"cause": str(error)},
        ) from error
    # This comes before the first await, so that no change is missed during set-up.
    _async_reload_on_change(hass, entry, site)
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
    async_claim_devices(station, station.windows, station.async_add_listener)
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    station.season_keeper.async_start({})  # Its sensor may be disabled.
    return True


@callback
def _async_reload_on_change(
    hass: HomeAssistant, entry: PyranometerConfigEntry, site: Site
) -> None:
    """Reload when the entry changes or the home moves, and only once for a burst."""
    is_scheduled = False

    async def on_update(*_: object) -> None:
        nonlocal is_scheduled
        if not is_scheduled:
            is_scheduled = True
            hass.config_entries.async_schedule_reload(entry.entry_id)

    async def on_home_moved(_: Event) -> None:
        # If the new location is invalid, the reload reports it.
        with suppress(ValueError):
            if entry_site(hass, entry) == site:
                return
        await on_update()

    entry.async_on_unload(entry.add_update_listener(on_update))
    entry.async_on_unload(
        hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, on_home_moved)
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
    """Unload a station."""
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
