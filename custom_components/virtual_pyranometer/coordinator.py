"""Feeds the engine's station, and hands its results to the entities."""

from collections.abc import Awaitable, Callable, Collection, Mapping
from datetime import datetime, timedelta
import logging
from math import inf
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.issue_registry import IssueSeverity
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util import dt as dt_util

from .const import CONF_WEATHER, DOMAIN, NAME, SUBENTRY_PAIR, SUBENTRY_SURFACE
from .controls.claim import Outdoors
from .controls.station import StationControls
from .engine import (
    Channel,
    Estimator,
    Fit,
    LightEstimator,
    Site,
    Snapshot,
    Station,
    Status,
    Surface,
    Weather,
    Witness,
)
from .runtime.manager import CalibrationManager
from .runtime.pacing import FAST_S
from .runtime.season import SeasonKeeper
from .runtime.settings import surfaces_of
from .runtime.verdict_issue import VerdictIssue
from .runtime.wiring import wirings
from .runtime.witness import WitnessRuntime
from .sources.weather import WeatherSource, is_wet, weather_air

_LOGGER = logging.getLogger(__name__)

# The sun moves and readings get old even when no sensor reports, so an estimate is
# also made at this interval.
_HEARTBEAT = timedelta(seconds=30)
_UNCROWDED_PARTS = 5
_FROST_C = 2  # Wet fabric under a clear sky freezes before the air does.

type PyranometerConfigEntry = ConfigEntry[PyranometerCoordinator]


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
        self.surfaces: dict[str, Surface] = {}
        self.subentries: dict[str, ConfigSubentry] = {}
        """Those of `surfaces` and the rest. The entry's own can change at any await."""
        self._parts: dict[str, object] = {}
        """The settings of each surface, blind and thermostat, as they are in use."""
        self.entity_updates: list[Callable[[Collection[str]], Awaitable[None]]] = []
        """Each takes the ids of the subentries that are new or have changed."""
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
        self._controls = StationControls(self)
        self.windows = self._controls.windows
        self.season_keeper = SeasonKeeper(
            hass, entry, lambda: self.air(Channel.REFERENCE)
        )
        self.weather = (
            WeatherSource(hass, entry) if CONF_WEATHER in entry.data else None
        )
        self.weather_report, self._weather_s = Weather(), -inf
        wired = wirings(hass, entry, site)
        station = self.station = Station(
            site, *(each.settings for each in wired), runner=self._start_fit
        )

        def runtime[W: Witness](witness: W) -> WitnessRuntime[W]:
            index = station.witnesses.index(witness)
            manager = CalibrationManager(
                hass,
                station,
                index,
                wired[index],
                self.weather,
                self._async_publish_now,
            )
            return WitnessRuntime(wired[index], witness, manager)

        self.pairs: list[WitnessRuntime[Estimator]] = list(map(runtime, station.pairs))
        self.light_sensor: WitnessRuntime[LightEstimator] | None = (
            runtime(station.light) if station.light else None
        )
        self._witnesses: list[WitnessRuntime[Any]] = [
            *self.pairs,
            *filter(None, [self.light_sensor]),
        ]
        self._suspect = VerdictIssue(hass, wired[-1], IssueSeverity.WARNING)
        self._is_started = False

    @property
    def own_managers(self) -> list[CalibrationManager]:
        """Return what the station's own button resets: its own pair and its light."""
        return [
            each.manager
            for each in self._witnesses
            if each.manager.is_active and each.config.subentry is None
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
        entry.async_on_unload(self._async_withdraw)
        entry.async_on_unload(
            async_track_time_interval(
                self.hass, self._async_on_heartbeat, _HEARTBEAT, cancel_on_shutdown=True
            )
        )
        self._async_publish_now()
        entry.async_on_unload(self._controls.async_unload)
        entry.async_on_unload(self.async_add_listener(self._controls.async_on_light))
        await self.async_follow_parts()

    async def async_follow_parts(self) -> None:
        """Take up new, changed and removed surfaces and controls, without a reload."""
        subentries, before = dict(self.config_entry.subentries), self._parts
        parts = self._parts = {
            id_: (each.title, each.data)
            for id_, each in subentries.items()
            if each.subentry_type != SUBENTRY_PAIR
        }
        if parts == before:
            return
        changed = [id_ for id_, part in parts.items() if part != before.get(id_)]
        reshaped = [
            subentries[id_]
            for id_ in changed
            if subentries[id_].subentry_type == SUBENTRY_SURFACE
        ]
        surfaces = self.surfaces
        if reshaped:
            surfaces = surfaces | await self.hass.async_add_executor_job(
                surfaces_of, reshaped
            )
        self.surfaces = {id_: surfaces[id_] for id_ in parts if id_ in surfaces}
        self.subentries = subentries
        devices = dr.async_get(self.hass)
        for id_ in changed:
            if device := devices.async_get_device_by_identifier(
                (DOMAIN, id_), self.config_entry.entry_id
            ):
                devices.async_update_device(device.id, name=subentries[id_].title)
        self.season_keeper.follow_settings()
        self._controls.async_update()
        for update in self.entity_updates:
            await update(changed)
        self._async_publish_now()

    @property
    def crowding(self) -> float:
        """Return how many times as slowly its parts write small changes."""
        return max(1, (len(self.surfaces) + len(self.pairs)) / _UNCROWDED_PARTS)

    @property
    def is_learning(self) -> bool:
        """Tell if the station has yet to calibrate itself."""
        if (status := self.data.estimate.status) is not Status.NIGHT:
            return status in (Status.LEARNING, Status.WAITING_FOR_SUN)
        return not any(
            each.estimator.calibration.gain_is_known or not each.manager.is_active
            for each in self._witnesses
        )

    @property
    def outdoors(self) -> Outdoors:
        """Return the season and the weather, for the blinds."""
        keeper, air_c = self.season_keeper, self.season_keeper.outdoor_c
        weather = self.hass.states.get(self.config_entry.data.get(CONF_WEATHER, ""))
        return Outdoors(
            keeper.season.is_warm if keeper.season else None,
            keeper.is_loading,
            keeper.is_hot_day(air_c),
            air_c is not None and air_c < _FROST_C,
            self.data.estimate.status in (Status.RAIN, Status.SNOW) or is_wet(weather),
            keeper.season.blend_c(air_c) if keeper.season else None,
            keeper.is_incomplete(air_c),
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
            witness.buffer.empty(time_s)
        self.station.observe_weather(time_s, report)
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

    @callback
    def _start_fit(self, index: int, fit: Fit) -> None:
        self._witnesses[index].manager.async_start_fit(fit)

    @callback
    def _async_withdraw(self) -> None:
        self._suspect.async_follow(None)

    def _snapshot(self, time_s: float) -> Snapshot:
        for witness in self._witnesses:
            witness.buffer.empty(time_s)
        snapshot = self.station.update(time_s)
        for witness, own in zip(self._witnesses, snapshot.witnesses, strict=True):
            witness.async_note_published(own)
        self._suspect.async_follow(self.station.suspect)
        self.season_keeper.async_update(time_s)
        return snapshot
