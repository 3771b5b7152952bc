"""Asks a weather entity for its forecast."""

from math import inf
from typing import Any, cast

from homeassistant.components.weather.const import (
    ATTR_WEATHER_TEMPERATURE,
    WeatherEntityFeature,
)
from homeassistant.const import ATTR_ENTITY_ID, ATTR_SUPPORTED_FEATURES, Platform
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from ..engine import Channel
from .weather import weather_air

_KINDS = {
    WeatherEntityFeature.FORECAST_DAILY: "daily",
    WeatherEntityFeature.FORECAST_TWICE_DAILY: "twice_daily",
    WeatherEntityFeature.FORECAST_HOURLY: "hourly",
}


async def async_todays_high_c(hass: HomeAssistant, entity_id: str) -> float:
    """Return the highest temperature that is forecast for today, or else -inf.

    Raises HomeAssistantError if the entity cannot be asked now.
    """
    if (state := hass.states.get(entity_id)) is None:
        raise HomeAssistantError(f"{entity_id} has no state")
    features = state.attributes.get(ATTR_SUPPORTED_FEATURES) or 0
    if (kind := next((v for k, v in _KINDS.items() if features & k), None)) is None:
        return -inf
    answer = await hass.services.async_call(
        Platform.WEATHER,
        "get_forecasts",
        {ATTR_ENTITY_ID: entity_id, "type": kind},
        blocking=True,
        return_response=True,
    )
    highs_c = []
    for row in cast(dict[str, Any], answer).get(entity_id, {}).get("forecast") or ():
        time = dt_util.parse_datetime(str(row.get("datetime")))
        if time and dt_util.as_local(time).date() == dt_util.now().date():
            # A forecast is in the units of the entity's own attributes.
            shown = {
                **state.attributes,
                ATTR_WEATHER_TEMPERATURE: row.get("temperature"),
            }
            highs_c.append(weather_air(State(entity_id, "", shown), Channel.REFERENCE))
    return max((each for each in highs_c if each is not None), default=-inf)
