"""Runs the estimator on every reading, and pushes the result to the entities."""

from datetime import datetime, timedelta
import logging

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util import dt as dt_util

from .engine import Channel, Estimate, Settings, Site
from .learning import Learning
from .sources import Source

_LOGGER = logging.getLogger(__name__)

# The sun moves, and silent sensors age, whether or not anything reports.
_HEARTBEAT = timedelta(seconds=30)

type PyranometerConfigEntry = ConfigEntry[PyranometerCoordinator]


class PyranometerCoordinator(DataUpdateCoordinator[Estimate]):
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
        self.site = site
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

    async def _async_update_data(self) -> Estimate:
        """Answer `homeassistant.update_entity`; nothing is ever polled."""
        return self._estimate_now()

    @callback
    def _on_reading(self, channel: Channel, time_s: float, value: float | None) -> None:
        self._estimator.observe(channel, time_s, value)
        self.async_set_updated_data(self._estimator.estimate(time_s))

    @callback
    def _async_publish(self, _: datetime | None = None) -> None:
        self.async_set_updated_data(self._estimate_now())

    def _estimate_now(self) -> Estimate:
        return self._estimator.estimate(dt_util.utcnow().timestamp())
