"""Combines the estimates of a station's sensors, and updates the entities."""

from collections.abc import Mapping
from datetime import datetime, timedelta
import logging
from math import inf
from typing import NamedTuple

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util import dt as dt_util

from .const import CONF_LIGHT, CONF_WEATHER, DOMAIN, NAME
from .controls.claim import Outdoors
from .controls.windows import Windows
from .engine import Array, Channel, Consensus, Estimate, Site, Status, Weather
from .engine.daylight.beam import BeamSplitter
from .engine.daylight.condition import Condition, SkyWatcher
from .engine.daylight.light import Light, light_from
from .runtime.learning_manager import AnyManager
from .runtime.light.sensor import LightRuntime
from .runtime.pacing import FAST_S
from .runtime.pair import PairRuntime
from .runtime.season import SeasonKeeper
from .runtime.settings import entry_surfaces
from .sources.factory import SourceFactory
from .sources.pair_config import pair_configs
from .sources.weather import WeatherSource, is_wet, weather_air

_LOGGER = logging.getLogger(__name__)

# The sun moves and readings get old even when no sensor reports, so an estimate is
# also made at this interval.
_HEARTBEAT = timedelta(seconds=30)
_FROST_C = 2  # Wet fabric under a clear sky freezes before the air does.

type PyranometerConfigEntry = ConfigEntry[PyranometerCoordinator]


class Snapshot(NamedTuple):
    """Everything that a station's entities show at one moment."""

    estimate: Estimate
    light: Light | None
    """None while the irradiance is not known."""
    condition: Condition | None
    sunny: bool
    consensus: Consensus
    """The result of the pairs alone. Without a pair, it has the light's estimate."""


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
        self.windows = Windows(self)
        self.season_keeper = SeasonKeeper(
            hass, entry, lambda: self.air(Channel.REFERENCE)
        )
        self._beam = BeamSplitter()
        self._sky = SkyWatcher()
        self.weather = (
            WeatherSource(hass, entry) if CONF_WEATHER in entry.data else None
        )
        self.weather_report, self._weather_s = Weather(), -inf
        sources, notify = SourceFactory(hass, site), self._async_publish_now
        self.pairs = [
            PairRuntime(hass, pair, sources.source_of(pair), site, self.weather, notify)
            for pair in pair_configs(entry)
        ]
        self._array = Array(len(self.pairs)) if self.pairs else None
        self._witnesses: list[PairRuntime | LightRuntime] = [*self.pairs]
        self.light_sensor: LightRuntime | None = None
        if CONF_LIGHT in entry.data:
            self.light_sensor = LightRuntime(hass, entry, site, self.weather, notify)
            self._witnesses.append(self.light_sensor)
        self._is_started = False

    @property
    def own_managers(self) -> list[AnyManager]:
        """Return what the station's own button resets: its own pair and its light."""
        return [
            each.manager
            for each in self._witnesses
            if each.manager.is_active
            and (isinstance(each, LightRuntime) or each.config.subentry is None)
        ]

    async def async_start(self) -> None:
        """Start the sensors, which then run until the entry is unloaded."""
        entry = self.config_entry
        for witness in self._witnesses:
            await witness.manager.async_start()
        if self.weather is not None:
            entry.async_on_unload(self.weather.async_start(self._async_on_weather))
        for witness in self._witnesses:
            witness.async_follow(self._async_publish)
        self._is_started = True
        entry.async_on_unload(
            async_track_time_interval(
                self.hass, self._async_on_heartbeat, _HEARTBEAT, cancel_on_shutdown=True
            )
        )
        self._async_publish_now()

    @property
    def estimate(self) -> Estimate:
        """Return the latest estimate."""
        return self.data.estimate

    @property
    def is_learning(self) -> bool:
        """Tell if the station has yet to calibrate itself."""
        if (status := self.estimate.status) is not Status.NIGHT:
            return status in (Status.LEARNING, Status.WAITING_FOR_SUN)
        return not any(
            each.estimator.calibration.gain_is_known or not each.manager.is_active
            for each in self._witnesses
        )

    @property
    def light(self) -> Light | None:
        """Return the daylight, if it is known."""
        return self.data.light

    @property
    def outdoors(self) -> Outdoors:
        """Return the season and the weather, for the blinds."""
        keeper, air_c = self.season_keeper, self.air(Channel.REFERENCE)
        weather = self.hass.states.get(self.config_entry.data.get(CONF_WEATHER, ""))
        return Outdoors(
            keeper.season.is_warm if keeper.season else None,
            keeper.is_loading,
            keeper.is_hot_day(air_c),
            air_c is not None and air_c < _FROST_C,
            self.estimate.status in (Status.RAIN, Status.SNOW) or is_wet(weather),
            keeper.season.blend_c(air_c) if keeper.season else None,
        )

    def air(self, channel: Channel) -> float | None:
        """Return the air temperature or the wind, of a pair or else of the weather."""
        for pair in self.pairs:
            if (value := pair.latest(channel)) is not None:
                return value
        entity_id = self.config_entry.data.get(CONF_WEATHER)
        return weather_air(self.hass.states.get(entity_id or ""), channel)

    async def _async_update_data(self) -> Snapshot:
        """Answer `homeassistant.update_entity`; nothing is ever polled."""
        return self._snapshot(dt_util.utcnow().timestamp())

    @callback
    def _async_on_weather(
        self, time_s: float, values: Mapping[str, Weather | None]
    ) -> None:
        report = values[CONF_WEATHER] or Weather()
        for witness in self._witnesses:
            witness.observe_weather(time_s, report)
        # A private weather station can report every second. That can wait.
        is_due = report != self.weather_report and time_s - self._weather_s > FAST_S
        self.weather_report, self._weather_s = report, time_s
        if is_due:
            self._async_publish(time_s)

    @callback
    def _async_on_heartbeat(self, _: datetime) -> None:
        time_s = dt_util.utcnow().timestamp()
        if not any(each.pacing.is_streaming(time_s) for each in self._witnesses):
            self._async_publish(time_s)

    @callback
    def _async_publish_now(self) -> None:
        self._async_publish(dt_util.utcnow().timestamp())

    @callback
    def _async_publish(self, time_s: float) -> None:
        # The states that sources deliver as they start are old, and in no order.
        if self._is_started:
            self.async_set_updated_data(self._snapshot(time_s))

    def _snapshot(self, time_s: float) -> Snapshot:
        estimate, consensus = self._combine(time_s)
        self.season_keeper.async_update(time_s)
        sky = self._sky
        parts = self._beam.update(time_s, estimate.ghi, estimate.sky)
        light = None if parts is None else light_from(parts, estimate.sky)
        sky.update(time_s, light)
        return Snapshot(
            estimate, light, sky.condition, bool(sky.sunny.is_above), consensus
        )

    def _combine(self, time_s: float) -> tuple[Estimate, Consensus]:
        """Return the station's estimate, and the result of its pairs."""
        light = self.light_sensor
        if self._array is None:
            assert light is not None  # Each form requires a pair or a light sensor.
            estimate = light.estimate(time_s, None)
            return estimate, Consensus(estimate, (), None, {})
        consensus = self._array.combine([pair.estimate(time_s) for pair in self.pairs])
        rig = consensus.estimate
        return rig if light is None else light.estimate(time_s, rig), consensus
