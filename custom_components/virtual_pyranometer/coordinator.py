"""Runs the estimator on every reading, and pushes the result to the entities."""

from datetime import datetime, timedelta
import logging
from typing import NamedTuple

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util import dt as dt_util

from .const import DOMAIN, NAME
from .engine import Channel, Estimate, Settings, Site
from .engine.daylight.condition import Condition, SkyWatcher
from .engine.daylight.light import Light, light_of
from .learning import Learning
from .settings import entry_surfaces
from .sources import Source

_LOGGER = logging.getLogger(__name__)

# The sun moves, and silent sensors age, whether or not anything reports.
_HEARTBEAT = timedelta(seconds=30)

type PyranometerConfigEntry = ConfigEntry[PyranometerCoordinator]


class Snapshot(NamedTuple):
    """A station's present."""

    estimate: Estimate
    light: Light | None
    """None while the irradiance is not known."""
    condition: Condition | None
    sunny: bool


class PyranometerCoordinator(DataUpdateCoordinator[Snapshot]):
    """Connects one source to one estimator."""

    config_entry: PyranometerConfigEntry

    def __init__(
        self,
        hass: HomeAssistant,
        entry: PyranometerConfigEntry,
        source: Source,
        site: Site,
        settings: Settings,
    ) -> None:
        super().__init__(hass, _LOGGER, config_entry=entry, name=entry.title)
        self.source = source
        self.site, self.settings = site, settings
        self.surfaces = entry_surfaces(entry)
        self.device_id = (
            dr.async_get(hass)
            .async_get_or_create(
                config_entry_id=entry.entry_id,
                identifiers={(DOMAIN, entry.entry_id)},
                name=entry.title,
                model=NAME,
            )
            .id
        )
        self._sky = SkyWatcher()
        self.learning = Learning(
            hass, entry, source, site, settings, self._async_publish
        )
        self._estimator = self.learning.estimator

    async def async_start(self) -> None:
        """Follow the source until the entry is unloaded."""
        entry = self.config_entry
        await self.learning.async_start()
        entry.async_on_unload(self.source.async_start(self._on_reading))
        entry.async_on_unload(
            async_track_time_interval(
                self.hass, self._async_publish, _HEARTBEAT, cancel_on_shutdown=True
            )
        )
        self._async_publish()

    async def _async_update_data(self) -> Snapshot:
        """Answer `homeassistant.update_entity`; nothing is ever polled."""
        return self._snapshot(dt_util.utcnow().timestamp())

    @callback
    def _on_reading(self, channel: Channel, time_s: float, value: float | None) -> None:
        self._estimator.observe(channel, time_s, value)
        self.async_set_updated_data(self._snapshot(time_s))

    @callback
    def _async_publish(self, _: datetime | None = None) -> None:
        self.async_set_updated_data(self._snapshot(dt_util.utcnow().timestamp()))

    def _snapshot(self, time_s: float) -> Snapshot:
        estimate = self._estimator.estimate(time_s)
        light = None if estimate.ghi is None else light_of(estimate.ghi, estimate.sky)
        sky = self._sky
        sky.update(time_s, light)
        return Snapshot(estimate, light, sky.condition, bool(sky.sunny.is_above))
