"""Combines the estimates of a station's pairs, and updates the entities."""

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
from .engine import Array, Consensus, Estimate, Site
from .engine.daylight.beam import BeamSplitter
from .engine.daylight.condition import Condition, SkyWatcher
from .engine.daylight.light import Light, light_from
from .runtime.pair import PairRuntime
from .runtime.settings import entry_surfaces
from .sources.factory import SourceFactory
from .sources.pair_config import pair_configs

_LOGGER = logging.getLogger(__name__)

# The sun moves and readings get old even when no sensor reports, so an estimate is
# also made at this interval. Tuned.
_HEARTBEAT = timedelta(seconds=30)

type PyranometerConfigEntry = ConfigEntry[PyranometerCoordinator]


class Snapshot(NamedTuple):
    """Everything that a station's entities show at one moment."""

    estimate: Estimate
    light: Light | None
    """None while the irradiance is not known."""
    condition: Condition | None
    sunny: bool
    consensus: Consensus


class PyranometerCoordinator(DataUpdateCoordinator[Snapshot]):
    """Runs one station."""

    config_entry: PyranometerConfigEntry

    def __init__(
        self,
        hass: HomeAssistant,
        entry: PyranometerConfigEntry,
        site: Site,
    ) -> None:
        super().__init__(hass, _LOGGER, config_entry=entry, name=entry.title)
        self.site = site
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
        self._beam = BeamSplitter()
        self._sky = SkyWatcher()
        sources = SourceFactory(hass, site)
        self.pairs = [
            PairRuntime(
                hass, pair, sources.source_of(pair), site, self._async_publish_now
            )
            for pair in pair_configs(entry)
        ]
        self._array = Array(len(self.pairs))

    async def async_start(self) -> None:
        """Start the pairs, which then run until the entry is unloaded."""
        entry = self.config_entry
        for pair in self.pairs:
            await pair.manager.async_start()
        for pair in self.pairs:
            pair.async_follow(self._async_publish)
        entry.async_on_unload(
            async_track_time_interval(
                self.hass, self._async_on_heartbeat, _HEARTBEAT, cancel_on_shutdown=True
            )
        )
        self._async_publish_now()

    def light_on(self, surface_id: str) -> tuple[float | None, float]:
        """Return a surface's irradiance in W/m², if known, and the confidence in %."""
        surface, light = self.surfaces.get(surface_id), self.data.light
        w_m2 = None if surface is None or light is None else surface.irradiance(light)
        return w_m2, 100 * self.data.estimate.confidence

    async def _async_update_data(self) -> Snapshot:
        """Answer `homeassistant.update_entity`; nothing is ever polled."""
        return self._snapshot(dt_util.utcnow().timestamp())

    @callback
    def _async_on_heartbeat(self, _: datetime) -> None:
        time_s = dt_util.utcnow().timestamp()
        if not any(pair.pacing.is_streaming(time_s) for pair in self.pairs):
            self._async_publish(time_s)

    @callback
    def _async_publish_now(self) -> None:
        self._async_publish(dt_util.utcnow().timestamp())

    @callback
    def _async_publish(self, time_s: float) -> None:
        self.async_set_updated_data(self._snapshot(time_s))

    def _snapshot(self, time_s: float) -> Snapshot:
        consensus = self._array.combine([pair.estimate(time_s) for pair in self.pairs])
        estimate, sky = consensus.estimate, self._sky
        parts = self._beam.update(time_s, estimate.ghi, estimate.sky)
        light = None if parts is None else light_from(parts, estimate.sky)
        sky.update(time_s, light)
        return Snapshot(
            estimate, light, sky.condition, bool(sky.sunny.is_above), consensus
        )
