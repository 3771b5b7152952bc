"""Reports from a weather entity."""

from math import isfinite

from homeassistant.components import weather
from homeassistant.components.weather.const import (
    ATTR_WEATHER_CLOUD_COVERAGE,
    ATTR_WEATHER_HUMIDITY,
    ATTR_WEATHER_PRESSURE,
    ATTR_WEATHER_PRESSURE_UNIT,
    ATTR_WEATHER_TEMPERATURE,
    ATTR_WEATHER_TEMPERATURE_UNIT,
    ATTR_WEATHER_WIND_SPEED,
    ATTR_WEATHER_WIND_SPEED_UNIT,
)
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, State

from ..const import CONF_WEATHER
from ..engine import Channel, Weather
from ..engine.intake.validation import is_in_range
from .entity_feed import EntityFeed
from .pair_config import PairConfig
from .units import converter

# About the middle of the cloud cover that a forecast means by each word.
_FEW_PERCENT, _HALF_PERCENT, _MOST_PERCENT, _ALL_PERCENT = 10, 50, 90, 100
# `windy` and `exceptional` say nothing about the clouds.
_CLOUD_PERCENT = {
    weather.ATTR_CONDITION_SUNNY: _FEW_PERCENT,
    weather.ATTR_CONDITION_CLEAR_NIGHT: _FEW_PERCENT,
    weather.ATTR_CONDITION_PARTLYCLOUDY: _HALF_PERCENT,
    weather.ATTR_CONDITION_CLOUDY: _MOST_PERCENT,
    weather.ATTR_CONDITION_WINDY_VARIANT: _MOST_PERCENT,
    weather.ATTR_CONDITION_HAIL: _MOST_PERCENT,
    weather.ATTR_CONDITION_LIGHTNING: _MOST_PERCENT,
    weather.ATTR_CONDITION_LIGHTNING_RAINY: _MOST_PERCENT,
    weather.ATTR_CONDITION_RAINY: _MOST_PERCENT,
    weather.ATTR_CONDITION_SNOWY: _MOST_PERCENT,
    weather.ATTR_CONDITION_SNOWY_RAINY: _MOST_PERCENT,
    weather.ATTR_CONDITION_FOG: _ALL_PERCENT,
    weather.ATTR_CONDITION_POURING: _ALL_PERCENT,
}
_RAIN = {
    weather.ATTR_CONDITION_HAIL,
    weather.ATTR_CONDITION_LIGHTNING_RAINY,
    weather.ATTR_CONDITION_POURING,
    weather.ATTR_CONDITION_RAINY,
    weather.ATTR_CONDITION_SNOWY_RAINY,
}
_AIR = {
    Channel.REFERENCE: (ATTR_WEATHER_TEMPERATURE, ATTR_WEATHER_TEMPERATURE_UNIT),
    Channel.WIND: (ATTR_WEATHER_WIND_SPEED, ATTR_WEATHER_WIND_SPEED_UNIT),
}


class WeatherSource(EntityFeed[str, Weather]):
    """Reads a station's weather entity. It gives None while that is unavailable."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        super().__init__(hass, PairConfig(entry), {CONF_WEATHER: weather_report})


def weather_report(state: State) -> Weather | None:
    """Return what a state says. An attribute that cannot be read is left out."""
    if (condition := state.state) == STATE_UNAVAILABLE:
        return None
    cloud_percent = _number(state, ATTR_WEATHER_CLOUD_COVERAGE)
    if cloud_percent is None or not 0 <= cloud_percent <= _ALL_PERCENT:
        cloud_percent = _CLOUD_PERCENT.get(condition)
    return Weather(
        cloud_percent=cloud_percent,
        is_raining=condition in _RAIN if condition in _CLOUD_PERCENT else None,
        wind_m_s=_converted(
            state, Channel.WIND, ATTR_WEATHER_WIND_SPEED, ATTR_WEATHER_WIND_SPEED_UNIT
        ),
        humidity_percent=_number(state, ATTR_WEATHER_HUMIDITY),
        pressure_hpa=_converted(
            state, Channel.PRESSURE, ATTR_WEATHER_PRESSURE, ATTR_WEATHER_PRESSURE_UNIT
        ),
    )


def is_wet(state: State | None) -> bool:
    """Tell if a state says that rain, hail or snow falls."""
    return state is not None and state.state in (*_RAIN, weather.ATTR_CONDITION_SNOWY)


def weather_air(state: State | None, channel: Channel) -> float | None:
    """Return a state's air temperature or wind speed, if it has a possible one."""
    value = None if state is None else _converted(state, channel, *_AIR[channel])
    return value if value is not None and is_in_range(channel, value) else None


def _converted(
    state: State, channel: Channel, attribute: str, unit_attribute: str
) -> float | None:
    value, unit = _number(state, attribute), state.attributes.get(unit_attribute)
    if value is None or not isinstance(unit, str):
        return None
    convert = converter(channel, unit)
    return None if convert is None else convert(value)


def _number(state: State, attribute: str) -> float | None:
    value = state.attributes.get(attribute)
    if value is None or isinstance(value, bool):
        return None
    try:
        number = float(value)
    except OverflowError, TypeError, ValueError:
        return None
    return number if isfinite(number) else None
