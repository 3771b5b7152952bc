"""Converts a config entry into the engine's site, settings and surfaces."""

from collections.abc import Iterable
from contextlib import suppress

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import (
    CONF_METHOD,
    CONF_OFFSET,
)
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.entity import get_unit_of_measurement

from ..const import (
    CONF_ABSORBER,
    CONF_AREA,
    CONF_AZIMUTH,
    CONF_CONSTANTS,
    CONF_COVERED,
    CONF_EFFICIENCY,
    CONF_GAIN,
    CONF_GUIDE_BUILD,
    CONF_HAZY,
    CONF_KIND,
    CONF_LIGHT,
    CONF_LIGHT_AZIMUTH,
    CONF_LIGHT_TILT,
    CONF_OBSTACLES,
    CONF_PEAK_POWER,
    CONF_SHADE_RULE,
    CONF_SURROUNDINGS,
    CONF_TEMPERATURE_COEFFICIENT,
    CONF_TILT,
    CONF_TIME_CONSTANT,
    KIND_PANEL,
    KIND_WINDOW,
)
from ..engine import Absorber, Disc, LightSettings, Method, Settings, Site, Surface
from ..engine.daylight.panel import Panel
from ..engine.daylight.shade_rule import ShadeRule
from ..engine.daylight.surroundings import Obstacle, Overhang
from ..sources.pair_config import PairConfig, site_of
from ..sources.units import DAYLIGHT_W_M2, Signal


def entry_site(hass: HomeAssistant, entry: ConfigEntry) -> Site:
    """Return the home's location, with whatever the entry overrides.

    Raises ValueError for a location that is not on Earth.
    """
    return site_of(hass, entry.data)


def pair_settings(pair: PairConfig) -> Settings:
    """Return the user's settings for a pair. All pairs share the station's method."""
    data, options = pair.data, pair.entry.options
    constants = options if pair.subentry is None else data.get(CONF_CONSTANTS, {})
    covered = data.get(CONF_COVERED, {})
    build = {name: covered[name] for name in Disc._fields if name in covered}
    return Settings(
        absorber=Absorber(data[CONF_ABSORBER]),
        method=Method(options.get(CONF_METHOD, Method.ADAPTIVE)),
        gain=constants.get(CONF_GAIN),
        time_constant=constants.get(CONF_TIME_CONSTANT),
        offset=constants.get(CONF_OFFSET),
        differential=Signal.of(data) is not None,
        disc=Disc(**build) if build else None,
        tilt=data.get(CONF_TILT),
        azimuth=data.get(CONF_AZIMUTH),
        guide_build=data.get(CONF_GUIDE_BUILD, False),
        hazy=options.get(CONF_HAZY, False),
    )


def light_settings(hass: HomeAssistant, entry: ConfigEntry) -> LightSettings:
    """Return the user's settings for a station's light sensor."""
    unit = None
    with suppress(HomeAssistantError):  # The sensor need not exist yet.
        unit = get_unit_of_measurement(hass, entry.data[CONF_LIGHT])
    return LightSettings(
        tilt=entry.data.get(CONF_LIGHT_TILT),
        azimuth=entry.data.get(CONF_LIGHT_AZIMUTH),
        hazy=entry.options.get(CONF_HAZY, False),
        w_m2_per_unit=DAYLIGHT_W_M2.get(unit) if isinstance(unit, str) else None,
    )


def surfaces_of(subentries: Iterable[ConfigSubentry]) -> dict[str, Surface]:
    """Return surfaces by subentry id. What shades them takes time to work out."""
    return {subentry.subentry_id: _surface(subentry) for subentry in subentries}


def _surface(subentry: ConfigSubentry) -> Surface:
    data = subentry.data
    overhang = dict(data.get(CONF_SURROUNDINGS, {}))
    obstacles = overhang.pop(CONF_OBSTACLES, ())
    return Surface(
        subentry.title,
        data[CONF_TILT],
        data[CONF_AZIMUTH],
        data.get(CONF_AREA),
        data.get(CONF_EFFICIENCY),
        overhang=Overhang(**overhang) if overhang else None,
        obstacles=tuple(Obstacle(**obstacle) for obstacle in obstacles),
        is_window=data.get(CONF_KIND) == KIND_WINDOW,
        panel=Panel(data[CONF_PEAK_POWER], data[CONF_TEMPERATURE_COEFFICIENT])
        if data.get(CONF_KIND) == KIND_PANEL
        else None,
    )


def shade_rule(subentry: ConfigSubentry) -> ShadeRule:
    """Return when a surface needs shade."""
    return ShadeRule(**subentry.data.get(CONF_SHADE_RULE, {}))
