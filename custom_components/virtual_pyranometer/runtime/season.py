"""Keeps a station's season, and the day's highest temperature in the forecast."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from datetime import date, timedelta
import logging
from math import inf, isfinite
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_SOURCE
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.recorder import DATA_INSTANCE
from homeassistant.util import dt as dt_util

from ..const import (
    CONF_SHADE_WHEN,
    CONF_WEATHER,
    SOURCE_ENTITIES,
    TOO_WARM,
)
from ..engine import Channel
from ..engine.control.attempts import is_within
from ..engine.control.comfort import HOT_DAY_C, Season
from ..engine.physics.sun import DAY_S, HOUR_S
from ..sources.forecast import async_todays_high_c
from ..sources.history import async_recorded_values
from ..sources.pair_config import pair_configs
from ..sources.units import state_reader
from ..sources.weather import weather_air

_LOGGER = logging.getLogger(__name__)

_STORED_VERSION = 1
_STEP_S = 60
_HISTORY = timedelta(days=7)
_STALE_S = 2 * DAY_S  # An older mean is of other weather.
_FORECAST_RETRY_S = 300
_DROPOUT_S = 1800  # The air changes little in this time.


class SeasonKeeper:
    """Follows the outdoor temperature of one station."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        read_c: Callable[[], float | None],
    ) -> None:
        """`read_c` returns the outdoor temperature, if it is known."""
        self._hass, self._entry, self._read_c = hass, entry, read_c
        self.season: Season | None = None
        self.is_loading = True
        self._is_started = False
        self._last_c: float | None = None
        self._last_s = self._forecast_s = -inf
        self._highs_c: dict[date, float] = {}
        """The last answer of the forecast, by the day that it is for."""
        self._needs_forecast = False

    def follow_settings(self) -> None:
        """Ask for forecasts only while a blind uses them."""
        self._needs_forecast = CONF_WEATHER in self._entry.data and any(
            each.data.get(CONF_SHADE_WHEN) == TOO_WARM
            for each in self._entry.subentries.values()
        )

    @callback
    def async_start(self, stored: Mapping[str, Any]) -> None:
        """Go on from what `to_json` wrote, or else from the recorder's history.

        Only the first call counts.
        """
        if self._is_started:
            return
        self._is_started, self.season = True, _restored(stored)
        if self.season is None and DATA_INSTANCE in self._hass.data:
            self._entry.async_create_background_task(
                self._hass, self._async_load_history(), "season's history"
            )
        else:
            self._async_go_live()

    @callback
    def async_update(self, time_s: float) -> None:
        """Take the outdoor temperature, at most once a minute."""
        if self._needs_forecast and abs(time_s - self._forecast_s) >= HOUR_S:
            self._forecast_s = time_s
            self._entry.async_create_background_task(
                self._hass, self._async_fetch_forecast(), "forecast"
            )
        season = self.season
        if self.is_loading or (season and abs(time_s - season.time_s) < _STEP_S):
            return
        if (outdoor_c := self._read_c()) is None:
            return
        self._last_c, self._last_s = outdoor_c, time_s
        if season is None:
            self.season = Season.from_readings([(time_s, outdoor_c)])
        else:
            season.update(time_s, outdoor_c)

    @property
    def outdoor_c(self) -> float | None:
        """Return the outdoor temperature, or the last one during a dropout."""
        if (outdoor_c := self._read_c()) is not None:
            return outdoor_c
        is_recent = is_within(dt_util.utcnow().timestamp(), self._last_s, _DROPOUT_S)
        return self._last_c if is_recent else None

    def is_hot_day(self, outdoor_c: float | None) -> bool:
        """Tell if it is hot outside, or will be today."""
        high_c = self._highs_c.get(dt_util.now().date(), -inf)
        return max(high_c, outdoor_c or -inf) >= HOT_DAY_C

    def is_incomplete(self, outdoor_c: float | None) -> bool:
        """Tell if the forecast has yet to answer, or the temperature is missing."""
        return (self._needs_forecast and not self._highs_c) or (
            self.season is not None and outdoor_c is None
        )

    def to_json(self) -> dict[str, Any] | None:
        """Return what the season's sensor keeps across a restart."""
        if self.season is None:
            return None
        return {"version": _STORED_VERSION, **asdict(self.season)}

    @callback
    def _async_go_live(self) -> None:
        self.is_loading = False
        self.async_update(dt_util.utcnow().timestamp())

    async def _async_load_history(self) -> None:
        now = dt_util.utcnow()
        try:
            for entity_id, reader in self._recorded_sources().items():
                values = await async_recorded_values(
                    self._hass, {entity_id: reader}, now - _HISTORY, now
                )
                # One reading an hour, so that no day counts more than another.
                hourly = {t // HOUR_S: (t, c) for t, _, c in values if c is not None}
                if len(hourly) > 1:
                    self.season = Season.from_readings(list(hourly.values()))
                    break
        except HomeAssistantError as error:
            _LOGGER.debug("The season starts without a history: %s", error)
        self._async_go_live()

    def _recorded_sources(self) -> Mapping[str, Callable[[State], float | None]]:
        sources = {
            pair.data[Channel.REFERENCE]: state_reader(Channel.REFERENCE, pair.data)
            for pair in pair_configs(self._entry)
            if pair.data.get(CONF_SOURCE) == SOURCE_ENTITIES
            and Channel.REFERENCE in pair.data
        }
        if weather := self._entry.data.get(CONF_WEATHER):
            sources[weather] = lambda state: weather_air(state, Channel.REFERENCE)
        return sources

    async def _async_fetch_forecast(self) -> None:
        with suppress(HomeAssistantError):
            weather, today = self._entry.data[CONF_WEATHER], dt_util.now().date()
            self._highs_c = {today: await async_todays_high_c(self._hass, weather)}
            return
        self._forecast_s += _FORECAST_RETRY_S - HOUR_S


def _restored(stored: Mapping[str, Any]) -> Season | None:
    match stored:
        case {
            "mean_c": float() | int() as mean_c,
            "is_warm": bool(is_warm),
            "time_s": float() | int() as time_s,
        } if isfinite(mean_c) and dt_util.utcnow().timestamp() - time_s < _STALE_S:
            return Season(mean_c, is_warm, time_s)
    return None
