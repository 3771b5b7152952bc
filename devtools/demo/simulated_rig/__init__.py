"""The demo's integration: it simulates sensors and their history, and adds stations.

With `rig: false`, it only provides the user, the blinds and the valves.
"""

import asyncio
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
import time

from homeassistant.auth.const import GROUP_ID_ADMIN
from homeassistant.components.frontend.storage import async_user_store
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import get_instance
from homeassistant.helpers.start import async_at_started
from homeassistant.helpers.typing import ConfigType
import voluptuous as vol

from custom_components.virtual_pyranometer.engine import Site
from custom_components.virtual_pyranometer.engine.physics.sun import HOUR_S
from devtools.demo.inputs import Moment, moments_around
from devtools.demo.weather import INTERVAL_S, PAST_S

from .energy import set_up_energy
from .states import publish, record_past
from .station import add_stations

DOMAIN = "simulated_rig"
CONFIG_SCHEMA = vol.Schema(
    {DOMAIN: {vol.Optional("rig", default=True): bool}}, extra=vol.ALLOW_EXTRA
)

_CHARTED_S = 12 * HOUR_S  # The last part of the history, for the charts.
# Writing to the recorder is slow, so only every nth sample of the history is written.
_OLDER_STRIDE = 12
_CHARTED_STRIDE = 3


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Create the only user, and start the rig when Home Assistant has started."""
    if all(user.system_generated for user in await hass.auth.async_get_users()):
        user = await hass.auth.async_create_user("Demo", group_ids=[GROUP_ID_ADMIN])
        # Charts must use the demo's time zone, not the browser's.
        store = await async_user_store(hass, user.id)
        await store.async_set_item(
            "language", {"language": "en", "time_zone": "server"}
        )

    async def start(hass: HomeAssistant) -> None:
        if config[DOMAIN]["rig"]:
            await _start_rig(hass)
        await hass.async_add_executor_job(Path(hass.config.path("ready")).touch)

    async_at_started(hass, start)
    return True


async def _start_rig(hass: HomeAssistant) -> None:
    site = Site(hass.config.latitude, hass.config.longitude, hass.config.elevation)
    moments = moments_around(site, time.time())
    past = await hass.async_add_executor_job(
        list, islice(moments, PAST_S // INTERVAL_S)
    )
    charted = len(past) - _CHARTED_S // INTERVAL_S
    await record_past(
        hass, site, past[:charted:_OLDER_STRIDE], past[charted::_CHARTED_STRIDE]
    )
    await get_instance(hass).async_block_till_done()
    hass.async_create_background_task(_run(hass, moments), "simulated rig")
    await add_stations(hass, site)
    await set_up_energy(hass, past)


async def _run(hass: HomeAssistant, moments: Iterator[Moment]) -> None:
    for moment in moments:
        await asyncio.sleep(moment.rig.time_s - time.time())
        publish(hass, moment)
